# Estimates, draws and other packages' fits, as fits of this package.

#' Other packages' fits, estimates and draws, as a fit
#'
#' Lets [estimation_risk()] and the figures work on estimates that were made elsewhere: another
#' package's fit, estimates with their covariance, MCMC or bootstrap draws, or a list of independent
#' fits. `estimation_risk()` calls it by itself for another package's fit.
#'
#' Any fit works if `coef()` gives a vector and `vcov()` its covariance, S4 classes included. It has
#' the methods `"normal"`, the default, and `"delta"`, which take the parameters as
#' \eqn{N(\hat\theta, V)}. Your figure gets a model on which `coef()` gives the drawn values, with
#' the other package's names and on its scale. A draw outside a model's range has no figure, and is
#' counted. [capabilities()] lists what a fit can do.
#'
#' A covariance matrix is never repaired. One that is not symmetric, or not positive definite, is
#' refused. A parameter whose row is all 0 is held fixed. With a `vcov` of your own, a fit has only
#' those two methods. A chain ladder's errors and capital still come from its triangle, and warn
#' that they do.
#'
#' @section Other packages:
#' | Package | Fits | What they gain |
#' |---|---|---|
#' | fitdistrplus | `fitdist`, `fitdistcens` | the law, if it is listed below |
#' | flexsurv | `flexsurvreg` | the law, if it is listed below |
#' | evd | `fgev`, `fgumbel`, `fpot` | the GEV law or a [pot_model()] |
#' | ismev | `gev.fit`, `gum.fit`, `gpd.fit` | the same |
#' | extRemes | `fevd`: GEV, Gumbel, GP, Exponential | the same |
#' | stats4 | `mle` | the profile, and the posterior of a flat prior |
#' | stats, MASS | `lm`, `glm`, `glm.nb` | `predict()`, `sigma()`, the bootstrap, `anova()` |
#' | stats, survival | `nls`, `survreg` | `predict()` |
#' | coda, boot, fitdistrplus | `mcmc`, `mcmc.list`, `boot`, `bootdist` | their draws are used |
#'
#' The laws are `exp`, `gamma`, `lnorm`, `norm`, `weibull`, `weibullPH`, `llogis`, `burr`, `pareto`
#' (the Lomax), `gev` and `gumbel`. Counts of the law `pois`, or `nbinom` with `mu`, serve as the
#' frequency of a [compound_model()].
#'
#' Fixed parameters stay fixed. For `survreg`, the log of the scale joins the coefficients. For
#' `flexsurvreg`, the covariance is the inverse of the Hessian: its own `vcov()` may have been moved
#' to the nearest positive definite matrix, which can understate a reserve's error threefold.
#'
#' @section Fits of a law:
#' These have the [figures of a loss][loss_figures], at the other package's own estimate. A fit is
#' taken as a law only if that law gives its data the log-likelihood that the package reports. A
#' fit with covariates, a point process, or a density of your own under a standard name therefore
#' stays a general fit. Bayesian and L-moment fits of `fevd()` are refused.
#'
#' A maximum-likelihood fit also has the profile and `anova()`. If its data are not censored,
#' truncated or weighted, it has the bootstrap and the posterior of [fit_severity()], [fit_gev()],
#' [fit_pot()] or [fit_frequency()], except for excesses or counts with a fixed parameter. The
#' default method for evd, ismev and extRemes is `"profile"`.
#'
#' For [return_level()], a block of maxima counts as one year, and excesses have the observations a
#' year that the package was given. `fpot()` needs its `npp` for that. With `cmax = TRUE`, the
#' losses are the maxima of clusters. As in `fit_pot()`, intervals include the error in how often
#' the threshold is exceeded.
#'
#' @section Regressions:
#' In a figure, `predict()` with `newdata` uses the drawn coefficients, and `sigma()` is the drawn
#' residual scale. For a `glm` that is the root of the dispersion, or 1 if the family fixes it.
#' Under `"normal"` and `"delta"`, its log is normal and independent of the coefficients. The
#' intervals and standard errors of `predict()` itself keep the fitted scale. `newdata` may have
#' many rows: `estimation_risk(fit, predict, newdata)` gives each an interval, and plots as a curve.
#'
#' The bootstrap simulates responses at the fit's own predictors, weights and offsets, for the
#' Gaussian, Poisson, binomial, gamma and negative binomial families. A response with the weight
#' \eqn{w} is simulated as a mean of \eqn{w} observations.
#'
#' @section Draws:
#' Give draws as `x`, and their mean is the estimate. Or give them as `draws` for the estimates,
#' model or fit in `x`, whose figures then work on them. Columns are matched to the coefficients by
#' name, or by position if they have no names. Other columns are not used, but for a regression's
#' `sigma`. Rows with a missing or infinite value are left out, with a warning.
#'
#' `estimation_risk()` then uses each draw once, in order and without a seed. A smaller number of
#' `draws` takes the first ones. Monte Carlo errors allow for the correlation within each chain and
#' for chains that disagree, so keep the rows in the order of sampling. A data frame may name each
#' row's chain in a column `.chain`.
#'
#' Posterior draws are values that the truth may have. Bootstrap draws are other estimates that the
#' data could have given. [prob_understated()] and [misestimation_capital()] read the two in
#' opposite ways, so set `kind` for a matrix of refits.
#'
#' @section Several fits:
#' A named list of fits to independent data is one fit, with each method that all of them have. In
#' a figure, `model$name` is that part's model, so a figure can contrast two parts. Supplied draws
#' of a part are shuffled by the seed, and as many are used as the shortest part has.
#'
#' @param x Another package's fit, a model or fit of this one, a named vector of estimates, draws,
#'   or a named list of independent fits.
#' @param vcov The covariance of `coef(x)`, whose names are matched in any order. `NULL` is that
#'   of `draws` or else of `x`, and leaves a fit of this package as it is.
#' @param draws Draws of `coef(x)`: a matrix or data frame with a row for each, or an object of the
#'   table's last row.
#' @param kind `"posterior"` or `"bootstrap"`: what the draws are, and the name of the method that
#'   uses them. `NULL` is `"bootstrap"` for `boot` and `bootdist` objects, and else `"posterior"`.
#' @return A fit for [estimation_risk()] and [the usual generics][estrisk_fit].
#' @inherit capital_mortality references
#' @examples
#' line <- lm(dist ~ speed, cars)
#' upper_at_30 <- function(model) predict(model, data.frame(speed = 30)) + 2 * sigma(model)
#' estimation_risk(line, upper_at_30, method = "bootstrap", draws = 500, seed = 1)
#'
#' severity <- as_fit(loss_model("lognormal", 10, 2), vcov = diag(c(0.2, 0.1)^2))
#' estimation_risk(severity, value_at_risk, 0.995, method = "delta")
#'
#' # The exact posterior of an exponential scale stands in for a sampler's output
#' scales <- cbind(scale = sum(cars$dist) / rgamma(4000, 50))
#' sampled <- as_fit(fit_severity(cars$dist, "exponential"), draws = scales)
#' estimation_risk(sampled, value_at_risk, 0.99)
#'
#' both <- as_fit(list(
#'   before = fit_gev(port_pirie$level[1:32]), after = fit_gev(port_pirie$level[33:65])
#' ))
#' change <- function(model) return_level(model$after, 20) - return_level(model$before, 20)
#' estimation_risk(both, change, method = "delta")
#' @export
as_fit <- function(x, vcov = NULL, draws = NULL, kind = NULL) {
  call <- environment()
  if (missing(x)) abort_input("{.arg x} is missing, and has no default.")
  if (!is.null(kind)) kind <- check_choice(kind, c("posterior", "bootstrap"))
  if (is_list_of_fits(x)) x <- several_fits(x, call)
  if (holds_draws(x)) {
    return(fit_of_draws(x, vcov, draws, kind, call))
  }
  if (!is.null(draws)) {
    return(fit_with_draws(x, vcov, read_draws(draws, "draws", call), kind, call))
  }
  if (!is.null(kind)) abort_input("{.arg kind} describes draws, so it needs {.arg draws}.")
  if (inherits(x, "estrisk_model")) {
    return(with_covariance(x, vcov, call))
  }
  found <- read_foreign(x, call)
  foreign_fit(foreign_model(x, found), found, vcov, call)
}

with_covariance <- function(x, vcov, call) {
  if (inherits(x, "estrisk_fit")) {
    if (is.null(vcov)) {
      return(x)
    }
    fit <- new_supplied_fit(without_sigma(as_model(x)), vcov, NA_real_, NA_real_, call)
    fit$data_title <- paste0(x$data_title, ", with a covariance of your own")
    return(fit)
  }
  if (is.null(vcov)) {
    abort_input("A model has no data, so it needs a {.arg vcov} or {.arg draws}.", call = call)
  }
  check_one_set(x, call)
  new_supplied_fit(x, vcov, NA_real_, NA_real_, call)
}

check_one_set <- function(x, call) {
  if (nrow(x$parameters) > 1L) abort_input("{.arg x} must have one parameter set.", call = call)
}
