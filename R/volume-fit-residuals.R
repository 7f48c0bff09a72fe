# The residuals of large books, and the laws fitted to them.

residual_types <- paste0("Res", 1:4)

# Loss ratios over their expected values, from straight averages. Res4 is the paper's eq. 86. The
# result is NULL if an average is not positive.
ratio_residuals <- function(rows, type) {
  overall <- mean(rows$ratio)
  averages <- switch(type,
    Res1 = list(overall),
    Res2 = list(stats::ave(rows$ratio, rows$year)),
    Res3 = list(stats::ave(rows$ratio, group_index(rows$company))),
    Res4 = list(
      stats::ave(rows$ratio, rows$year), stats::ave(rows$ratio, group_index(rows$company)),
      1 / overall
    )
  )
  values <- unlist(averages)
  if (all(values > 0 & is.finite(values))) rows$ratio / Reduce(`*`, averages)
}

undefined_residuals <- "An average loss ratio that it divides by is 0 or less."

#' @rdname estrisk_volatility
#' @export
residuals.estrisk_volatility <- function(object, type = "Res1", ...) {
  check_no_dots(...)
  type <- check_choice(type, residual_types)
  rows <- large_books(object, environment())
  values <- ratio_residuals(rows, type)
  if (is.null(values)) {
    abort_input(c(
      paste("{type} does not exist.", undefined_residuals),
      i = "Raise {.arg large} in {.fn fit_volatility}, or drop the companies without losses."
    ), "undefined")
  }
  stats::setNames(values, rows$label)[order(rows$row)]
}

skewness_of <- function(x) mean((x - mean(x))^3) / mean((x - mean(x))^2)^1.5

# Residuals are near 1, so any smaller range is rounding.
has_spread <- function(values) length(values) > 1L && diff(range(values)) > 1e-12

residual_table <- function(rows) {
  alone <- sum(tabulate(group_index(rows$company)) == 1L)
  do.call(rbind, lapply(residual_types, function(type) {
    values <- ratio_residuals(rows, type)
    note <- if (is.null(values)) {
      undefined_residuals
    } else if (type %in% c("Res3", "Res4") && alone > 0L) {
      cli::pluralize("Narrowed by {alone} compan{?y/ies} seen once.")
    }
    data.frame(
      residual = type, rows = nrow(rows), sd = stats::sd(values %||% NA),
      skewness = if (has_spread(values)) skewness_of(values) else NA_real_,
      note = as.character(note %||% "")
    )
  }))
}

# Each law's `fit` gives its parameters, or text that says why it has none. Moments divide by n.
residual_laws <- list(
  Wald = list(
    method = "likelihood", positive = TRUE,
    fit = function(x, mean, sd) {
      c(location = mean, shape = mean^2 / base::mean((x - mean)^2 / x))
    },
    log_density = function(x, location, shape) {
      (log(shape / (2 * pi * x^3)) - shape * (x / location - 1)^2 / x) / 2
    }
  ),
  Gumbel = list(
    method = "moments",
    fit = function(x, mean, sd) {
      scale <- sd * sqrt(6) / pi
      c(location = mean + digamma(1) * scale, scale = scale)
    },
    log_density = function(x, location, scale) {
      z <- (x - location) / scale
      -log(scale) - z - exp(-z)
    }
  ),
  gamma = list(
    method = "moments", positive = TRUE,
    fit = function(x, mean, sd) c(scale = sd^2 / mean, shape = (mean / sd)^2),
    log_density = function(x, scale, shape) stats::dgamma(x, shape, scale = scale, log = TRUE)
  ),
  lognormal = list(
    method = "likelihood", positive = TRUE,
    fit = function(x, ...) c(scale = geometric_mean(x), shape = moment_sd(log(x))),
    log_density = function(x, scale, shape) stats::dlnorm(x, log(scale), shape, log = TRUE)
  ),
  "shifted lognormal" = list(
    method = "moments",
    fit = function(x, mean, sd) {
      if (skewness_of(x) < 1e-6) {
        return("No moment fit: the skewness is not positive.")
      }
      # The unshifted law's coefficient of variation solves cv^3 + 3 cv = skewness.
      cv <- 2 * sinh(asinh(skewness_of(x) / 2) / 3)
      c(location = mean - sd / cv, scale = sd / cv / sqrt(1 + cv^2), shape = sqrt(log1p(cv^2)))
    },
    log_density = function(x, location, scale, shape) {
      stats::dlnorm(x - location, log(scale), shape, log = TRUE)
    }
  ),
  Laplace = list(
    method = "likelihood",
    fit = function(x, ...) c(location = median(x), scale = mean(abs(x - median(x)))),
    log_density = function(x, location, scale) -log(2 * scale) - abs(x - location) / scale
  ),
  normal = list(
    method = "likelihood",
    fit = function(x, mean, sd) c(location = mean, scale = sd),
    log_density = function(x, location, scale) stats::dnorm(x, location, scale, log = TRUE)
  )
)

moment_sd <- function(x) sqrt(mean((x - mean(x))^2))

fit_residual_law <- function(law, values) {
  if (is.null(values)) {
    undefined_residuals
  } else if (length(values) < 4L || !has_spread(values)) {
    "No fit: it needs 4 residuals, not all equal."
  } else if (isTRUE(law$positive) && min(values) <= 0) {
    "No fit: a residual is 0 or less."
  } else {
    law$fit(values, mean(values), moment_sd(values))
  }
}

law_table <- function(rows) {
  do.call(rbind, lapply(residual_types, function(type) {
    values <- ratio_residuals(rows, type)
    do.call(rbind, lapply(names(residual_laws), function(name) {
      law <- residual_laws[[name]]
      fitted <- fit_residual_law(law, values)
      row <- data.frame(
        residual = type, law = name, method = law$method, location = NA_real_, scale = NA_real_,
        shape = NA_real_, logLik = NA_real_, note = if (is.character(fitted)) fitted else ""
      )
      if (is.numeric(fitted)) {
        row[names(fitted)] <- as.list(fitted)
        row$logLik <- sum(rlang::exec(law$log_density, values, !!!fitted))
        if (row$logLik == -Inf) row$note <- "A residual lies below the law's lower end."
      }
      row
    }))
  }))
}
