# The function that joins any fit to any figure.

#' The estimation risk of a figure
#'
#' How wrong may a figure be, given that the parameters behind it were estimated?
#' `estimation_risk()` recomputes the figure under other parameters that the data could have
#' given, with everything else held fixed.
#'
#' @section Methods:
#' * `"delta"`: the first-order standard error \eqn{\sqrt{g' V g}}, from the figure's gradient
#'   \eqn{g} and the covariance \eqn{V} of the estimates, with a normal interval. It draws nothing.
#'   It needs a smooth figure, and warns of one that is flat at the estimate but not nearby.
#' * `"normal"`: parameters drawn from the normal law of the estimator. The draws are centred on
#'   the estimate, so they cannot show its bias.
#' * `"bootstrap"`: data simulated from the fit and fitted again. This is the estimator's
#'   finite-sample law, bias included, if the fit is the truth. [fit_volatility()] resamples
#'   companies instead.
#' * `"profile"`: the range of the figure over all parameters whose log-likelihood is within
#'   `qchisq(conf, 1) / 2` of its maximum. It follows the skewness of the likelihood, needs no mesh
#'   and draws nothing. An end is infinite if the figure is. Ends are good to about eight digits,
#'   or six where they lie on a bound of the parameters, which also takes longer. Near such a bound
#'   the whole border of the region is surveyed. Elsewhere the search is local but for a coarse
#'   scan, which can miss one of several peaks of a figure.
#' * `"posterior"`: parameters drawn from the posterior, under the prior on the fit's help page.
#'
#' The interval of normal and posterior draws is a pair of their quantiles. If the estimate is not
#' the likelihood's maximum, as for a fit by moments, the profile interval still surrounds that
#' maximum.
#'
#' @section Curves:
#' Give a figure several levels or periods, or `newdata` with several rows, and each value gets its
#' own interval. [plot()][autoplot.estrisk_risk] then draws the estimate with its band. The time
#' grows in proportion to the number of values.
#'
#' With a function of your own, pass the levels or rows through `...` and do not write them into
#' it. The plot can then find its axis, and a profile can ask for a few values at a time, which is
#' faster.
#'
#' @section The posterior:
#' A Vasicek fit, a chain ladder and a fit of joint returns have exact posterior draws. For other
#' fits, candidates are drawn from a Student's t law around the estimate and chosen by their
#' weights, which is importance sampling. If the weights are too uneven, the sampler moves to
#' tempered sequential Monte Carlo (SMC): it turns the t law into the posterior by small steps, and
#' lets the candidates move after each. That follows a skewed or bent posterior, and takes about 20
#' times as long. Draws are made 1,000 at a time, from 2,000 values of the likelihood, after a trial
#' run of that size.
#'
#' The print names the sampler and its *effective size*: the number of independent draws that would
#' be as precise. The Monte Carlo errors allow for it, and a warning says if it is under a tenth of
#' `draws`. Both samplers start at the estimate, so they can miss a second, distant peak. If a flat
#' prior leaves the posterior improper, they describe the peak around the estimate, and warn if the
#' draws drift far from it.
#'
#' @section Bootstrap intervals:
#' `interval` changes `lower` and `upper`, and never the draws. Below, \eqn{\hat f} is the
#' estimate, \eqn{f^*} a draw, and \eqn{p} each of `(1 - conf) / 2` and `(1 + conf) / 2`.
#' * `"percentile"`: the \eqn{p} quantiles of the draws. They say where estimates fall. They are
#'   shifted by the estimator's bias, and where that is large they cover the true figure far less
#'   often than `conf`.
#' * `"bias_corrected"`: their quantiles at \eqn{\Phi(2 z + \Phi^{-1}(p))}, where \eqn{\Phi(z)} is
#'   the share of draws below the estimate, with ties counted as half. A large bias needs many
#'   draws, and the Monte Carlo error of an end is `NA` if too few lie beyond it.
#' * `"studentised"`, for [fit_vasicek()] and [fit_credit()]: \eqn{\hat f - s t}, where \eqn{s} is
#'   the first-order standard error and \eqn{t} the \eqn{1 - p} quantile of
#'   \eqn{(f^* - \hat f) / s^*}, with \eqn{s^*} from each refit's own covariance. It evaluates the
#'   figure once more for each parameter and draw. It needs a smooth figure, and an end can lie
#'   outside the figure's range, such as below 0 for a probability.
#'
#' A value that has no such interval, because it has no first-order error or all its draws lie on
#' one side, keeps its percentiles. The print says so, and the element `unadjusted` names it.
#'
#' `vignette("capital")` shows how often each method's 95% interval covers the true figure, for each
#' model. [simulation_study()] measures that for your own model and sample size.
#'
#' @section Warnings:
#' Draws on a boundary of the model are kept, and their share is reported. Where a draw matches no
#' model, or the figure does not exist, the value is missing: the summary then describes the other
#' draws, and a warning gives the share.
#'
#' With 100 draws or more, another warning says when the first-order answer is far off: the median
#' of the draws lies outside the first-order 50% interval, an end of the simulated interval lies
#' more than two first-order standard errors from the first-order end, or the two standard errors
#' differ by more than a factor of two, in each case beyond Monte Carlo error. The data then say
#' little about the figure. Rely on quantiles, not on `se`, and compare methods.
#'
#' @param fit A fit, such as one from [fit_vasicek()], or another package's; see [as_fit()].
#' @param figure A function whose first argument is a model and which returns a numeric vector,
#'   or a data frame with `estimate` and `mc_se`. Or a formula in the coefficients and `model`, such
#'   as `~ log(2) / k`. Formulas, [coef()], the package's figures and results of [as_figure()] run
#'   on all draws at once, and the package's get `seed` if they simulate. Any other function gets
#'   one model at a time, on which `coef()` and the package's figures work. If it simulates, it must
#'   fix its seed.
#' @param ... Further arguments of `figure`.
#' @param method One of the methods below. `NULL` is the default that the fit's page names, and
#'   [capabilities()] lists those that a fit has.
#' @param draws The number of parameter draws: at most 100 million, and at most 250 million values
#'   in all. If [as_fit()] was given draws, the default is to use each of them once.
#' @param conf The level of the interval.
#' @param seed A whole number, or `NULL` to take one from R's generator. See [engine_info()].
#' @param parametrisation For `"normal"`, the parametrisation in which the draws are normal. `NULL`
#'   is the one that the fit's help page recommends.
#' @param interval For `"bootstrap"`, one of the intervals below. `NULL` is the model's best if
#'   `method` is `NULL` too, and otherwise `"percentile"`. A figure that has an argument called
#'   `interval` receives this one instead.
#' @param f An argument of `figure`, like those in `...`. It is named here so that R does not take
#'   it for an abbreviation of `fit` or `figure`.
#' @return A list of class `estrisk_risk`, which [prints][print.estrisk_risk] and
#'   [plots][autoplot.estrisk_risk]. `as.data.frame()`, `summary()` and `tidy()` give one row for
#'   each value of the figure:
#'   * `figure` and `estimate`: its name, and its value under the fit;
#'   * `bias`: the mean of the draws less the estimate;
#'   * `se`: the standard deviation of the draws, or the first-order standard error;
#'   * `lower` and `upper`: the interval;
#'   * `mc_se`: the Monte Carlo error of `bias`, which more draws reduce.
#'
#'   The delta and profile methods leave `bias` and `mc_se` missing. [Other generics][estrisk_risk]
#'   give the draws, their quantiles and covariance, and intervals at other levels.
#'   The elements `method`, `interval`, `seed`, `median`, `effective_size` (of a sampled posterior),
#'   `first_order_se`, `boundary` (the share of draws on each boundary) and `undefined` (the share
#'   of missing values) can be read directly. So can `figure_mc_se`, the Monte Carlo error of a
#'   simulated figure's own `estimate`, which is no part of `se`.
#' @seealso [prob_understated()], [misestimation_capital()]
#' @references Davison, A. C. and Hinkley, D. V. (1997). *Bootstrap Methods and their Application*,
#'   chapter 5. Cambridge University Press.
#'
#'   Coles, S. (2001). *An Introduction to Statistical Modeling of Extreme Values*, section 2.6.
#'   Springer.
#'
#'   Karam, E. and Planchet, F. (2013). Estimation errors and SCR calculation. Working paper, ISFA,
#'   Université Lyon 1.
#' @examples
#' fit <- fit_vasicek(fed_yields$m3[1:320])
#' bonds <- zero_bonds(maturity = 10, price = 0.678)
#' estimation_risk(fit, scr, bonds, seed = 1)
#' estimation_risk(fit, scr, bonds, seed = 1, interval = "percentile")
#'
#' # A figure of your own: the long-run level's distance from today's rate
#' estimation_risk(fit, ~ theta - model$r0, method = "delta")
#'
#' # A curve: the 100-year sea level under a trend
#' trend <- fit_gev(port_pirie$level, location = ~year, data = port_pirie)
#' plot(estimation_risk(trend, return_level, 100, newdata = data.frame(year = 1923:2000)))
#' @export
estimation_risk <- function(fit, figure, ..., method = NULL, draws = 10000, conf = 0.95,
                            seed = NULL, parametrisation = NULL, interval = NULL, f) {
  call <- environment()
  name <- figure_name(substitute(figure), figure)
  ours <- c("estrisk_model", "estrisk_portfolio", "estrisk_backtest", "data.frame")
  if (!missing(fit) && is.object(fit) && !inherits(fit, ours)) fit <- as_fit(fit)
  check_class(fit, "estrisk_fit", "a fit, such as one from {.fn fit_vasicek}")
  figure <- check_figure(figure, fit, c(...names() %||% character(...length()), "f"[!missing(f)]))
  simulated <- is_simulated(fit, figure)
  check_unambiguous(figure, setdiff(names(sys.call()), if (simulated) "seed"))
  if ("n" %in% ...names()) check_abbreviations(figure, list(...)[["n"]])
  theirs <- figure_interval(figure, interval, given = !missing(interval))
  named <- !is.null(method)
  method <- check_choice(method %||% fit$methods[[1L]], risk_methods, "method")
  check_capability(fit, method)
  fit <- suited_to(fit, method)
  interval <- check_interval(interval, fit, method, named, taken = length(theirs) > 0L)
  if (!missing(f)) theirs <- c(theirs, figure_argument(figure, f))
  check_count(draws, 2L, max_draws)
  supplied <- supplied_draws(fit, method)
  draws <- count_of_draws(draws, supplied, given = !missing(draws))
  check_level(conf, scalar = TRUE)
  parametrisation <- check_parametrisation(parametrisation, fit, method)
  seed <- seed_if_used(seed, used = simulated || is_random(fit, method))
  given <- figure
  if (simulated) figure <- with_fixed_seed(figure, seed, fit)

  passing <- with_arguments(figure, theirs)
  prepared <- prepare_curve(fit, figure, function(model) passing(model, ...), name, call)
  along <- find_axes(fit, given, figure, c(list(...), theirs), prepared$estimate)
  slopes <- whitened_slopes(fit, prepared)
  first_order_se <- stats::setNames(sqrt(colSums(slopes^2)), names(prepared$estimate))
  result <- if (method == "delta") {
    warn_of_roughness(fit, prepared, first_order_se)
    delta_result(fit, prepared$estimate, first_order_se, conf, call)
  } else if (method == "profile") {
    arguments <- along$arguments %||% c(list(...), theirs)
    recipe <- profile_recipe(fit, given, name, arguments, seed, along$layout)
    prepared <- with_parts(prepared, fit, recipe, figure)
    c(profile_result(fit, prepared, slopes, first_order_se, conf), list(recipe = recipe))
  } else {
    check_result_size(draws, length(prepared$estimate))
    sampler <- parameter_sampler(fit, method, parametrisation, seed, interval)
    simulated_result(fit, prepared, sampler, draws, conf, Filter(is.function, list(figure, ...)))
  }
  result <- with_supplied_errors(result, fit, method, supplied)
  result$interval <- interval
  result <- adjust_interval(result, first_order_se, conf)
  result$seed <- seed
  result$bootstrap_title <- family_of(fit)$describe_bootstrap(fit)
  result$prior <- if (method == "posterior") prior_title(fit)
  result$slopes <- slopes
  result$axes <- along$axes
  result$figure_mc_se <- prepared$mc_se
  risk <- structure(
    c(list(
      format = format_version, name = name, fit_title = fit$title, fit_data = fit$data_title,
      method = method, parametrisation = parametrisation, conf = conf,
      first_order_se = first_order_se
    ), result),
    class = "estrisk_risk"
  )
  risk <- finish_risk(prepared$returned, risk)
  family_of(fit)$warn_of_method(fit, method)
  warn_of_undefined(risk)
  warn_of_disagreement(risk)
  risk
}

