# The function that studies an estimator on samples from a known truth.

#' A simulation study of an estimator and its intervals
#'
#' Draws many samples from a model that is taken as the truth, fits each, and compares each fit's
#' figure with the true one. The result gives the bias, the root mean squared error (RMSE), and the
#' *coverage* of each method's interval: the share of runs in which it holds the true figure.
#'
#' The estimator need not be the truth's own, so you can study what a wrong model costs.
#'
#' @section Samples:
#' These truths can draw their own samples. Any other needs `simulate`.
#'
#' | Truth | `n` counts |
#' |---|-----|
#' | a law of losses, or of maxima | losses; for a truncated or shifted fit, the recorded ones |
#' | peaks over a threshold | all losses; those under the threshold are given its value |
#' | a fit of your own family with a `simulate` | rows, taken from the fit's data in rotation |
#' | a mortality fit | records, taken in the same way |
#' | a Vasicek, bounded or hidden Markov model | observations, monthly unless it is a fit |
#' | an asset, a law of returns, joint returns, a frequency fit | periods |
#' | a chain ladder, or extremes with covariates | only the size of the fit's own data |
#'
#' Some figures depend on where the data end: on the last interest rate, the last level of a bounded
#' process, the chances of the hidden states, or the latest diagonal of a triangle. The true figure
#' of a run is then that of the true parameters at the end of that run's data. The column `true` is
#' its mean over the runs.
#'
#' @section Failures:
#' A run fails if its fit stops with an error or its figure does not exist. It fails for one method
#' if that gives no interval, as the delta method does not on a boundary. The bias and the RMSE
#' describe the runs that have an estimate, and the coverage those that have an interval. A warning
#' of class `estrisk_warning_undefined` counts the failures. The warnings of single runs are not
#' shown.
#'
#' @section Speed:
#' The methods `"delta"` and `"none"` fit all runs together in C++, for laws of losses, extremes
#' without covariates, Vasicek models, and families of formulas. Other methods, other models and a
#' `function(data)` take one run at a time, and give the same results. They can be spread over the
#' workers of a future plan; see [engine_info()]. A run depends on the `seed` and its number alone,
#' so more runs extend fewer. Long studies show their progress, and Ctrl-C stops them.
#'
#' @param truth A model with one set of parameters, or a fit, whose estimates are taken as true.
#'   With `simulate`, it may also be the true figure itself: numbers, or a function that gives them
#'   from each run's fit. `figure` is then [coef()] if it is left out.
#' @param figure,... A figure and its further arguments, as for [estimation_risk()].
#' @param n The sample sizes, each at most 10 million. A fit's default is the size of its data.
#' @param fit The estimator. It is one of these, or a named list of them to compare on the same
#'   samples:
#'   * `NULL`: the truth's own.
#'   * A [model_family()], or the names of laws of [loss_model()].
#'   * A fit, to fit each sample in the same way. If it has a threshold, the losses under that are
#'     not recorded.
#'   * A `function(data)` that returns a fit, a model, or the estimate of the figure itself. Only a
#'     fit has intervals. The function may draw random numbers, but must not call [set.seed()].
#' @param method Methods of [estimation_risk()], or `"none"` for no intervals. `NULL` is the
#'   estimator's default.
#' @param runs The number of samples of each size, at most 10 million.
#' @param draws The number of parameter draws in each run, for the methods that draw.
#' @param interval Intervals of the bootstrap, as for [estimation_risk()]. Each gets its own rows.
#' @param simulate A `function(n)` that draws one sample with R's own generators, in place of the
#'   truth's samples. It must not call [set.seed()].
#' @inheritParams estimation_risk
#' @return A list of class `estrisk_study`, which prints and [plots][autoplot.estrisk_study].
#'   `as.data.frame()`, `summary()` and `tidy()` give a row for each value of the figure, sample
#'   size and method:
#'   * `figure`, `n` and `method`;
#'   * `true`: the true figure;
#'   * `bias`, `rmse` and `coverage`, and their Monte Carlo errors `bias_se`, `rmse_se` and
#'     `coverage_se`;
#'   * `failed`: the number of runs that failed;
#'   * `fit`: the estimator's name, if `fit` is a list.
#'
#'   `as.matrix()` gives each run's estimate, with a column for each of those rows. The element
#'   `boundary` gives the share of fits on each boundary of the estimator's family.
#' @references Morris, T. P., White, I. R. and Crowther, M. J. (2019). Using simulation studies to
#'   evaluate statistical methods. *Statistics in Medicine* 38, 2074-2102.
#' @examples
#' truth <- loss_model("gpd", scale = 1, shape = 0.3)
#' study <- simulation_study(truth, value_at_risk, 0.99,
#'   n = c(100, 400, 1600), method = "delta", seed = 1
#' )
#' study
#' plot(study)
#'
#' # A wrong family, and an estimator of your own
#' simulation_study(truth, value_at_risk, 0.99,
#'   n = 400, method = "none", runs = 500, seed = 1,
#'   fit = list(weibull = "weibull", empirical = function(x) quantile(x, 0.99))
#' )
#' @export
simulation_study <- function(truth, figure, ..., n, fit = NULL, method = NULL, runs = 1000,
                             conf = 0.95, seed = NULL, draws = 1000, interval = NULL,
                             simulate = NULL) {
  call <- environment()
  name <- if (missing(figure)) "the estimate" else figure_name(substitute(figure), figure)
  truth <- check_truth(truth, simulate, call)
  design <- study_design(truth, simulate, call)
  sizes <- check_sizes(if (!missing(n)) n, design, call)
  estimators <- study_estimators(fit, truth, call)
  check_methods(method, interval, call)
  check_count(runs, 2L, 1e7)
  check_level(conf, scalar = TRUE)
  check_count(draws, 2L, max_draws)
  seed <- resolve_seed(seed)
  model <- if (inherits(truth, "estrisk_model")) truth
  if (missing(figure) && is.null(model)) figure <- coef
  given <- check_figure(figure, model, ...names() %||% character(...length()))
  plan <- list(
    truth = truth, design = design, figure = given, arguments = list(...), name = name,
    estimators = estimators, method = unique(method), interval = unique(interval), runs = runs,
    conf = conf, draws = draws, seed = seed
  )
  own <- c(list(given, truth, simulate, ...), lapply(estimators, `[[`, "own"))
  plan$needs <- Filter(is.function, own)
  parts <- list()
  for (size in sizes) parts <- c(parts, study_at_size(plan, size, call))
  study <- new_study(parts, plan)
  warn_of_failures(study)
  study
}

