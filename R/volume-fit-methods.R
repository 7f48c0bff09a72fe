# Tables and tests of a volatility fit.

#' Tables and tests of a volatility fit
#'
#' The analyses of section 7 of Mildenhall (2017). One that the panel is too small for gives an
#' error, and leaves the others working.
#'
#' @section Tables:
#' `tidy()` gives the data frame named by `type`:
#' * `"parameters"`: the estimates, their jackknife errors and their intervals.
#' * `"bands"`: each band's `cv`, whether it was `used`, and the `fitted` value.
#' * `"forms"`: the forms of [volume_model()] and a power of premium, each fitted freely to
#'   \eqn{\log v}, with its `squared_log_error`. IM2 and IM4 need bands of several terms.
#' * `"residuals"`: the standard deviation and skewness of Res1 to Res4.
#' * `"laws"`: seven laws fitted to each of those.
#' * `"pooled"`: the bands when each company's years are pooled. Every year is first scaled to the
#'   overall loss ratio. Blocks run from the panel's first year, and only complete ones count.
#' * `"time"`: F tests of whether \eqn{\log v} depends on the term within those bands. The `slope`
#'   on \eqn{\log t} is 0 under IM1 and IM3, and nears -0.5 for large books under IM2. The terms
#'   share their data, so the errors and p-values are only a guide.
#'
#' @section Residuals:
#' A large book's loss ratio, over its expected value, estimates the factor \eqn{C}. The expected
#' value is the plain average of all large books for Res1, of the year for Res2 and of the company
#' for Res3. For Res4 it is the product of the last two over the first. Res1 still holds some risk
#' of single claims. Res3 and Res4 remove the company's permanent effect, and so understate \eqn{c}.
#'
#' @section Laws:
#' The first five are those of the paper's Table 4, whose extreme-value law is read as Gumbel's.
#' Moments divide by \eqn{n}. Where a law has no fit, its values are `NA` and `note` says why.
#' `logLik` treats the residuals as independent.
#'
#' | `law` | `method` | `location` | `scale` | `shape` |
#' |---|---|---|---|---|
#' | Wald | likelihood | mean | | \eqn{\lambda} |
#' | Gumbel | moments | mode | scale | |
#' | gamma | moments | | scale | shape |
#' | lognormal | likelihood | | `exp(meanlog)` | `sdlog` |
#' | shifted lognormal | moments | shift | `exp(meanlog)` | `sdlog` |
#' | Laplace | likelihood | median | mean absolute deviation | |
#' | normal | likelihood | mean | standard deviation | |
#'
#' @section Analysis of variance:
#' `anova()` fits additive effects of company and year to the large books' loss ratios by least
#' squares. The table is unbalanced, so it gives both orders. The last row is Tukey's test for an
#' interaction, which takes its one degree of freedom from the residuals.
#'
#' @param object,x A result of [fit_volatility()] or [fit_volatility_bands()]. The latter has no
#'   residuals, laws or analysis of variance.
#' @param type For `tidy()`, one of the tables below. For `residuals()`, `"Res1"` to `"Res4"`.
#' @param method `"bootstrap"`, for quantiles of the refits, or `"delta"`, for Wald intervals, which
#'   can reach below 0.
#' @param draws,seed The bootstrap's. The seed is fixed by default, so that a table does not change
#'   from one call to the next.
#' @param ... For `tidy()` and `summary()`, `method`, `draws` and `seed`.
#' @inheritParams estrisk_fit
#' @return
#' * `residuals()`: a vector in the order of the data, named by their row names.
#' * `anova()`: an `anova` table with the attribute `r_squared`.
#' * `glance()`: one row with `nobs`, `df`, `bands`, the minimised `squared_error` and `status`.
#'   For a panel it also counts the `companies`, and the rows left out with `no_premium` or with
#'   `no_band`.
#' * `summary()`: a list with `coefficients`, `statistics` and `forms`.
#' * `logLik()`, and so `AIC()`: an error, because the fit has no likelihood.
#' @inherit volume_model references
#' @examples
#' auto <- schedule_p[schedule_p$line == "ppauto", ]
#' fit <- fit_volatility(auto, "loss", "premium", "company", "year", large = 20000)
#' tidy(fit, type = "forms")
#' anova(fit)
#' sd(residuals(fit, type = "Res4"))
#' tidy(fit, type = "time")
#' @name estrisk_volatility
NULL

