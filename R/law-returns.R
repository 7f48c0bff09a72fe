# The standard laws of a return, in the form that scaled_returns() takes.

# Student's law with these degrees of freedom for each parameter set. Inf gives the normal law.
standard_student <- function(df) {
  own <- function(rows) if (length(df) == 1L) df else df[rows]
  list(
    variance = 1 / pmax(1 - 2 / df, 0),
    tail = function(z, rows, side) stats::pt(z, own(rows), lower.tail = FALSE),
    point = function(p, rows, side) stats::qt(p, own(rows), lower.tail = FALSE),
    log_excess = function(z, rows, side) student_log_excess(z, own(rows)),
    log_density = function(z, rows) stats::dt(z, own(rows), log = TRUE)
  )
}

standard_skew_normal <- function(skewness) {
  list(
    variance = 1, tail = function(z, rows, side) skew_normal_tail(z, side * skewness[rows]),
    log_excess = function(z, rows, side) skew_normal_log_excess(z, side * skewness[rows]),
    log_density = function(z, rows) skew_normal_log_density(z, skewness[rows])
  )
}

skew_normal_log_density <- function(z, skewness) {
  form <- skew_normal_form(skewness)
  z <- form$mean + z / form$scale
  log(2 / form$scale) + stats::dnorm(z, log = TRUE) + stats::pnorm(form$shape * z, log.p = TRUE)
}

# As in skew_normal_log_excess(), the short tail is integrated and the rest follows from it.
skew_normal_tail <- function(distance, skewness) {
  form <- skew_normal_form(skewness)
  z <- form$mean + distance / form$scale
  rate <- sqrt(1 + form$shape^2)
  w <- rate * abs(z)
  integral <- normal_tail_integral(w, function(t) mills_ratio(abs(form$shape) * (w + t) / rate))
  short <- integral / (pi * rate) * exp(-w^2 / 2)
  beyond <- ifelse((z >= 0) == (skewness < 0), short, 2 * stats::pnorm(-abs(z)) - short)
  ifelse(z >= 0, beyond, 1 - beyond)
}

# The shifted lognormal law of asset_shape().
standard_asset <- function(skewness) {
  list(
    variance = 1,
    tail = function(z, rows, side) {
      form <- asset_shape(side * skewness[rows])
      stats::pnorm(-log1p(pmax(form$spread * z, -1)) / form$shape - form$shape / 2)
    },
    point = function(p, rows, side) standard_asset_return(side * skewness[rows], -stats::qnorm(p)),
    log_excess = function(z, rows, side) asset_log_excess(z, side * skewness[rows]),
    log_density = function(z, rows) asset_log_density(list(0, 1, skewness[rows]), z)
  )
}

far_tail_start <- 10

# 1 - z P(T > z) / (density(z) (1 + z^2 / df)) for Student's T, as a hypergeometric series. From
# far_tail_start on, its 30th term is below rounding for any df, the normal's Inf included.
student_tail_series <- function(z, df) {
  total <- 0
  for (k in 30:1) total <- (2 * k - 1) / (z^2 * (1 + 2 * k / df)) * (1 - total)
  total
}

# log E(T - z)+ for z >= 0, which is (df + z^2) / (df - 1) density(z) - z P(T > z).
student_log_excess <- function(z, df) {
  df <- rep_len(df, length(z))
  log_weight <- stats::dt(z, df, log = TRUE) + log1p((z / sqrt(df))^2)
  rest <- 1 - z * stats::pt(z, df, lower.tail = FALSE) / exp(log_weight)
  far <- which(z >= far_tail_start)
  rest[far] <- student_tail_series(z[far], df[far])
  log_weight + log(1 / (df - 1) + rest)
}

# P(Z > z) / density(z) for a standard normal Z and z >= 0.
mills_ratio <- function(z) {
  ratio <- stats::pnorm(z, lower.tail = FALSE) / stats::dnorm(z)
  far <- which(z >= 3 * far_tail_start)
  ratio[far] <- (1 - student_tail_series(z[far], Inf)) / z[far]
  ratio
}

