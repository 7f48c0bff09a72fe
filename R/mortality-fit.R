# Fitting a law of mortality to individual records.

#' Fit a law of mortality to individual records
#'
#' Estimates a [law of mortality][mortality_model] by maximum likelihood from lives that enter
#' observation at one age and leave it at another, by death or otherwise. Age is the time scale, not
#' a covariate. A life may have several records.
#'
#' With the hazard \eqn{\mu_i} of record \eqn{i}, the log-likelihood is
#' \deqn{\sum_i \left(event_i \log \mu_i(exit_i) - \int_{enter_i}^{exit_i} \mu_i(x) dx\right).}
#'
#' Covariates add to `alpha` and to `beta`, while `eps` and `rho` are common to all lives. Age and
#' covariates are centred and scaled inside, so their units do not matter. The coefficients are
#' those of age and the covariates as given.
#'
#' Gompertz's likelihood has one maximum. For the other laws the estimate is the best local maximum
#' from several starts. With under 100 deaths or so there may be a higher one at a very steep slope.
#'
#' @section Boundaries and weak parameters:
#' `eps` or `rho` may be best at `-Inf`, where the law is a simpler one. The fit then has that
#' `status` and no standard errors, and a warning names the law to fit instead. Short of that, a
#' standard error over 1 means that normal draws of the parameter reach values that the data rule
#' out. [estimation_risk()] then warns, as [misestimation_capital()] does in milder cases, and the
#' simpler law or `method = "delta"` is safer.
#'
#' @param formula `Surv(enter, exit, event) ~ terms`, with ages in years and the terms of `alpha`.
#'   `event` is 1 or `TRUE` for a death. The survival package is not needed. Without `enter`, lives
#'   are observed from birth.
#' @param data A data frame with one row for each record. Records with a missing value, and
#'   survivors whose exit is their entry, are left out with a warning.
#' @param law A law of [mortality_model()].
#' @param slope A one-sided formula for `beta`. `NULL` takes the same terms, and `~1` gives all
#'   lives one slope.
#' @param ... Must be empty.
#' @inheritParams fit_model
#' @return A fit for [reserve()][reserve.estrisk_mortality], [predict()][predict.estrisk_mortality],
#'   [plot()][autoplot.estrisk_mortality], [anova()][anova.estrisk_fit] and [the usual
#'   generics][estrisk_fit]. [estimation_risk()] has the methods `"normal"`, the default,
#'   `"delta"`, `"profile"` and `"posterior"` (but neither on a boundary; the prior is that of
#'   [capital_mortality]) and `"bootstrap"`, which refits [simulated
#'   records][simulate.estrisk_mortality]. `confint()` gives Wald intervals by default. `fitted()`
#'   gives each record's expected deaths, and `residuals()` its actual less those.
#' @seealso [exposure_ages()] for records with dates.
#' @inherit mortality_model references
#' @examples
#' fit <- fit_mortality(Surv(enter, exit, event) ~ sex, oldmort)
#' fit
#' anova(fit_mortality(Surv(enter, exit, event) ~ sex, oldmort, slope = ~1), fit)
#' @export
fit_mortality <- function(formula, data, law = "gompertz", slope = NULL, ..., fixed = NULL) {
  check_no_dots(...)
  if (!is.null(fixed)) {
    return(fit_with_fixed("fit_mortality", fixed))
  }
  call <- environment()
  check_class(formula, "formula", "a formula, such as {.code Surv(enter, exit, event) ~ sex}")
  if (length(formula) != 3L) {
    abort_input("{.arg formula} needs {.code Surv(enter, exit, event)} on its left.")
  }
  check_class(data, "data.frame", "a data frame")
  law <- check_choice(law, rownames(mortality_laws))
  usable <- usable_records(formula, slope, data, call)
  records <- usable$records
  data <- usable$data
  lives <- read_design(formula, slope, data, records[, "event"], call)
  check_limit(ncol(lives$level) + ncol(lives$slope), 500L, "The number of coefficients")
  scaled <- scale_design(lives, records, call)
  found <- climb_laws(law, scaled, lives$cell, records)
  if (!found$converged) {
    abort_input(c(
      "The {law} likelihood of these records has no maximum.",
      i = "Too few deaths bear on some parameter. Try fewer terms, or a simpler law."
    ), "fit")
  }
  data <- c(
    list(values = records, to_natural = scaled$to_natural),
    lives[c("cell", "level", "slope", "labels")],
    list(frame = kept_frame(data), response = formula[[2L]])
  )
  parameters <- natural_mortality(data, t(found$point))
  colnames(parameters) <- c(
    paste0("alpha:", colnames(lives$level)), paste0("beta:", colnames(lives$slope)), "eps", "rho"
  )
  colnames(parameters) <- sub(":(Intercept)", ":Intercept", colnames(parameters), fixed = TRUE)
  model <- new_mortality(law, parameters, lives$predictors)
  fit <- new_fit(
    model, mortality_estimates(model, found, scaled$to_natural),
    working = "working", methods = "normal", data = data, log_lik = found$value,
    nobs = nrow(records)
  )
  flag_weak_terms(fit, found$law)
}

