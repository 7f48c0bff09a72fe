# Fitting volatility to volume.

#' Fit volatility to volume
#'
#' How much of a line's risk does a larger book diversify? `fit_volatility()` sorts a panel of
#' companies and years into bands of premium, takes the coefficient of variation \eqn{v} of the loss
#' ratios in each, and fits model IM3 of [volume_model()], \eqn{v^2 = \sigma^2 / x + c}, at the
#' bands' mean premiums \eqn{x}. `fit_volatility_bands()` fits bands that are already made.
#'
#' The fit is by least squares, with equal weight on each band, and has no likelihood. Its `status`
#' is `"zero contagion"` or `"zero sigma2"` if a parameter is 0. Such a fit warns, and has no
#' standard errors.
#'
#' @section Rows left out:
#' A row with a zero or negative premium has no loss ratio, and enters no result. Zero and negative
#' losses stay in. The curve leaves out rows beyond the edges, and any band that has too few
#' rows or companies, equal loss ratios or a mean loss ratio of 0 or less. `print()` and `glance()`
#' count them.
#'
#' @section Estimation risk:
#' A company's years are dependent. So the default method of [estimation_risk()] and `confint()`,
#' `"bootstrap"`, draws whole companies with replacement and repeats the fit with the same edges.
#' The default interval of [estimation_risk()] is bias-corrected. That of `confint()` is the
#' percentiles, unless you give `interval = "bias_corrected"`.
#' Refits on a boundary are kept and counted, and one with fewer than three bands has no value.
#' `vcov()`, which the `"delta"` method uses, is the jackknife that leaves out one company at a
#' time. It is `NA` on a boundary, or if one of those refits has too few bands.
#'
#' Neither allows for a year's effect on all companies, or for the choice of bands. The estimate of
#' \eqn{c} rests on a few large companies and tends to be too low, so its intervals cover less often
#' than they claim. In 100 panels simulated from IM3 on the premiums of [schedule_p], the 95%
#' percentiles covered \eqn{c} about 80% of the time for `ppauto` (\eqn{c = 0.01}) and 70% for
#' `wkcomp` (\eqn{c = 0.05}). With `min_companies = 1` it did so about 20% and 45% of the time.
#'
#' Ready-made bands have no companies, so both methods take each distinct `premium` as the unit.
#' That treats the bands as independent, and is only a rough guide.
#'
#' @section Coverage:
#' No method's 95% interval comes near covering the true volatility 95% of the time. The delta
#' method's comes nearest. `vignette("capital")` has the figures.
#'
#' @param data A data frame for one line of business, with at most one row for each company and
#'   year.
#' @param loss,company,year Names of columns of `data`. Years are whole numbers.
#' @param premium The name of a column of `data`. For `fit_volatility_bands()`, each band's mean
#'   premium, summed over its `years`.
#' @param large The least premium of a large book, for the residuals and the analysis of variance.
#'   `NULL` is the 80% quantile of the positive premiums.
#' @param bands The edges of the bands, each of which includes its lower edge. `NULL` doubles from
#'   the lower quartile of the positive premiums: the loss ratios of the smallest books are too
#'   erratic to give a standard deviation.
#' @param min_rows,min_companies The fewest rows, and the fewest different companies, that a band
#'   needs. One company has one \eqn{C}, so a band that it fills alone hides \eqn{c}.
#' @param scale Whether to minimise the squared errors in \eqn{\log v} or in \eqn{v}. The paper does
#'   the latter, which lets the noisy bands of small books decide the fit.
#' @param contagion A value at which to fix \eqn{c}, as the paper does, or `NULL` to estimate it.
#' @param spans For the test of time, the numbers of years to pool. `NULL` is every divisor of the
#'   panel's length.
#' @param span_bands The edges of that test's bands. `NULL` is every second edge of `bands`,
#'   because pooling leaves fewer rows.
#' @param cv,years Each band's coefficient of variation, and the number of years pooled in it.
#' @return A fit with the coefficients `sigma2`, in the unit of premium, and `contagion`. It works
#'   with [volatility()], [plot()][autoplot.estrisk_volume], and [tidy(), anova(), residuals() and
#'   the usual generics][estrisk_volatility].
#' @inherit volume_model references
#' @examples
#' auto <- schedule_p[schedule_p$line == "ppauto", ]
#' fit <- fit_volatility(auto, "loss", "premium", "company", "year", large = 20000)
#' fit
#' plot(fit)
#' estimation_risk(fit, volatility, volume = c(1e4, 1e5), draws = 1000, seed = 1)
#'
#' with(auto_volatility, fit_volatility_bands(premium, cv, years))
#' @export
fit_volatility <- function(data, loss, premium, company, year, large = NULL, bands = NULL,
                           min_rows = 5, min_companies = 3, scale = c("log", "linear"),
                           contagion = NULL, spans = NULL, span_bands = NULL) {
  check_class(data, "data.frame", "a data frame")
  check_class(loss, "character", "the name of a column")
  check_class(premium, "character", "the name of a column")
  check_class(company, "character", "the name of a column")
  check_class(year, "character", "the name of a column")
  panel <- read_panel(data, list(loss = loss, premium = premium, company = company, year = year))
  panel$given <- list(
    data = kept_frame(data), loss = loss, premium = premium, company = company, year = year,
    large = large, bands = bands, min_rows = min_rows, min_companies = min_companies, spans = spans,
    span_bands = span_bands
  )
  rows <- panel$rows
  large <- large %||% premium_quantile(rows$premium, 0.8)
  check_not_negative(large, scalar = TRUE)
  bands <- bands %||% doubling_edges(rows$premium)
  check_edges(bands)
  check_count(min_rows, 2L, .Machine$integer.max)
  check_count(min_companies, 1L, .Machine$integer.max)
  if (!is.null(spans)) {
    check_positive(spans)
    check_each(spans, spans == round(spans) & !duplicated(spans), "distinct whole numbers")
  }
  span_bands <- span_bands %||% bands[unique(c(seq(1L, length(bands), by = 2L), length(bands)))]
  check_edges(span_bands)

  settings <- list(
    large = large, edges = as.double(bands), min_rows = min_rows, min_companies = min_companies,
    spans = spans, span_edges = as.double(span_bands)
  )
  table <- band_table(rows, settings$edges, settings)
  if (sum(table$used) < fewest_bands) {
    abort_input(c(
      "The fit needs {fewest_bands} bands with at least {min_rows} rows from {min_companies}
      compan{?y/ies}, a positive mean loss ratio and some spread, but the panel has
      {sum(table$used)}.",
      i = "Change {.arg bands}, or lower {.arg min_rows} or {.arg min_companies}."
    ), "fit")
  }
  table$years <- 1
  new_volatility(table, scale, contagion, sum(table$rows[table$used]), settings, panel)
}

