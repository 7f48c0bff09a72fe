# What a calibrated credit model answers beyond the methods of all fits.

#' @export
coef_matrix.estrisk_calibrated <- function(model) model$parameters[, model$free, drop = FALSE]

#' @export
describe_model.estrisk_calibrated <- function(model) {
  held <- model$parameters[1L, setdiff(simulated_columns, model$free)]
  c(paste("Held:", toString(paste(names(held), "=", signif(held, 4L)))), NextMethod())
}

#' @export
describe_data.estrisk_credit_fit <- function(fit) {
  gap <- format_number(1e4 * sqrt(mean(residuals(fit)^2)), 3L)
  cli::pluralize("{fit$nobs} CDS quote{?s}, with a root mean square error of {gap} basis points")
}

#' @export
to_parameters.estrisk_calibrated <- function(fit, values, parametrisation) {
  firms <- calibrated_parameters(fit, values)
  firms[!is.finite(rowSums(firms)), ] <- NaN
  firms
}

# The bootstrap needs the same noise and identification as the covariance does.
#' @export
remedy_for.estrisk_credit_fit <- function(fit) {
  if (!anyNA(vcov(fit))) {
    return(NextMethod())
  }
  paste(
    cli::format_inline("A fit whose status is {.val {fit$status}} has no estimation risk."),
    identification_remedy
  )
}

#' @export
predict.estrisk_credit_fit <- function(object, maturity = object$data$maturity, ...) {
  check_no_dots(...)
  cds_premium(object, maturity, object$data$accrual, object$data$frequency)
}

#' @export
fitted.estrisk_credit_fit <- function(object, ...) {
  check_no_dots(...)
  predict(object)
}

#' @export
residuals.estrisk_credit_fit <- function(object, ...) object$data$values - fitted(object, ...)

# The noise is a parameter of the likelihood, though not of the model.
#' @export
logLik.estrisk_credit_fit <- function(object, ...) {
  structure(NextMethod(), df = length(object$free) + 1L)
}

# A curve has few quotes, so a normal quantile would cover too seldom. Intervals for the working
# parameters keep a volatility positive and the assets above a barrier that is held.
#' @export
confint.estrisk_credit_fit <- function(object, parm, level = 0.95, method = NULL, ...) {
  ends <- NextMethod()
  spare <- object$nobs - length(object$free)
  if ((method %||% "delta") == "delta" && spare > 0L) {
    working <- object$estimates$working
    scores <- stats::qt(interval_probabilities(level), spare)
    for (i in seq_len(nrow(ends))) {
      term <- rownames(ends)[[i]]
      estimate <- coef(object)[[term]]
      ends[i, ] <- if (term == "assets" && "barrier" %in% object$free) {
        # These assets depend on two working parameters.
        estimate * exp(scores * standard_errors(object)[[term]] / estimate)
      } else {
        shifts <- outer(scores * sqrt(working$vcov[[term, term]]), object$free == term)
        range(calibrated_parameters(object, t(working$coef + t(shifts)))[, term])
      }
    }
  }
  ends
}

#' @export
autoplot.estrisk_credit_fit <- function(object, type = "quotes", ...) {
  if (!identical(type, "quotes")) {
    return(autoplot(as_model(object), type, ...))
  }
  check_no_dots(...)
  quotes <- object$data
  maturity <- max(quotes$maturity) * (1:200 / 200)^2
  line <- data.frame(maturity, premium = predict(object, maturity), lower = NA, upper = NA)
  # The first-order band of a weakly identified fit can dwarf the quotes.
  has_errors <- object$status == "regular" && !is.null(object$estimates$working$factor)
  if (has_errors) {
    curve <- weighted_curve(object, replace(quotes, c("maturity", "weights"), list(maturity, 1)))
    se <- sqrt(colSums(slopes_at(object$estimates$working, length(maturity), curve)^2))
    reach <- stats::qt(0.975, object$nobs - length(object$free)) * se
    line[c("lower", "upper")] <- line$premium + cbind(-reach, reach)
  }
  ggplot2::ggplot(line, ggplot2::aes(.data$maturity, .data$premium)) +
    utils::tail(band_layers(), 1L + has_errors) +
    ggplot2::geom_point(
      data = data.frame(maturity = quotes$maturity, premium = quotes$values),
      colour = palette[["orange"]]
    ) +
    ggplot2::scale_y_continuous(labels = function(premium) amount_labels(1e4 * premium)) +
    ggplot2::labs(
      title = "CDS quotes and the calibrated curve", x = "Maturity in years",
      y = "Premium in basis points a year",
      caption = paste("Points are quotes.", if (has_errors) "The band is the curve's 95% interval.")
    ) +
    plot_theme()
}
