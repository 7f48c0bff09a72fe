# What an estimation risk implies: the chance of an understatement, and a capital.

#' The probability that a figure is understated
#'
#' The probability that the estimate \eqn{\hat f} falls short of the true figure \eqn{f} by the
#' fraction \eqn{b} or more: \deqn{P((\hat f - f) / |f| \le -b).}
#' Under the bootstrap and normal draws, the fit plays the truth and each draw an estimate, as in
#' Karam and Planchet. Under the posterior, the draws are the possible truths and the estimate is
#' fixed. The delta method gives \eqn{\Phi(-b |\hat f| / se)}.
#' The profile method gives the one-sided likelihood-ratio p-value of the least such truth.
#'
#' @param risk A result of [estimation_risk()].
#' @param by The relative shortfall \eqn{b}, from 0 to 1.
#' @return A numeric vector with one number for each value of the figure. It prints with its Monte
#'   Carlo error, and `as.data.frame()` gives `figure`, `estimate` and `mc_se`. Arithmetic on it
#'   gives plain numbers.
#' @references Karam, E. and Planchet, F. (2013). Estimation errors and SCR calculation. Working
#'   paper, ISFA, Université Lyon 1.
#' @examples
#' fit <- fit_vasicek(fed_yields$m3[1:320])
#' risk <- estimation_risk(fit, scr, zero_bonds(10, 0.678), seed = 1)
#' prob_understated(risk, by = 0.03)
#' @export
prob_understated <- function(risk, by = 0.03) {
  check_risk(risk)
  check_numbers(by, scalar = TRUE)
  check_each(by, by >= 0 & by <= 1, "from 0 to 1", "Write 3% as 0.03.")
  title <- paste("Probability of an understatement by", format_percent(by, 6L), "or more")
  table <- risk$summary
  if (risk$method == "profile") {
    truth <- table$estimate / ifelse(table$estimate > 0, 1 - by, 1 + by)
    score <- vapply(seq_along(truth), function(j) profile_score(risk, j, truth[[j]]), numeric(1L))
    warn_of_no_profile(score)
    return(new_estimate(stats::pnorm(-score), 0, table$figure, title))
  }
  if (is.null(risk$values)) {
    score <- ifelse(table$se > 0, -by * abs(table$estimate) / table$se, -Inf)
    return(new_estimate(stats::pnorm(score), 0, table$figure, title))
  }
  lowered <- function(truth) truth * ifelse(truth > 0, 1 - by, 1 + by)
  share <- vapply(seq_len(nrow(table)), function(j) {
    drawn <- risk$values[, j]
    own <- table$estimate[[j]]
    understated <- if (risk$method == "posterior") {
      own <= lowered(drawn) & own < drawn
    } else {
      drawn <= lowered(own) & drawn < own
    }
    mean(understated, na.rm = TRUE)
  }, numeric(1L))
  new_estimate(share, sqrt(share * (1 - share) / defined_draws(risk)), table$figure, title)
}

#' Mis-estimation capital
#'
#' The loading, as a fraction of the figure, that reaches a high quantile of the draws:
#' \deqn{(q - m) / |m|,}
#' where \eqn{q} is the `level` quantile of the draws and \eqn{m} their mean. The delta method gives
#' `qnorm(level) * se / abs(estimate)`.
#' The profile method takes its one-sided bound for \eqn{q}, and the estimate for \eqn{m}.
#' The Monte Carlo error is `NA` when too few draws lie beyond the quantile to judge it.
#'
#' This covers estimation error at `level` only if the draws stand for the possible true figures,
#' as normal and posterior draws do. Bootstrap draws are estimates, which fall short in their
#' *lower* tail, so for them the result is no capital, and a warning says so. Another says when
#' normal draws and the delta method are over 40% apart.
#'
#' @inheritParams prob_understated
#' @param level The level of the quantile.
#' @inherit prob_understated return
#' @references Richards, S. J. (2016). Mis-estimation risk: measurement and impact. *British
#'   Actuarial Journal* 21(3). \doi{10.1017/S1357321716000040}
#' @examples
#' fit <- fit_vasicek(fed_yields$m3[1:320])
#' risk <- estimation_risk(fit, scr, zero_bonds(10, 0.678), method = "normal", seed = 1)
#' misestimation_capital(risk)
#' @export
misestimation_capital <- function(risk, level = 0.995) {
  check_risk(risk)
  check_level(level, scalar = TRUE)
  title <- paste("Mis-estimation capital at", format_percent(level, 6L), "as a share of the figure")
  table <- risk$summary
  if (is.null(risk$values)) {
    score <- stats::qnorm(level)
    profiled <- risk$method == "profile"
    loading <- if (profiled) c(profile_again(risk, score)) - table$estimate else score * table$se
    if (profiled) warn_of_no_profile(loading)
    return(new_estimate(loading / abs(table$estimate), 0, table$figure, title))
  }
  if (risk$method == "bootstrap") {
    warn(c(
      "Bootstrap draws are estimates, so their upper quantile does not bound the true figure.",
      i = "For a capital, call {.fn estimation_risk} with another {.arg method}."
    ), "method")
  }
  quantile <- quantile_with_error(risk$values, level, effective_share(risk))
  centre <- table$estimate + table$bias
  ratio <- quantile$estimate / centre

  # The quantile and the mean come from the same draws, so their errors are correlated.
  beyond <- vapply(seq_len(nrow(table)), function(j) {
    drawn <- risk$values[, j]
    mean((drawn > quantile$estimate[[j]]) * (drawn - centre[[j]]), na.rm = TRUE)
  }, numeric(1L))
  covariance <- quantile$mc_se * beyond / sqrt(level * (1 - level) * defined_draws(risk))
  variance <- quantile$mc_se^2 - 2 * ratio * covariance + (ratio * table$mc_se)^2
  capital <- (quantile$estimate - centre) / abs(centre)
  mc_se <- sqrt(pmax(variance, 0)) / abs(centre)
  if (risk$method == "normal") {
    first_order <- stats::qnorm(level) * risk$first_order_se / abs(table$estimate)
    warn_of_capital(table$figure, capital, mc_se, first_order)
  }
  new_estimate(capital, mc_se, table$figure, title)
}

warn_of_capital <- function(figure, capital, mc_se, first_order) {
  i <- match(TRUE, abs(capital - first_order) > 0.4 * abs(first_order) + 2 * mc_se + 1e-9)
  if (!is.na(i)) {
    warn(c(
      "The capital for {.val {figure[[i]]}} is {format_percent(capital[[i]])}, but
      {format_percent(first_order[[i]])} to first order.",
      i = "Normal draws may be a poor guide to a weakly determined parameter."
    ), "disagreement")
  }
}

check_risk <- function(risk, call = caller_env()) {
  check_class(risk, "estrisk_risk", "a result of {.fn estimation_risk}", call = call)
}

defined_draws <- function(risk) {
  nrow(risk$values) * effective_share(risk) * (1 - unname(risk$undefined))
}