#' @rdname estrisk_volatility
#' @export
tidy.estrisk_volatility <- function(x, conf = 0.95, type = "parameters", ...) {
  call <- environment()
  types <- c("parameters", "bands", "forms", "residuals", "laws", "pooled", "time")
  if (is.character(conf)) abort_input("Name the table: {.code type = {describe_value(conf)}}.")
  if (check_choice(type, types) == "parameters") {
    return(tidy.estrisk_fit(x, conf, ...))
  }
  check_no_dots(...)
  check_level(conf, scalar = TRUE)
  bands <- x$data$bands
  switch(type,
    bands = cbind(bands, fitted = volatility(x, bands$premium)),
    forms = rival_forms(bands[bands$used, ]),
    residuals = residual_table(large_books(x, call)),
    laws = law_table(large_books(x, call)),
    pooled = pooled_table(x, call),
    time = time_table(x, call)
  )
}

#' @rdname estrisk_volatility
#' @export
confint.estrisk_volatility <- function(object, parm, level = 0.95, method = NULL, draws = 10000,
                                       seed = 1, ...) {
  # The warning advises quantiles, which these are.
  suppressWarnings(
    confint.estrisk_fit(object, parm, level, method %||% "bootstrap",
      draws = draws, seed = seed, ...
    ),
    classes = "estrisk_warning_disagreement"
  )
}

#' @rdname estrisk_volatility
#' @export
glance.estrisk_volatility <- function(x, ...) {
  bands <- x$data$bands[x$data$bands$used, ]
  fitted <- volatility(x, bands$premium)
  gaps <- if (x$data$settings$scale == "log") log(bands$cv / fitted) else bands$cv - fitted
  rows <- x$data$rows
  counts <- if (!is.null(rows)) {
    list(
      companies = length(unique(rows$company)), no_premium = x$data$left_out,
      no_band = nrow(rows) - x$nobs
    )
  }
  data.frame(c(
    list(nobs = x$nobs, df = length(x$free), bands = nrow(bands)), counts,
    list(squared_error = sum(gaps^2), status = x$status)
  ))
}

#' @rdname estrisk_volatility
#' @export
logLik.estrisk_volatility <- function(object, ...) refuse(object, "logLik")

#' @rdname estrisk_volatility
#' @export
print.estrisk_volatility <- function(x, digits = 4L, ...) {
  print_wrapped(c(fit_heading(x), ""))
  print_columns(list(
    " " = names(coef(x)), estimate = format_number(coef(x), digits),
    se = format_number(sqrt(diag(vcov(x))), digits)
  ))
  print_wrapped(c("", volatility_notes(x, digits)))
  print_status(x$status)
  invisible(x)
}

volatility_notes <- function(fit, digits = 4L) {
  counts <- glance(fit)
  c(
    paste("Volatility of an infinite book:", format_number(volatility(fit, Inf), digits)),
    sprintf(
      "Least squares on %s: squared error %s",
      if (fit$data$settings$scale == "log") "log volatility" else "volatility",
      format_number(counts$squared_error, digits)
    ),
    paste("Standard errors:", if (fit$status != "regular") {
      "none on a boundary"
    } else if (anyNA(vcov(fit))) {
      "none, because a refit of the jackknife has too few bands"
    } else {
      paste("jackknife over", resampled_units(fit$data))
    }),
    if (!is.null(fit$data$rows)) {
      sprintf(
        "Rows left out: %s with a zero or negative premium, %s in no usable band",
        format_count(counts$no_premium), format_count(counts$no_band)
      )
    }
  )
}

#' @rdname estrisk_volatility
#' @export
summary.estrisk_volatility <- function(object, conf = 0.95, ...) {
  coefficients <- tidy(object, conf, "parameters", ...)
  wald <- identical(list(...)[["method"]], "delta")
  intervals <- paste("Intervals:", if (wald) "Wald" else lower_case(object$bootstrap_title))
  structure(
    list(
      format = format_version, heading = fit_heading(object), conf = conf,
      coefficients = coefficients, statistics = glance(object),
      forms = tidy(object, type = "forms"), notes = append(volatility_notes(object), intervals, 3L)
    ),
    class = "estrisk_volatility_summary"
  )
}

#' @export
print.estrisk_volatility_summary <- function(x, digits = 4L, ...) {
  print_summary_head(x, digits)
  print_wrapped(c("", x$notes))
  print_status(x$statistics$status)
  print_wrapped("")
  print_columns(list(
    form = x$forms$form, "squared log error" = format_number(x$forms$squared_log_error, digits)
  ))
  invisible(x)
}

volatility_arguments <- function(fit) {
  data <- fit$data
  shared <- data$settings[c("scale", "contagion")]
  if (is.null(data$rows)) {
    given <- c(as.list(data$bands[c("premium", "cv", "years")]), shared)
    return(list(fitter = "fit_volatility_bands", given = given))
  }
  lost <- if (is.null(data$given$data)) c("data", "loss", "premium", "company", "year")
  list(fitter = "fit_volatility", given = c(data$given, shared), lost = lost)
}
