# Fitting the Bayesian chain ladder.

#' Fit the Bayesian chain ladder
#'
#' Estimates the chain-ladder factors and reserves of a triangle, with the errors of Mack, of Merz
#' and Wüthrich, and of the gamma-gamma model of Peters, Targino and Wüthrich.
#'
#' @section Model:
#' In step \eqn{j}, a cumulative amount \eqn{x} grows to a gamma variate of mean \eqn{f_j x} and
#' variance \eqn{f_j^2 \sigma_j^2 x}. The prior of \eqn{1 / f_j} is flat, which makes the posterior
#' mean of \eqn{f_j} the usual volume-weighted factor. From the \eqn{n_j} pairs of amounts \eqn{x}
#' before the step and \eqn{y} after it,
#' \deqn{\hat f_j = \frac{\sum y}{\sum x}, \qquad
#'   \hat\sigma_j^2 = \frac{\sum x (y / x - \hat f_j)^2}{(n_j - 1) \hat f_j^2}.}
#' So \eqn{\hat\sigma_j} is Mack's standard deviation over the factor. The prior of \eqn{\sigma_j}
#' is uniform from 0 to `prior_bound` times that estimate.
#'
#' Late steps have one or two link ratios, so **the Bayesian errors depend on `prior_bound`** and do
#' not settle as it grows. They are `Inf` once the prior of some \eqn{\sigma_j^2} reaches the step's
#' volume \eqn{S_j}, the sum of its \eqn{x}. A warning then gives the bound below which they are
#' finite.
#'
#' The posterior enters the errors only through the mean of
#' \eqn{\Psi_j = \sigma_j^2 / (S_j - \sigma_j^2)}, which quadrature finds to about nine digits.
#' `"metropolis"` takes it from the paper's chain instead: proposals are normal, with ten times the
#' prior's width and truncated to it, the first fifth is discarded, and every tenth draw is kept.
#' Simulation and [estimation_risk()] do not use that chain.
#'
#' @section Awkward triangles:
#' | Case | Rule | Warns |
#' |---|---|---|
#' | More rows than columns, or fewer | Each origin develops from its own latest cell. | no |
#' | Two origins of one age | Both take that step next. | no |
#' | A dated origin that stops before the latest diagonal | It develops from there. | yes |
#' | A negative increment | It is used as it is. | no |
#' | Cells missing before an origin's first | They give no link ratio. | no |
#' | A gap inside an origin | The link ratios into and out of it are left out. | yes |
#' | A cumulative amount of 0 or less | The same, since the gamma law excludes it. | yes |
#' | An open origin whose latest amount is 0 | Its reserve is 0. | yes |
#' | An open origin whose latest amount is negative | It is an error. | |
#' | Equal link ratios, as with no development | The step is certain: \eqn{\sigma_j = 0}. | yes |
#' | One link ratio | Mack's rule extrapolates from the two steps before. | unless last |
#' | One link ratio, and one step before | It takes that step's standard deviation. | yes |
#' | One link ratio, and no step before | It is an error. | |
#' | No link ratio in the last steps | Their factors are 1, with no error. | yes |
#' | No link ratio in an earlier step | It is an error. | |
#' | No open origin | The reserve is 0. | yes |
#'
#' A step that no open amount has still to take changes no figure, and raises no condition. If it
#' lacks the data, its factor shows as 1 and its \eqn{\sigma_j} as 0. There is no tail factor and no
#' discounting. The warnings have the class `estrisk_warning_triangle`, and the one on infinite
#' errors `estrisk_warning_infinite`.
#'
#' @section Estimation risk:
#' The coefficients are the factors. The methods of [estimation_risk()] are:
#' * `"posterior"`, the default, which draws each \eqn{\sigma_j} and then \eqn{f_j};
#' * `"bootstrap"`, which refits the triangles of [simulate()][simulate.estrisk_chain_ladder] and
#'   applies each refit to the observed latest amounts. In a very volatile triangle, simulated
#'   amounts can fall to 0 and leave a step with no estimate. Such a draw is missing;
#' * `"delta"` and `"normal"`, which vary only the logs of the factors, by Mack's variances. For the
#'   reserve, `"delta"` gives Mack's parameter error;
#' * `"profile"`, which also varies only the factors, with each \eqn{\sigma_j} at its estimate.
#'
#' These leave out the randomness of future payments, which [reserve_se()] includes.
#'
#' @param triangle Anything that [as_triangle()] takes.
#' @param prior_bound The upper end of the prior of each \eqn{\sigma_j}, as a multiple of its
#'   estimate: from 0.001 to a million. `NULL` fixes it at the estimate, as in empirical Bayes.
#' @param ... Passed to [as_triangle()], such as `development_period`.
#' @param estimator How to find the posterior means.
#' @param draws,seed For `"metropolis"`, the number of draws to keep for each step, and the seed.
#' @return A fit of class `estrisk_chain_ladder`, for [reserve()], [reserve_se()],
#'   [value_at_risk()][value_at_risk.estrisk_chain_ladder],
#'   [tables][tidy.estrisk_chain_ladder_fit], [plots][autoplot.estrisk_chain_ladder] and
#'   [the usual generics][estrisk_fit]. Its `status` is `"regular"`, `"infinite msep"` or
#'   `"certain step"`. Its `calendar` has the `origin` and `development` periods in months, and the
#'   `valuation` date. `logLik()` is that of the uncertain steps at Mack's estimates.
#' @references
#' Mack, T. (1993). Distribution-free calculation of the standard error of chain ladder reserve
#' estimates. *ASTIN Bulletin* 23, 213-225.
#'
#' Merz, M. and Wüthrich, M. V. (2008). Modelling the claims development result for solvency
#' purposes. *CAS E-Forum*, Fall.
#'
#' Peters, G. W., Targino, R. S. and Wüthrich, M. V. (2017). Bayesian modelling, Monte Carlo
#' sampling and capital allocation of insurance risks. *Risks* 5, 53.
#' @examples
#' fit <- fit_chain_ladder(triangles$MW2008)
#' fit
#' estimation_risk(fit, reserve, seed = 1)
#' @export
fit_chain_ladder <- function(triangle, prior_bound = 5, ...,
                             estimator = c("quadrature", "metropolis"), draws = 1000, seed = NULL) {
  call <- environment()
  cells <- unclass(build_triangle(triangle, ..., arg = "triangle", call = call))
  if (!is.null(prior_bound)) {
    check_numbers(prior_bound, scalar = TRUE)
    check_each(prior_bound, prior_bound >= 1e-3 && prior_bound <= 1e6, "from 0.001 to a million")
  }
  estimator <- check_choice(estimator, c("quadrature", "metropolis"))
  model <- new_chain_ladder(cells, prior_bound)
  check_development(model, call)
  if (estimator == "metropolis") {
    model <- with_chains(model, draws, seed, call)
  } else if (!missing(draws) || !is.null(seed)) {
    abort_input("{.arg draws} and {.arg seed} apply only to {.code estimator = \"metropolis\"}.")
  }
  steps <- model$steps
  fit <- new_fit(
    model, factor_estimates(model),
    working = "working", methods = c("posterior", "bootstrap", "delta", "normal"),
    data = list(values = cells), log_lik = sum(steps$log_lik), nobs = sum(steps$links),
    class = "estrisk_chain_ladder_fit"
  )
  warn_of_cells(model)
  warn_of_calendar(model)
  warn_of_steps(model)
  warn_of_infinite_msep(model)
  fit
}

