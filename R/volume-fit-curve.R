# The least-squares curve of volatility against volume.

# Least squares for v^2 = a f + b g, as src/numerics/variance_curve.h describes it. `weight` has one
# row a data set and one column a band. The others have the same, or one row for all data sets.
fit_curves <- function(cv, f, g, weight, scale = "log", fixed = NULL) {
  found <- variance_curves_cpp(
    cv, f, g, weight, scale == "log", as.double(fixed), engine_settings("Refitting")
  )
  list(a = found[, 1L], b = found[, 2L], error = found[, 3L])
}

# Two parameters need a third band to leave an error.
fewest_bands <- 3L

# IM3's parameters for each row of the weights in `bands`, or NaN where too few bands have any.
fit_im3 <- function(bands, settings) {
  curves <- fit_curves(
    bands$cv, settings$reference / bands$premium, matrix(1, 1L, ncol(bands$weight)), bands$weight,
    settings$scale, settings$contagion
  )
  parameters <- cbind(sigma2 = curves$a * settings$reference, tau2 = 0, contagion = curves$b)
  distinct <- rowSums(bands$weight[, bands$distinct %||% TRUE, drop = FALSE] != 0)
  parameters[distinct < fewest_bands, ] <- NaN
  parameters
}

geometric_mean <- function(x) exp(mean(log(x)))

# Each form's least-squares fit to log v. With one term, IM2 and IM4 are the same curve as IM3.
rival_forms <- function(bands) {
  reference <- geometric_mean(bands$premium)
  row <- function(form, error, sigma2 = NA, tau2 = NA, contagion = NA, exponent = NA) {
    data.frame(form, lapply(
      list(sigma2 = sigma2, tau2 = tau2, contagion = contagion, exponent = exponent), as.double
    ), squared_log_error = error)
  }
  one_part <- function(form, divisor) {
    logs <- log(bands$cv) + log(divisor) / 2
    row(form, sum((logs - mean(logs))^2), exp(2 * mean(logs)))
  }
  # `clock` is the part of one year's undiversifiable variance that falls with the term.
  two_parts <- function(clock) {
    g <- outer(clock, 1 / bands$years) + 1 - clock
    fit_curves(t(bands$cv), t(reference / bands$premium), g, array(1, dim(g)))
  }
  mixed <- function(form, clock) {
    curve <- two_parts(clock)
    contagion <- curve$b * (1 - clock)
    values <- c(
      sigma2 = curve$a * reference, tau2 = curve$b * clock / (1 + contagion), contagion = contagion
    )
    rlang::exec(row, form, curve$error, !!!values[volume_forms[[form]]])
  }
  best_clock <- function() {
    ends <- c(0, 1)
    for (step in seq_len(8L)) {
      grid <- seq(ends[[1L]], ends[[2L]], length.out = 21L)
      errors <- two_parts(grid)$error
      best <- which(errors <= min(errors) * (1 + 1e-14))[[1L]]
      ends <- grid[c(max(best - 1L, 1L), min(best + 1L, 21L))]
    }
    grid[[best]]
  }
  terms <- length(unique(bands$years)) > 1L
  power <- stats::lm.fit(cbind(1, log(bands$premium / reference)), log(bands$cv))
  rbind(
    one_part("IM1", bands$premium), if (terms) mixed("IM2", 1), mixed("IM3", 0),
    if (terms) mixed("IM4", best_clock()), one_part("AM1", 1 * bands$years),
    row("power law", sum(power$residuals^2), exponent = power$coefficients[[2L]])
  )
}