check_truth <- function(truth, simulate, call) {
  if (!is.null(simulate)) check_class(simulate, "function", "a {.code function(n)}", call = call)
  if (!rlang::is_missing(truth)) {
    if (is.object(truth)) {
      if (!inherits(truth, "estrisk_model")) truth <- as_fit(truth)
    } else if (!is.null(simulate)) {
      if (!is.function(truth)) check_numbers(truth, call = call)
      return(truth)
    }
  }
  check_class(truth, "estrisk_model", "a model or a fit", call = call)
  if (nrow(truth$parameters) > 1L) {
    abort_input("{.arg truth} must have one set of parameters.", call = call)
  }
  truth
}

# The truth's entry `study`, which contract-family.R describes, with the user's samples if any.
study_design <- function(truth, simulate, call) {
  design <- own_design(truth)
  if (!is.null(simulate)) {
    draw_many <- function(n, first, count, seed) {
      withCallingHandlers(
        for_replicates(first, count, seed, function(i) simulate(n)),
        error = function(error) abort_figure("{.arg simulate} failed.", call, error)
      )
    }
    return(list(in_state = design[["in_state"]], draw_many = draw_many, is_users = TRUE))
  }
  if (is.null(design[["draw_many"]] %||% design[["draw"]])) {
    abort_input(c(
      "This {.arg truth} cannot draw samples of its own.",
      i = "Give {.arg simulate}, a {.code function(n)} that draws one."
    ), "undefined", call)
  }
  design$draw_many <- design[["draw_many"]] %||% function(n, first, count, seed) {
    lapply(first + seq_len(count) - 1, function(run) design$draw(n, replicate_seed(seed, run)))
  }
  design
}

own_design <- function(model) {
  study <- if (inherits(model, "estrisk_model")) family_of(model)$study
  if (!is.null(study)) study(model)
}

check_sizes <- function(n, design, call) {
  n <- n %||% design[["size"]]
  if (is.null(n)) abort_input("Give {.arg n}, the size of each sample.", call = call)
  check_numbers(n, call = call)
  check_each(n, n >= 1 & n == round(n), "a whole number, 1 or more", call = call)
  check_limit(max(n), 1e7, "The size of a sample", call)
  if (isTRUE(design[["only_its_size"]]) && any(n != design$size)) {
    abort_input(c(
      "This {.arg truth} draws only samples like its own data, with {.code n = {design$size}}.",
      i = "For other sizes, give {.arg simulate} and {.arg fit}."
    ), "undefined", call)
  }
  unique(as.double(n))
}

check_methods <- function(method, interval, call) {
  each_among <- function(x, choices, arg) {
    if (!is.character(x) || length(x) == 0L) check_choice(NA_character_, choices, arg, call)
    for (one in x) check_choice(one, choices, arg, call)
  }
  if (!is.null(method)) each_among(method, c(risk_methods, "none"), "method")
  if (!is.null(interval)) {
    each_among(interval, names(interval_titles), "interval")
    if (!"bootstrap" %in% method) {
      abort_input("{.arg interval} applies only to {.code method = \"bootstrap\"}.", call = call)
    }
  }
}

# A list of estimators, with names only if the user gave several. Each has a function `refit` from
# a sample to a fit. It may also have the user's `own` function, and a `stand_in` for its fits.
study_estimators <- function(fit, truth, call) {
  if (is.character(fit) && length(fit) > 1L) fit <- as.list(stats::setNames(nm = fit))
  if (!is.list(fit) || is.object(fit)) {
    return(list(study_estimator(fit, truth, call)))
  }
  if (!rlang::is_named(fit) || anyDuplicated(names(fit)) > 0L) {
    abort_input("Give each estimator in {.arg fit} a name of its own.", call = call)
  }
  lapply(fit, study_estimator, truth, call)
}

study_estimator <- function(fit, truth, call) {
  if (is.function(fit)) {
    return(list(refit = fit, own = fit))
  }
  design <- own_design(if (is.null(fit)) truth else as_estimator(fit, call))
  refit <- (if (is.null(fit)) design[["own_refit"]]) %||% design[["refit"]]
  if (is.null(refit)) {
    abort_input(c(
      "The package does not know how to fit such a model to a sample.",
      i = "Give {.arg fit} a {.code function(data)} that does."
    ), "undefined", call)
  }
  list(refit = refit, stand_in = if (!is.null(fit)) design[["stand_in"]])
}

# A model whose entry `study` fits as `fit` says.
as_estimator <- function(fit, call) UseMethod("as_estimator")

#' @export
as_estimator.default <- function(fit, call) {
  expected <- "{.code NULL}, a family, a fit or a {.code function(data)}"
  check_class(fit, "estrisk_model", expected, call = call)
  fit
}