# A parameter set holds the factors, the sigmas and the Psis of the steps. Psi is its posterior mean
# everywhere but in a posterior draw, so one formula gives both eq. 44 and eq. 45.
new_chain_ladder <- function(cells, prior_bound) {
  table <- chain_ladder_cpp(cells, as.double(prior_bound))
  fields <- c("links", "volume", "factor", "sigma", "known", "posterior_sigma", "psi", "log_lik")
  steps <- lapply(stats::setNames(seq_along(fields), fields), function(j) table[, j])
  ages <- latest_ages(cells)
  latest <- cells[latest_places(cells, ages)]
  # What takes each step next, and whether anything takes it at all.
  steps$due <- vapply(seq_len(nrow(table)), function(j) sum(latest[ages == j]), 1)
  steps$needed <- cumsum(steps$due) > 0
  new_model(
    "estrisk_chain_ladder", "Bayesian chain ladder", t(c(steps$factor, steps$sigma, steps$psi)),
    triangle = cells, prior_bound = as.double(prior_bound), steps = steps, ages = ages,
    latest = latest, calendar = triangle_calendar(cells, ages = ages)
  )
}

# A fit that an earlier version saved has no calendar.
calendar_of <- function(model) model[["calendar"]] %||% triangle_calendar(model$triangle)

