# A built-in fit with some coefficients held at given values.
#
# The values tie some working parameters to the others, which stay free. The fit's `held` says how:
# which are `tied`, and the `origin` and `slopes` of the plane that touches the constraint. The core
# derives everything else from the family's likelihood.

held_record <- function() {
  list(
    working = function(fit) fit$held$working, peak = working_of,
    to_parameters = function(fit, values, parametrisation) {
      to_parameters(unheld(fit), all_working(fit, values))
    },
    log_likelihood = function(fit) held_likelihood(fit, unheld(fit)),
    log_prior = function(fit, values) {
      log_prior <- family_of(unheld(fit))$log_prior
      if (is.null(log_prior)) 0 else log_prior(unheld(fit), all_working(fit, values))
    },
    describe_model = function(model) c(describe_model(unheld(model)), describe_held(model)),
    has_bounded_region = function(fit, deviance) TRUE, lacks = held_lacks,
    draw_bootstrap = held_bootstrap, bootstrap_intervals = fit_entries()$bootstrap_intervals,
    draw_normal = NULL, draw_posterior = NULL, history = held_history,
    draw_statistics = held_statistics, refit_together = NULL,
    capital_problem = function(fit, ...) family_of(fit)$derived_capital(fit, ...),
    arguments = function(fit) {
      made <- family_of(unheld(fit))$arguments(unheld(fit))
      made$given$fixed <- fit$fixed
      made
    }
  )
}

unheld <- function(fit) `oldClass<-`(fit, setdiff(oldClass(fit), "estrisk_held"))

held_lacks <- function(model, name) {
  family <- family_of(unheld(model))
  if (name == "calibrated_capital" && is.null(family$derived_capital)) {
    "Its calibration would estimate the `fixed` parameters again."
  } else if (name == "goodness_of_fit" && is.null(family$data_log_survival)) {
    "It has no goodness-of-fit test."
  } else {
    family$lacks(model, name)
  }
}

describe_held <- function(model) {
  if (length(model[["fixed"]]) > 0L) paste("Fixed:", describe_parameters(model$fixed))
}

describe_parameters <- function(par) toString(paste(names(par), "=", signif(unlist(par))))

# Called by a `fitter` that was given `fixed`. It runs that again without, and then holds them.
fit_with_fixed <- function(fitter, fixed, call = caller_env()) {
  given <- Filter(function(name) {
    !eval(bquote(missing(.(as.symbol(name)))), call)
  }, setdiff(names(formals(fitter)), c("...", "fixed")))
  again <- call_by_names(fitter, given)
  fit <- suppressWarnings(eval(again, call), classes = "estrisk_warning_boundary")
  fixed <- check_fixed(
    fixed, stats::setNames(rep("real", length(coef(fit))), names(coef(fit))), call
  )
  if (is.null(fixed)) {
    return(eval(again, call))
  }
  working <- working_of(fit)
  if (!all(is.finite(working$coef)) || !identical(family_of(fit)$peak(fit)$coef, working$coef)) {
    abort_input(
      "{.arg fixed} needs a fit by maximum likelihood whose estimates are finite without it.",
      call = call
    )
  }
  hold_fixed(fit, fixed, call)
}

