# Allocating a company's capital to its risks.

#' Allocate a company's capital to its risks
#'
#' Gives the value at risk and the expected shortfall of the total loss, and each risk's Euler
#' allocation: its mean loss when the total is in that tail. The allocations add up to the expected
#' shortfall. For the total \eqn{S = \sum_i X_i} and the level \eqn{p}, that of risk \eqn{i} is
#' \deqn{E[X_i \mid S \ge VaR_p(S)].}
#'
#' @section Estimators:
#' `"conditional"` integrates one direction of the normal and lognormal risks exactly, and covers
#' the others with 32 independent scramblings of Sobol's points, which give the error. The tails of
#' the other risks are oversampled, enough for a finite variance at any tail index over 1.02. No
#' lognormal risk falls along that direction, so negative correlations are allowed. A warning says
#' when few points reach the tail. If the company has no normal or lognormal risk, or its total all
#' but jumps at the level, a warning says so and `"plain"` is used.
#'
#' `"smc"` reaches the tail in stages, and stops exactly at the level. Independent runs give the
#' error, which leaves out a bias. That falls as `1 / particles` for splitting, and more slowly for
#' the paper's sampler. It grows with the stages and with negative correlation, and at the highest
#' levels can reach twice `mc_se`.
#' * The `"splitting"` sampler keeps the largest totals, copies them and moves each copy by a Gibbs
#'   sweep and along that direction.
#' * The `"paper"` sampler is that of Peters, Targino and Wüthrich. Each stage is drawn from kernels
#'   fitted to the last, and weighted. If the effective size falls under a half, it is resampled and
#'   moved. In the conditional form, the density is estimated from `auxiliary` posterior draws. It
#'   needs lognormal risks that are independent of all others. `vignette("peters-targino-wuthrich")`
#'   lists the repairs to the printed version. Its kernels miss rare ways into the tail, such as
#'   large claims at high levels or a risk that moves against the rest, and its errors do not show
#'   that.
#'
#' `"plain"` is brute force. Its errors allow for the estimated value at risk, and its memory
#' follows the paths in the tail, of which there may be 20 to 20 million.
#'
#' A tail index of 2 or less gives the last two estimators an infinite variance. Most runs are then
#' too low for that risk and the total, `mc_se` is too small, and a warning says so.
#'
#' @param company A result of [company_model()].
#' @param level The level, from 0.5 to 0.999999.
#' @param estimator,sampler See below.
#' @param paths The number of paths, at most a billion. `NULL` is 131,072, and
#'   for `"plain"` a million, or more at levels over 0.999. `"conditional"` rounds it up to a
#'   power of two, from 4,096.
#' @param particles For `"smc"`, the paths of one run. `NULL` makes 32 runs, or more beyond 16,384
#'   particles.
#' @param keep The share of the tail that each stage keeps. `NULL` is 0.2, or for the paper's
#'   sampler 0.5.
#' @param auxiliary The paper's *M*.
#' @inheritParams estimation_risk
#' @return A data frame with one row for each risk and a last for the total:
#'   * `risk`, its `mean`, and its `standalone` expected shortfall, which for the total is their
#'   sum;
#'   * `estimate` and `mc_se`: the allocation, or the total's expected shortfall;
#'   * `scr`: that less the mean;
#'   * `diversification`: `1 - scr / (standalone - mean)`.
#'
#'   `value_at_risk()` of it gives the total's, with its error. The attributes `estimator`, `paths`
#'   and `seed` record what was used. For `"smc"`, `stages` holds each run's stages with their
#'   `level`, `threshold` and effective sample size `ess`. It [plots][autoplot.estrisk_allocation].
#' @inherit company_model references
#' @examples
#' capital <- allocate_capital(sst_company, seed = 1)
#' capital
#' plot(capital)
#' @export
allocate_capital <- function(company, level = 0.99, estimator = c("conditional", "smc", "plain"),
                             paths = NULL, seed = NULL, sampler = c("splitting", "paper"),
                             particles = NULL, keep = NULL, auxiliary = 5) {
  call <- environment()
  check_class(company, "estrisk_company", "a result of {.fn company_model}")
  check_level(level, scalar = TRUE)
  check_each(level, level >= 0.5 && level <= 0.999999, "from 0.5 to 0.999999")
  estimator <- check_choice(estimator, c("conditional", "smc", "plain"))
  if (!is.null(paths)) check_count(paths, 100L, 1e9)
  for_smc <- intersect(c("sampler", "particles", "keep", "auxiliary"), names(match.call()))
  if (estimator != "smc" && length(for_smc) > 0L) {
    abort_input("{.arg {for_smc}} appl{?ies/y} only to {.code estimator = \"smc\"}.")
  }
  seed <- resolve_seed(seed)
  law <- law_or_total(company, call)
  if (is.numeric(law)) {
    return(data.frame(estimate = c(rep(NaN, length(company$parts)), law), mc_se = NaN))
  }
  found <- switch(estimator,
    conditional = conditional_tail(law, level, paths, seed),
    smc = smc_tail(law, level, paths, seed, sampler, particles, keep, auxiliary),
    plain = plain_tail(law, level, paths, seed)
  )
  if (is.null(found)) found <- plain_tail(law, level, if (isTRUE(paths > 1e6)) paths, seed)
  if (!is_draw(company)) warn_of_estimator(law, found, estimator)
  new_allocation(law$marginals, found, level, seed)
}
attr(allocate_capital, "simulated") <- TRUE

