# Calibrated capital for annuities.

#' Calibrated capital for annuities
#'
#' For a result of [fit_mortality()], [calibrated_capital()] and [failure_probability()] take
#' `lives`, `interest`, `age`, `pension`, `frequency` and `term` as
#' [reserve()][reserve.estrisk_mortality] does. The capital is an amount held on top of the reserve.
#'
#' The loss is the present value of the year's pensions and of the survivors' reserve on the true
#' basis, less today's estimated reserve. The plug-in capital therefore covers only the chance of
#' few deaths. The calibrated one adds the error in the reserve, which [misestimation_capital()]
#' measures by itself. A life that dies is paid the year's instalments that such a life gets on
#' average. Each history is a set of [simulated records][simulate.estrisk_mortality], and `lives`
#' stay as they are.
#'
#' @section The law of the loss:
#' Lives are independent. If life \eqn{i} dies with probability \eqn{q_i} and then releases
#' \eqn{b_i}, the loss has the variance \eqn{\sum b_i^2 q_i (1 - q_i)}. Its quantiles come from its
#' first four cumulants, by the expansion of Cornish and Fisher. That needs many deaths of like
#' amounts, so a portfolio is refused if the skewness is over 0.4 in size, if the excess kurtosis is
#' over 0.25, or if the pensions \eqn{w} have \eqn{(\sum w)^2 / \sum w^2} under 50. With equal
#' pensions it takes about eight expected deaths. At 99.5% the chance of a breach is then good to
#' about a tenth of itself, and with 20 deaths to a hundredth. `level` is at most 0.999.
#'
#' @section The estimator:
#' The only one is `"predictive"`. The prior is flat in the coefficients, and in `exp(eps)` and
#' `exp(rho)` where they are free. Draws from a normal law around the estimate are weighted by the
#' likelihood, so a distant second peak is not seen. An `eps` or `rho` at `-Inf` stays there.
#' With few deaths for each coefficient, the capital tends to fail less often than its level says.
#'
#' Each history needs a refit, so the default `paths` fall as the records and the parameters grow.
#' Give more for a sharper measure of what is attained.
#'
#' @inherit reserve.estrisk_mortality references
#' @examples
#' fit <- fit_mortality(Surv(enter, exit, event) ~ sex, oldmort)
#' lives <- subset(oldmort, in_force)
#' calibrated_capital(fit, lives, 0.03, age = "exit", pension = 1, paths = 0, seed = 1)
#' failure_probability(fit, lives, 0.03, age = "exit", pension = 1, paths = 200, seed = 1)
#' @name capital_mortality
NULL

mortality_capital_problem <- function(fit, lives, interest, age = "age",
                                              pension = "pension", frequency = 1, term = 70, ...,
                                              level, call) {
  check_no_dots(..., call = call)
  check_each(level, level <= 0.999, "at most 0.999 for annuities", call = call)
  book <- read_annuities(fit, lives, interest, age, pension, frequency, term, call)
  if (max(book$pension) == 0 || max(book$time) == 0) {
    abort_input("No payment depends on survival, so there is no risk.", "undefined", call)
  }
  study <- mortality_study(fit)
  scheme <- mortality_scheme(book)
  law <- mortality_outcome_cpp(study, scheme, level, engine_settings("Valuing"))
  check_many_deaths(scheme, skewness = law[[3L]], kurtosis = law[[4L]], call)
  mortality_problem(study, scheme, level, reserve = law[[1L]], quantile = law[[5L]])
}

check_many_deaths <- function(scheme, skewness, kurtosis, call) {
  lives <- sum(scheme$powers[, 1L])^2 / sum(scheme$powers[, 2L])
  flaw <- if (lives < 50) {
    "They count as {signif(lives, 3)} lives with equal pensions, where 50 are needed."
  } else if (!isTRUE(abs(skewness) <= 0.4 && abs(kurtosis) <= 0.25)) {
    "Its skewness is {signif(skewness, 2)} and its excess kurtosis {signif(kurtosis, 2)}, where the
    limits are 0.4 and 0.25 in size."
  }
  if (!is.null(flaw)) {
    abort_input(c(
      "{.arg lives} are too few, or their pensions too uneven, for the law of the loss.",
      x = flaw, i = "{.fn misestimation_capital} has no such limit."
    ), "undefined", call)
  }
}

# Amounts are in units of the largest pension, so that their fourth powers stay in range.
mortality_scheme <- function(book) {
  unit <- max(book$pension)
  payments <- cbind(book$time, book$value)
  c(book[c("cell", "level", "slope", "age", "width")], list(
    unit = unit, powers = outer(book$pension / unit, 1:4, `^`),
    this_year = payments[book$time < 1, , drop = FALSE],
    later = payments[book$time >= 1, , drop = FALSE]
  ))
}

mortality_problem <- function(study, scheme, level, reserve, quantile) {
  list(study, level)
  list(
    figure = "Capital", plugin = scheme$unit * (quantile - reserve), estimators = "predictive",
    draws = c(capital = if (nrow(study$level) > 200L) 2000 else 20000, study = 100),
    paths = affordable_paths(study, scheme),
    calibrate = function(estimator, draws, seed) {
      check_result_size(draws, 4L * length(study$point), NULL)
      engine <- engine_settings("Calibrating")
      found <- mortality_predictive_cpp(study, scheme, level, draws, seed, engine)
      scheme$unit * (found - c(reserve, 0))
    },
    failures = function(rule, first, count, draws, seed) {
      if (rule == "plugin") draws <- 0L
      check_result_size(draws, 4L * length(study$point), NULL)
      engine <- engine_settings("Testing the capital")
      mortality_failures_cpp(study, scheme, level, draws, first, count, seed, engine)
    }
  )
}

# A few seconds' worth, from rough costs in microseconds of a refit and of a posterior draw.
affordable_paths <- function(study, scheme) {
  records <- length(study$cell)
  refit <- records * (0.2 + 2 * sum(is.na(study$ends))^1.5) * max(1, length(study$point) / 10)
  ages <- min(length(scheme$cell), 25 * nrow(scheme$level))
  payments <- nrow(scheme$this_year) + nrow(scheme$later)
  draw <- 0.002 * ages * payments + 0.1 * min(2 * records, 25 * nrow(study$level))
  costs <- c(plugin = refit + 8 * draw, calibrated = refit + 100 * draw + 500)
  pmin(pmax(signif(5e6 / costs, 1L), 50), 10000)
}