year_of <- function(model) ages_in_year(calendar_of(model))

# Whether some amount takes each step within the next year.
taken_next_year <- function(model) {
  open <- c(0, cumsum(model$steps$due > 0))
  steps <- seq_along(model$steps$due)
  open[steps + 1L] > open[steps + 1L - year_of(model)]
}

step_labels <- function(model) {
  ages <- colnames(model$triangle)
  paste0(ages[-length(ages)], "-", ages[-1L])
}

parameter_block <- function(model, block) {
  count <- length(model$steps$due)
  first <- (match(block, c("factor", "sigma", "psi")) - 1L) * count
  model$parameters[, first + seq_len(count), drop = FALSE]
}

# A certain factor has no variance, so it is no working parameter.
factor_estimates <- function(model) {
  steps <- model$steps
  free <- steps$sigma > 0
  relative <- numeric(length(free))
  relative[free] <- steps$sigma[free]^2 / steps$volume[free]
  factors <- coef(model)
  list(
    natural = list(coef = factors, vcov = diag(relative * steps$factor^2, length(free))),
    working = list(coef = log(factors[free]), vcov = diag(relative[free], sum(free)))
  )
}

chain_ladder_coefficients <- function(model) {
  `colnames<-`(parameter_block(model, "factor"), paste0("f", seq_along(model$steps$due)))
}

chain_ladder_boundaries <- function(model) {
  sets_with <- function(flags) {
    sum(rowSums(flags[, model$steps$needed, drop = FALSE]) > 0, na.rm = TRUE)
  }
  c(
    "infinite msep" = sets_with(parameter_block(model, "psi") == Inf),
    "certain step" = sets_with(parameter_block(model, "sigma") == 0)
  )
}

describe_chain_ladder_data <- function(fit) {
  sprintf("%d origins and %d development periods", nrow(fit$triangle), ncol(fit$triangle))
}

describe_chain_ladder <- function(model) {
  steps <- max(year_of(model))
  year <- if (steps > 1L) paste("One year is", steps, "development periods.")
  c(paste(c(describe_calendar(calendar_of(model)), year), collapse = " "), describe_prior(model))
}

describe_prior <- function(model) {
  if (length(model$prior_bound) == 0L) {
    return("Each sigma is fixed at its estimate.")
  }
  paste(
    "Each sigma has a uniform prior up to", as_label(signif(model$prior_bound, 7L)),
    "times its estimate."
  )
}

chain_ladder_from_working <- function(fit, values, parametrisation) {
  parameters <- fit$parameters[rep(1L, nrow(values)), , drop = FALSE]
  parameters[, which(fit$steps$sigma > 0)] <- exp(values)
  parameters
}

chain_ladder_posterior <- function(fit, first, count, seed) {
  chain_ladder_posterior_cpp(
    fit$triangle, fit$prior_bound, first, count, seed, engine_settings("Drawing")
  )
}

chain_ladder_bootstrap <- function(fit, first, count, seed) {
  chain_ladder_bootstrap_cpp(
    fit$triangle, fit$steps$factor, fit$steps$sigma, fit$prior_bound, first, count, seed,
    engine_settings("Refitting")
  )
}