hold_fixed <- function(free_fit, fixed, call) {
  fit <- `oldClass<-`(free_fit, c("estrisk_held", oldClass(free_fit)))
  fit$fixed <- fixed
  fit$held <- tangent_plane(free_fit, fixed, call)
  fit$held$flat <- is_flat_constraint(fit)
  log_lik <- held_likelihood(fit, free_fit)
  height <- function(point) log_lik(t(point))
  found <- find_peak(height, possible_start(height, fit$held$working, call))
  whole <- working_of(free_fit)
  fit$log_lik <- fit$log_lik + found$height - log_likelihood(free_fit)(t(whole$coef))
  fit <- with_held_estimate(fit, found$point, found$factor)
  fit$status <- c(
    names(which(count_boundaries(fit) > 0)), if (is.null(found$factor)) "non-regular", "regular"
  )[[1L]]
  if (is.null(found$factor)) {
    warn("With these {.arg fixed} values the likelihood has no smooth peak, so there are no standard
      errors.", "boundary")
  }
  fit$methods <- offered_methods(fit)
  fit
}

with_held_estimate <- function(fit, point, factor) {
  vcov <- if (is.null(factor)) NA * tcrossprod(point) else tcrossprod(factor)
  fit$held$working[c("coef", "vcov", "factor")] <- list(point, vcov, covariance_factor(vcov))
  fit$parameters[] <- to_parameters(fit, t(point))
  covariance_of <- function(count, f) crossprod(slopes_at(working_of(fit), count, f))
  estimate <- coef(as_model(fit))
  natural <- covariance_of(length(estimate), function(values) {
    coef_matrix(under_draws(fit, to_parameters(fit, values)))
  })
  held <- names(estimate) %in% names(fit$fixed)
  natural[held, ] <- natural[, held] <- 0
  dimnames(natural) <- rep(list(names(estimate)), 2L)
  # The family's own functions read all its working parameters.
  whole <- fit$estimates[[fit$working]]
  whole$coef[] <- all_working(fit, t(point))
  whole$vcov[] <- covariance_of(length(whole$coef), function(values) all_working(fit, values))
  whole$factor <- NULL
  fit$estimates <- list(natural = list(coef = replace(estimate, held, fit$fixed), vcov = natural))
  fit$estimates[[fit$working]] <- whole
  fit
}

# How far the fixed coefficients are from their values, for rows of all working parameters.
fixed_gaps <- function(free_fit, fixed, values) {
  model <- under_draws(free_fit, to_parameters(free_fit, values))
  coef_matrix(model)[, names(fixed), drop = FALSE] - rep(fixed, each = nrow(values))
}

# Newton's method, in the working parameters that move the fixed coefficients most.
tangent_plane <- function(fit, fixed, call) {
  working <- working_of(fit)
  spreads <- sqrt(rowSums(search_factor(working, fit$nobs)^2))
  gaps <- function(values) fixed_gaps(fit, fixed, values)
  jacobian <- function(point) {
    steps <- diag(1e-5 * spreads, length(point))
    t(gaps(t(point + steps)) - gaps(t(point - steps))) / rep(2e-5 * spreads, each = length(fixed))
  }
  point <- working$coef
  scaled <- jacobian(point) * rep(spreads, each = length(fixed))
  tied <- if (all(is.finite(scaled))) {
    qr(scaled / sqrt(rowSums(scaled^2)), LAPACK = TRUE)$pivot[seq_along(fixed)]
  }
  for (round in seq_len(200L * !is.null(tied))) {
    slopes <- jacobian(point)
    inverse <- tryCatch(solve(slopes[, tied, drop = FALSE]), error = function(error) NULL)
    move <- if (!is.null(inverse)) c(inverse %*% c(gaps(t(point)))) / spreads[tied]
    if (length(move) == 0L || anyNA(move)) break
    point[tied] <- point[tied] - spreads[tied] * move * min(1, 2^(round / 8) / max(abs(move)))
    if (max(abs(move)) < 1e-10) {
      point[tied] <- point[tied] * (abs(point[tied]) > 1e-9 * spreads[tied])
      free <- list(coef = point[-tied], spreads = spreads[-tied])
      free[c("lower", "upper")] <- lapply(
        list(working$lower %||% -Inf, working$upper %||% Inf),
        function(end) {
          rep_len(end, length(point))[-tied]
        }
      )
      return(list(
        tied = tied, origin = point, inverse = inverse, spreads = spreads[tied],
        slopes = -inverse %*% slopes[, -tied, drop = FALSE], working = free
      ))
    }
  }
  abort_input(
    "No model of this family has {describe_parameters(fixed)}. Change {.arg fixed}.", call = call
  )
}

# Most constraints are their own plane, which then needs no correction.
is_flat_constraint <- function(fit) {
  working <- fit$held$working
  probes <- t(working$coef + working$spreads * t(spread_directions(8L, length(working$coef))))
  corrected <- all_working(fit, probes)
  fit$held$flat <- TRUE
  identical(corrected, all_working(fit, probes))
}

# Rows of all working parameters, from the free ones.
all_working <- function(fit, values) {
  held <- fit$held
  tied <- held$tied
  all <- matrix(held$origin, nrow(values), length(held$origin), byrow = TRUE)
  all[, tied] <- all[, tied] + tcrossprod(values - all[, -tied, drop = FALSE], held$slopes)
  all[, -tied] <- values
  open <- which(stats::complete.cases(all))
  for (round in if (!isTRUE(held[["flat"]])) 1:50) {
    moves <- tcrossprod(fixed_gaps(unheld(fit), fit$fixed, all[open, , drop = FALSE]), held$inverse)
    off <- which(colSums(abs(t(moves)) > 1e-9 * held$spreads) > 0)
    open <- open[off]
    if (length(open) == 0L) break
    all[open, tied] <- if (round < 50L) all[open, tied] - moves[off, ] else NaN
  }
  all
}

# The likelihood of the data of `source`, as a function of the free working parameters.
held_likelihood <- function(fit, source) {
  log_lik <- log_likelihood(source)
  working <- fit$held$working
  function(values) {
    all <- all_working(fit, values)
    inside <- stats::complete.cases(all) &
      colSums(t(values) < working$lower | t(values) > working$upper) == 0
    totals <- rep(-Inf, nrow(values))
    if (any(inside)) totals[inside] <- log_lik(all[inside, , drop = FALSE])
    replace(totals, is.na(totals), -Inf)
  }
}

# The free fit's other estimates may rule the data out once these values are imposed.
possible_start <- function(height, working, call) {
  size <- length(working$coef)
  moves <- cbind(
    0, kronecker(t(2^(0:12)), cbind(diag(working$spreads, size), -diag(working$spreads, size)))
  )
  for (j in seq_len(ncol(moves))) {
    if (is.finite(height(working$coef + moves[, j]))) {
      return(working$coef + moves[, j])
    }
  }
  abort_input("These {.arg fixed} values make the data impossible.", "fit", call)
}

# The fit with simulated data in place of its own, and the free working parameters for those.
refit_held <- function(fit, replicate, seed) {
  source <- family_of(fit)$with_simulated_data(unheld(fit), replicate_seed(seed, replicate))
  log_lik <- held_likelihood(fit, source)
  working <- working_of(fit)
  found <- reclimb(function(point) log_lik(t(point)), working$coef, working$factor)
  list(fit = `oldClass<-`(source, oldClass(fit)), point = found$point)
}

held_bootstrap <- function(fit, first, count, seed) {
  to_parameters(fit, in_parts(count, 1L, task = "Refitting", function(done, size) {
    t(refit_held(fit, first + done, seed)$point)
  }))
}

held_history <- function(fit, replicate, seed) {
  refit <- refit_held(fit, replicate, seed)
  if (!anyNA(refit$point)) with_held_estimate(refit$fit, refit$point, working_of(fit)$factor)
}

held_statistics <- function(fit, count, seed) {
  found <- in_parts(count, 1L, task = "Refitting", function(done, size) {
    refit <- held_history(fit, done, seed)
    if (is.null(refit)) {
      return(t(NaN * c(0, 0, fit$parameters)))
    }
    t(c(fit_statistics_cpp(data_log_survival(refit)), refit$parameters))
  })
  parameters <- `colnames<-`(found[, -(1:2), drop = FALSE], colnames(fit$parameters))
  list(parameters = parameters, statistics = found[, 1:2, drop = FALSE])
}