max_draws <- 1e8

# prepare_figure(), with what a figure of covariates needs to be fast. `all_draws` says whether it
# takes many parameter sets in one call.
prepare_curve <- function(fit, figure, bound, name, call) {
  if (answers_for_all_draws(figure, bound, as_model(fit))) attr(figure, "all_draws") <- TRUE
  prepared <- prepare_figure(fit, figure, bound, name, call)
  prepared$at <- keeping_designs(prepared$at)
  prepared$all_draws <- takes_all_draws(figure)
  prepared
}

# These generics of R take many parameter sets for some models only, so they are tried on two.
answers_for_all_draws <- function(figure, bound, model) {
  if (!identical(figure, stats::predict) && !identical(figure, stats::median)) {
    return(FALSE)
  }
  one <- quietly(bound(model))
  model$parameters <- model$parameters[c(1L, 1L), , drop = FALSE]
  two <- if (is.numeric(one)) quietly(bound(model))
  is.numeric(two) && is_near(c(two), rep(c(one), each = 2L), 1e-10)
}

# The fit, and each of its parts, in the working parameters that suit the method.
suited_to <- function(fit, method) {
  if (method != "profile") {
    return(fit)
  }
  parts <- fitted_parts(fit)
  if (is.null(parts)) {
    return(family_of(fit)$for_profile(fit))
  }
  suited <- lapply(parts, suited_to, method)
  if (identical(suited, parts)) fit else new_joint_fit(as_model(fit), suited)
}

