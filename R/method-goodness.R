# Goodness of fit.

#' Goodness of fit
#'
#' The Kolmogorov-Smirnov and Anderson-Darling tests of a fit against its data. The usual tables do
#' not hold when parameters are estimated, so the p-values come from a parametric bootstrap, which
#' refits each simulated sample and keeps those that end on a boundary. Samples that have no fit are
#' left out, and a warning gives their share.
#'
#' With the fitted distribution function at the ordered data, \eqn{u_1 \le \dots \le u_n},
#' \deqn{KS = \max_i |u_i - (i - 1/2) / n| + 1 / (2 n),}
#' \deqn{AD = -n - \sum_i ((2 i - 1) \log u_i + (2 n + 1 - 2 i) \log(1 - u_i)) / n.}
#' An observation on an end of the fitted law, such as a loss equal to the threshold, makes AD
#' infinite. It then has no p-value, and a warning says so.
#'
#' @param fit A result of [fit_severity()], [fit_pot()], [fit_gev()] or [fit_bounded()]. For the
#'   last, the residuals are tested.
#' @param draws The number of simulated samples, at most 10 million.
#' @inheritParams estimation_risk
#' @return A data frame with `test`, `statistic`, `p_value` and its `mc_se`. The attribute `draws`
#'   holds the simulated statistics, `boundary` the share of refits on each boundary, and `seed` the
#'   seed.
#' @references Yu, D. and Brazauskas, V. (2017). Model uncertainty in operational risk modeling due
#'   to data truncation: a single risk case. *Risks* 5(3), 49. \doi{10.3390/risks5030049}
#' @examples
#' losses <- norwegian_fire$loss[norwegian_fire$year == 1972]
#' goodness_of_fit(fit_severity(losses, "lomax", threshold = 500), draws = 2000, seed = 1)
#' @export
goodness_of_fit <- function(fit, draws = 10000, seed = NULL) {
  check_class(fit, "estrisk_fit", "a fit, such as one from {.fn fit_severity}")
  check_capability(fit, "goodness_of_fit")
  observed <- fit_statistics_cpp(data_log_survival(fit))
  check_count(draws, 2L, 1e7)
  seed <- resolve_seed(seed)
  simulated <- family_of(fit)$draw_statistics(fit, draws, seed)
  statistics <- `colnames<-`(simulated$statistics, c("KS", "AD"))
  refits <- as_model(fit)
  refits$parameters <- simulated$parameters

  count <- colSums(!is.na(statistics))
  beyond <- colSums(statistics >= rep(observed, each = draws), na.rm = TRUE)
  p_value <- ifelse(is.finite(observed) & count > 0L, (beyond + 1) / (count + 1), NA_real_)
  if (any(count < draws)) {
    warn(c(
      "{format_percent(1 - min(count) / draws)} of the simulated samples could not be refitted.",
      i = if (any(count == 0L)) "There is no p-value." else "The p-values describe the others."
    ), "undefined")
  }
  if (!all(is.finite(observed))) {
    warn(c(
      "An observation lies on an end of the fitted law, so Anderson-Darling is infinite.",
      i = "Are there ties at the threshold? Kolmogorov-Smirnov still applies."
    ), "infinite")
  }
  structure(
    data.frame(
      test = c("Kolmogorov-Smirnov", "Anderson-Darling"), statistic = observed, p_value = p_value,
      mc_se = sqrt(p_value * (1 - p_value) / count), row.names = NULL
    ),
    format = format_version, draws = statistics, boundary = count_boundaries(refits) / draws,
    seed = seed, class = table_class(), heading = "Goodness of fit, by a parametric bootstrap"
  )
}

data_log_survival <- function(fit) family_of(fit)$data_log_survival(fit)