# Under a draw there may be no law, and then the total's expected shortfall is Inf or NaN.
law_or_total <- function(company, call) {
  if (!is_draw(company)) {
    return(company_law(company, call))
  }
  tryCatch(
    company_law(company, call),
    estrisk_error_infinite = function(error) Inf, estrisk_error_input = function(error) NaN
  )
}

warn_of_estimator <- function(law, found, asked) {
  used <- found$estimator
  if (isTRUE(found[["sparse"]])) {
    warn(c(
      "The tail rests on few paths, so {.field mc_se} may be too small, above all by risk.",
      i = "Raise {.arg paths}, or compare {.code estimator = \"smc\"}."
    ), "method")
  }
  if (used != asked) {
    warn(c(
      "The plain estimator was used, since the conditional one does not apply.",
      i = "That needs a normal or lognormal risk, and a total that does not jump at the level."
    ), "method")
  }
  index <- marginal_field(law$marginals, "index")
  heavy <- names(index)[index <= if (used == "conditional") 1.02 else 2]
  if (length(heavy) > 0L) {
    warn("An infinite variance makes mc_se too small for {.val {heavy}} and the total.", "infinite")
  }
}

# `found` has the `estimate` and `mc_se` of the value at risk, each allocation and their sum.
new_allocation <- function(marginals, found, level, seed) {
  with_total <- function(x) unname(c(x, sum(x)))
  mean <- with_total(marginal_field(marginals, "mean"))
  standalone <- with_total(vapply(marginals, function(risk) risk$shortfall(level), 1))
  estimate <- with_total(found$estimate[1L + seq_along(marginals)])
  labels <- c(names(marginals), "total")
  table <- list2DF(list(
    risk = labels, mean = mean, standalone = standalone, estimate = estimate,
    mc_se = unname(found$mc_se[-1L]), scr = estimate - mean,
    diversification = ifelse(standalone > mean, (standalone - estimate) / (standalone - mean), 0)
  ))
  structure(
    table,
    format = format_version, level = level, estimator = found$estimator, paths = found$paths,
    seed = seed, labels = labels, stages = found[["stages"]],
    value_at_risk = c(estimate = found$estimate[[1L]], mc_se = found$mc_se[[1L]]),
    class = c("estrisk_allocation", "data.frame")
  )
}

# From independent runs, one a column, of the value at risk and the allocations.
summarise_runs <- function(runs) {
  runs <- rbind(runs, colSums(runs[-1L, , drop = FALSE]))
  estimate <- rowMeans(runs)
  count <- ncol(runs)
  list(estimate = estimate, mc_se = sqrt(rowSums((runs - estimate)^2) / (count * (count - 1))))
}