# An unused seed is checked, but none is taken from R's generator.
seed_if_used <- function(seed, used, call = caller_env()) {
  if (used || !is.null(seed)) seed <- resolve_seed(seed, call)
  if (used) seed
}

check_unambiguous <- function(figure, given, call = caller_env()) {
  ours <- c("method", "draws", "conf", "seed", "parametrisation")
  shared <- ours[ours %in% given & ours %in% names(formals(figure))]
  if (length(shared) > 0L) {
    abort_input(c(
      "{.arg {shared}} could be meant for both {.fn estimation_risk} and the figure.",
      i = "Rename the figure's, or fix its value in a function of the model alone."
    ), call = call)
  }
}

check_parametrisation <- function(parametrisation, fit, method, call = caller_env()) {
  if (method == "normal") {
    choices <- union(if (fit$working != "working") names(fit$estimates), fit$working)
    check_choice(parametrisation %||% fit$working, choices, "parametrisation", call)
  } else if (!is.null(parametrisation)) {
    abort_input("{.arg parametrisation} applies only to {.code method = \"normal\"}.", call = call)
  }
}

risk_summary <- function(estimate, se, lower, upper, bias = NA_real_, mc_se = NA_real_) {
  columns <- list(
    figure = names(estimate), estimate = estimate, bias = bias, se = se,
    lower = lower, upper = upper, mc_se = mc_se
  )
  list2DF(lapply(columns, rep_len, length(estimate)))
}
