# Prints the coefficients of normal_cdf() in src/engine/normal_lanes.h.
#
# For x >= 0 and t = (x - 5) / (x + 5), (x + 5) exp(x^2 / 2) pnorm(-x) is smooth on -1 <= t < 1.
# It is interpolated in 200-bit arithmetic at Chebyshev points covering 0 <= x <= 39.
source("tools/setup.R")
ensure_packages(any_version("Rmpfr"))

bits <- 200L
terms <- 23L
top <- Rmpfr::mpfr(34, bits) / 44
angle <- Rmpfr::Const("pi", bits) * (seq_len(terms) - 0.5) / terms
nodes <- (top - 1) / 2 + (top + 1) / 2 * cos(angle)
x <- 5 * (1 + nodes) / (1 - nodes)
weights <- (x + 5) * exp(x^2 / 2) * Rmpfr::erfc(x / sqrt(Rmpfr::mpfr(2, bits))) / 2

# Newton's divided differences, then their expansion in powers of t.
for (lag in seq_len(terms - 1L)) {
  rows <- (lag + 1L):terms
  weights[rows] <- (weights[rows] - weights[rows - 1L]) / (nodes[rows] - nodes[rows - lag])
}
for (i in (terms - 1L):1L) {
  for (j in i:(terms - 1L)) weights[j] <- weights[j] - nodes[i] * weights[j + 1L]
}
cat(sprintf("%.17g", Rmpfr::asNumeric(weights)), sep = ", ")
cat("\n")