# The integral of exp(-w t - t^2 / 2) f(t) over t > 0, for a slowly varying f and each w above -1.
# Gauss and Legendre's rule covers the range in which the exponent falls to -45.
normal_tail_integral <- function(w, f) {
  rule <- legendre_rule(32L)
  end <- 90 / (w + sqrt(w^2 + 90))
  total <- 0
  for (node in seq_len(nrow(rule))) {
    t <- end * (rule[[node, 1L]] + 1) / 2
    total <- total + rule[[node, 2L]] * exp(-t * (w + t / 2)) * f(t)
  }
  end * total
}

# The law of mean 0 and sd 1 is that of scale (X - mean), where X has the density
# 2 dnorm(x) pnorm(shape x).
skew_normal_form <- function(skewness) {
  odds <- sign(skewness) * (2 * abs(skewness) / (4 - pi))^(1 / 3)
  scale <- sqrt(1 + odds^2)
  delta <- odds / scale * sqrt(pi / 2)
  list(mean = odds / scale, scale = scale, delta = delta, shape = delta / sqrt(1 - delta^2))
}

# log E(Y - distance)+ for a skew-normal Y of mean 0 and sd 1. The closed form with Owen's T cancels
# in the short tail, so that tail is integrated, and the rest follows from it by reflection.
skew_normal_log_excess <- function(distance, skewness) {
  form <- skew_normal_form(skewness)
  z <- form$mean + distance / form$scale
  size <- abs(form$shape)
  rate <- sqrt(1 + size^2)
  w <- rate * abs(z)
  integral <- normal_tail_integral(w, function(t) t * mills_ratio(size * (w + t) / rate))
  short <- log(integral / (pi * rate^2)) - w^2 / 2
  # The densities of opposite shapes add up to twice the normal's.
  twice_normal <- log(2) + student_log_excess(abs(z), Inf)
  value <- twice_normal + log1p(-exp(pmin(short - twice_normal, -log(2))))
  inside <- which(z < 0)
  value[inside] <- log(exp(value[inside]) + (form$mean - z)[inside])
  beyond <- which(z >= 0 & skewness < 0)
  value[beyond] <- short[beyond]
  value + log(form$scale)
}

# The same for the shifted lognormal law of asset_shape(). It is -Inf past the law's end.
asset_log_excess <- function(distance, skewness) {
  form <- asset_shape(skewness)
  log_strike <- log1p(pmax(form$spread * distance, -1))
  score <- log_strike / form$shape + form$shape / 2
  integral <- normal_tail_integral(score - pmax(form$shape, 0), function(t) {
    -expm1(-abs(form$shape) * t) / abs(form$spread)
  })
  ifelse(log_strike == -Inf, -Inf, log_strike + stats::dnorm(score, log = TRUE) + log(integral))
}

# The return is mean + sd expm1(shape Z - shape^2 / 2) / spread, where spread^3 + 3 spread is the
# skewness. A tiny spread gives the normal law to the last digit.
asset_shape <- function(skewness) {
  spread <- 2 * sinh(asinh(skewness / 2) / 3)
  spread[which(abs(spread) < 1e-100)] <- 1e-100
  list(spread = spread, shape = sign(spread) * sqrt(log1p(spread^2)))
}

asset_log_density <- function(moments, x) {
  form <- asset_shape(moments[[3L]])
  scale <- moments[[2L]] / form$spread
  logged <- log1p(pmax((x - moments[[1L]]) / scale, -1))
  value <- stats::dnorm(logged / form$shape + form$shape / 2, log = TRUE) - logged
  ifelse(is.finite(logged), value - log(scale * form$shape), -Inf)
}

standard_asset_return <- function(skewness, score) {
  form <- asset_shape(skewness)
  expm1(form$shape * (score - form$shape / 2)) / form$spread
}


# The mean, standard deviation and skewness, with one row for each column of returns.
history_moments <- function(returns) {
  count <- nrow(returns)
  mean <- colMeans(returns)
  centred <- returns - rep(mean, each = count)
  squares <- centred * centred
  sd <- sqrt(colSums(squares) / (count - 1))
  cbind(mean, sd, skewness = colSums(squares * centred) / sd^3 * count / (count - 1) / (count - 2))
}