#' @rdname fit_volatility
#' @export
fit_volatility_bands <- function(premium, cv, years = 1, scale = c("log", "linear"),
                                 contagion = NULL) {
  check_positive(premium)
  check_positive(cv)
  check_each(cv, cv > 1e-50 & cv < 1e50, "between 1e-50 and 1e50")
  check_positive(years)
  count <- common_length(list(premium = premium, cv = cv, years = years))
  check_limit(count, max_bands, "The number of bands")
  distinct <- length(unique(premium))
  if (distinct < fewest_bands) {
    abort_input("{.arg premium} needs {fewest_bands} different values, but has {distinct}.", "fit")
  }
  table <- data.frame(
    premium = as.double(premium), cv = as.double(cv), used = TRUE, years = as.double(years)
  )
  new_volatility(table, scale, contagion, count)
}

new_volatility <- function(table, scale, contagion, nobs, settings = list(), panel = list(),
                           call = caller_env()) {
  if (!is.null(contagion)) check_not_negative(contagion, scalar = TRUE, call = call)
  used <- table[table$used, ]
  ratio <- max(used$premium) / min(used$premium)
  check_limit(ratio, 1e14, "The largest band's premium over the smallest", call)
  settings <- c(settings, list(
    scale = check_choice(scale, c("log", "linear"), call = call), contagion = contagion,
    reference = geometric_mean(used$premium)
  ))
  data <- c(panel, list(bands = table, settings = settings))
  bands <- list(premium = t(used$premium), cv = t(used$cv), weight = t(rep(1, nrow(used))))
  model <- new_volume("IM3", fit_im3(bands, settings), c("sigma2", "contagion"[is.null(contagion)]))
  estimate <- list(coef = coef(model), vcov = jackknife_vcov(data, model$free))
  estimate$lower <- 0 * estimate$coef
  if (any(estimate$coef == 0)) estimate$vcov[] <- NA_real_
  fit <- new_fit(
    model, list(natural = estimate),
    working = "natural", methods = c("bootstrap", "delta"), data = data, log_lik = NULL,
    nobs = nobs,
    class = "estrisk_volatility"
  )
  fit$bootstrap_title <- paste("Bootstrap over", resampled_units(data))
  if (fit$status != "regular") {
    warn(c(
      "The fit's status is {fit$status}, so it has no standard errors.",
      i = "{.fn confint} and {.fn estimation_risk} still give bootstrap intervals."
    ), "boundary")
  }
  fit
}

volume_from_working <- function(fit, values, parametrisation) {
  volume_with_coefficients(fit, `colnames<-`(values, fit$free))
}

volume_boundaries <- function(model) {
  zeros <- colSums(coef_matrix(model) == 0, na.rm = TRUE)
  stats::setNames(zeros, paste("zero", names(zeros)))
}

describe_volume_data <- function(fit) {
  bands <- paste(format_count(sum(fit$data$bands$used)), "bands")
  if (is.null(fit$data$rows)) bands else paste(format_count(fit$nobs), "company-years in", bands)
}