# Orthonormal covariates and a scaled age, and the map from their coefficients to the user's.
# Age can be centred only if the level has every term of the slope.
scale_design <- function(lives, records, call) {
  whiten <- function(raw, arg) {
    if (ncol(raw) == 1L) {
      return(list(design = raw, to_natural = diag(1)))
    }
    scaled <- orthonormal_design(raw[, -1L, drop = FALSE], arg, call)
    list(design = cbind(1, scaled$design), to_natural = scaled$to_natural)
  }
  level <- whiten(lives$level, "formula")
  slope <- whiten(lives$slope, "slope")
  shared <- crossprod(level$design, slope$design) / nrow(level$design)
  nested <- max(abs(slope$design - level$design %*% shared)) < 1e-9
  ages <- records[records[, "event"] == 1, "exit"]
  centre <- if (nested) mean(ages) else 0
  unit <- max(sqrt(mean((ages - centre)^2)), 1)
  list(
    level = level$design, slope = slope$design, centre = centre, unit = unit,
    to_natural = rbind(
      cbind(level$to_natural, -centre / unit * level$to_natural %*% shared),
      cbind(matrix(0, ncol(shared), nrow(shared)), slope$to_natural / unit)
    )
  )
}

# The best fit, and the `law` that it has: this one, or one nested in it.
climb_laws <- function(law, scaled, cell, records) {
  ends <- mortality_laws[law, ]
  study <- c(scaled, list(cell = cell, values = records, ends = ends))
  found <- fit_mortality_cpp(study, gompertz_start(scaled, records), engine_settings("Fitting"))
  names(found) <- c("point", "value", "converged", "hessian")
  ends[utils::tail(found$point, 2L) == -Inf] <- -Inf
  c(found, law = rownames(mortality_laws)[apply(mortality_laws, 1L, identical, ends)])
}

# A slope of 0.1, and as many expected deaths as actual ones.
gompertz_start <- function(scaled, records) {
  grown <- function(column) sum(exp(0.1 * (records[, column] - scaled$centre)))
  level <- log(0.1 * sum(records[, "event"]) / (grown("exit") - grown("enter")))
  c(level, numeric(ncol(scaled$level) - 1L), 0.1 * scaled$unit, numeric(ncol(scaled$slope) - 1L))
}

natural_mortality <- function(data, working) {
  linear <- seq_len(ncol(data$to_natural))
  working[, linear] <- tcrossprod(working[, linear, drop = FALSE], data$to_natural)
  working
}

