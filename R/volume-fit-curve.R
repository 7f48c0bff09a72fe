# The least-squares curve of volatility against volume.

# Least squares for v^2 = a f + b g with a, b >= 0, for many data sets at once. `cv`, `f`, `g` and
# `weight` have one row a data set and one column a band, and f / g should be near 1 in the middle.
# A row's result does not depend on the others. `fixed` is a known b.
#
# With a : b = p : 1 - p the best common factor has a closed form, which leaves a search over p: a
# grid finds the lowest valley, and bisection on the slope finds its floor or an end of [0, 1].
fit_curves <- function(cv, f, g, weight, scale = "log", fixed = NULL) {
  at <- curve_evaluator(cv, f, g, weight, scale, fixed)
  grid <- c(0, stats::plogis(-14:14), 1)
  errors <- matrix(vapply(grid, function(p) at(p)$error, numeric(nrow(cv))), nrow(cv))
  best <- max.col(-replace(errors, is.na(errors), Inf), ties.method = "first")
  rising <- at(grid[best])$slope > 0
  lower <- grid[pmax(best - rising, 1L)]
  upper <- grid[pmin(best + !rising, length(grid))]
  for (step in seq_len(48L)) {
    middle <- (lower + upper) / 2
    rising <- at(middle)$slope > 0
    upper <- ifelse(rising, middle, upper)
    lower <- ifelse(rising, lower, middle)
  }
  # Only rounding separates such a p from the end.
  p <- (lower + upper) / 2
  at(ifelse(p < 1e-14, 0, ifelse(p > 1 - 1e-14, 1, p)))[c("a", "b", "error")]
}

# A function of p. `slope` has the sign of the error's derivative.
curve_evaluator <- function(cv, f, g, weight, scale, fixed) {
  total <- function(values) .rowSums(weight * values, nrow(cv), ncol(cv))
  logs <- scale == "log"
  observed <- if (logs) log(cv) else cv
  count <- total(1)
  typical <- exp(2 * total(log(cv)) / count)
  direction <- if (is.null(fixed)) f - g else f
  function(p) {
    a <- if (is.null(fixed)) p else typical * p / (1 - p)
    b <- fixed %||% (1 - p)
    squared <- a * f + b * g
    fitted <- if (logs) log(squared) / 2 else sqrt(squared)
    change <- direction / if (logs) squared else fitted
    factor <- 1
    if (is.null(fixed) && logs) {
      shift <- total(observed - fitted) / count
      fitted <- fitted + shift
      factor <- exp(shift)
    } else if (is.null(fixed)) {
      factor <- total(observed * fitted) / total(squared)
      fitted <- fitted * factor
    }
    gap <- fitted - observed
    list(a = a * factor^2, b = b * factor^2, error = total(gap^2), slope = total(gap * change))
  }
}

# Two parameters need a third band to leave an error.
fewest_bands <- 3L

# IM3's parameters for each row of the matrices in `bands`, or NaN where too few bands have weight.
fit_im3 <- function(bands, settings) {
  unused <- bands$weight == 0
  curves <- fit_curves(
    replace(bands$cv, unused, 1), replace(settings$reference / bands$premium, unused, 1), 1,
    bands$weight, settings$scale, settings$contagion
  )
  parameters <- cbind(sigma2 = curves$a * settings$reference, tau2 = 0, contagion = curves$b)
  distinct <- rowSums(!unused[, bands$distinct %||% TRUE, drop = FALSE])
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
    rows <- function(values) matrix(values, length(clock), nrow(bands), byrow = TRUE)
    g <- outer(clock, 1 / bands$years) + 1 - clock
    fit_curves(rows(bands$cv), rows(reference / bands$premium), g, rows(1))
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
