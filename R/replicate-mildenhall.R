# The ledger of Mildenhall's paper.

recompute_mildenhall <- function(seed) rbind(mildenhall_formulas(), mildenhall_panel_rows(seed))

# Each printed formula in one case, against a calculation that does not use it.
mildenhall_formulas <- function() {
  formula_row <- function(item, printed, computed) {
    ledger_rows(paste("Formula:", item), computed, formula = printed)
  }
  line <- function(count, square, contagion, scale = 1) {
    compound_model(
      count, loss_model("gamma", 1 / (square - 1), 1 / (square - 1) / scale), contagion
    )
  }
  slope <- function(f) (f(1 + 1e-4) - f(1 - 1e-4)) / 2e-4
  total_sd <- function(first) sqrt(variance(first) + variance(line(200, 10, 0.01)))
  rho <- sqrt(0.02 * 100^2 + 5 * 100 + 0.01 * 200^2 + 10 * 200)
  meyers <- formula_row(
    c("eq. 7, axiomatic share", "eq. 9, standard deviation", "eq. 11, economic share"),
    c((0.02 * 100^2 + 5 * 100) / rho, rho, (0.02 * 100^2 + 5 * 100 / 2) / rho),
    c(
      slope(function(k) total_sd(line(100, 5, 0.02, k))), total_sd(line(100, 5, 0.02)),
      slope(function(k) total_sd(line(100 * k, 5, 0.02)))
    )
  )

  # lambda = 2, u = 3 and unit exponential claims, so E X = 6 and E J^n = n!.
  gaps <- compare_moments(compound_model(2, loss_model("exponential", 1)), 2:3, volume = 3)$gap
  moments <- formula_row(
    c("eq. 72 less eq. 73", "eq. 79, n = 3", "after eq. 79, n = 3"),
    c(2 * 2, 2 * (3 * 2 * 6 + 2 * 6), 3 * 2 * 2 * 6 + 2 * 6), gaps[c(1L, 2L, 2L)]
  )

  # Claims of mean 2 and coefficient of variation 0.5.
  book <- compound_model(10, loss_model("gamma", 4, 2), 0.0625)
  normal_transform <- stats::integrate(function(x) cos(x) * stats::dnorm(x), -Inf, Inf)$value
  others <- formula_row(
    c("eq. 18, normal part", "Proposition 1, variance of a claim", "eq. 83"),
    c(exp(-1), 2 * 1.25, sqrt(0.0625 + 2 * 1.25 / 20)),
    c(
      normal_transform, variance(compound_model(1, loss_model("gamma", 4, 2))) - 2^2,
      sqrt(variance(book)) / mean(book)
    )
  )
  rbind(meyers, moments, others)
}