mortality_estimates <- function(model, found, to_natural) {
  free <- free_columns(model)
  size <- length(found$point)
  hessian <- matrix(found$hessian, size)[free, free]
  vcov <- invert_information(if (found$law == model$law) hessian, length(free))
  jacobian <- diag(length(free))
  jacobian[seq_len(size - 2L), seq_len(size - 2L)] <- to_natural
  list(
    natural = list(coef = coef(model), vcov = jacobian %*% tcrossprod(vcov, jacobian)),
    working = list(coef = stats::setNames(found$point[free], names(coef(model))), vcov = vcov)
  )
}

flag_weak_terms <- function(fit, nested) {
  if (nested != fit$law) {
    warn(c(
      "The likelihood is highest with {names(which(count_boundaries(fit) > 0))}, where the law
      is {.val {nested}}.",
      i = "For standard errors and estimation risk, fit {.code law = \"{nested}\"}."
    ), "boundary")
  }
  se <- sqrt(diag(vcov(fit)))
  fit$weak_terms <- intersect(c("eps", "rho"), names(which(se > 1)))
  fit
}

mortality_nesting <- function(larger, smaller) {
  outer <- mortality_laws[larger$law, ]
  inner <- mortality_laws[smaller$law, ]
  if (!isTRUE(all(is.na(outer) | outer == inner))) {
    return("none")
  }
  if (any(is.na(outer) & inner %in% -Inf)) "edge" else "inside"
}

mortality_from_working <- function(fit, values, parametrisation) {
  parameters <- fit$parameters[rep(1L, nrow(values)), , drop = FALSE]
  parameters[, free_columns(fit)] <- natural_mortality(fit$data, values)
  parameters
}

describe_mortality_data <- function(fit) {
  totals <- colSums(fit$data$values)
  sprintf(
    "%s records with %s deaths in %s years", format_count(fit$nobs),
    format_count(totals[["event"]]),
    format_count(totals[["exit"]] - totals[["enter"]])
  )
}

#' @export
fitted.estrisk_mortality <- function(object, ...) {
  check_capability(object, "fitted")
  check_no_dots(...)
  records <- object$data$values
  laws <- life_laws(object, object$data, object$data$cell)
  hazard_over(laws, records[, "enter"], records[, "exit"] - records[, "enter"])
}

#' @export
residuals.estrisk_mortality <- function(object, ...) {
  expected <- fitted(object, ...)
  object$data$values[, "event"] - expected
}

warn_of_weak_terms <- function(fit, method) {
  terms <- fit[["weak_terms"]]
  if (method == "normal" && length(terms) > 0L) {
    warn(c(
      "The data say little about {.field {terms}}, so normal draws reach values that they
      rule out.",
      i = "Fit a model without {cli::qty(terms)}{?it/them}, or compare {.code method = \"delta\"}."
    ), "method")
  }
}

mortality_lacks <- function(model, name) {
  if (name %in% c("profile", "posterior") && model$status != "regular") {
    mortality_remedy(model)
  } else if (name == "simulate" && !has_data(model)) {
    "It has no records to imitate."
  }
}

# Flat in exp(eps) and exp(rho), which are the last working parameters.
mortality_log_prior <- function(fit, values) {
  rowSums(values[, -seq_len(ncol(fit$data$to_natural)), drop = FALSE])
}

mortality_arguments <- function(fit) {
  side <- function(role) {
    terms <- fit$predictors[[role]]$terms
    if (!is.null(terms)) stats::formula(terms)
  }
  level <- side("level") %||% stats::as.formula("~1", globalenv())
  slope <- side("slope") %||% stats::as.formula("~1", globalenv())
  response <- fit$data[["response"]]
  list(
    fitter = "fit_mortality",
    given = list(
      formula = rlang::new_formula(response, level[[2L]], environment(level)),
      data = fit$data[["frame"]], law = fit$law,
      slope = if (!identical(slope[[2L]], level[[2L]])) slope
    ),
    lost = c(if (is.null(response)) "formula", if (is.null(fit$data[["frame"]])) "data")
  )
}
