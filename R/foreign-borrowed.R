# The methods that a translated fit gains from its data.
#
# The estimate and its covariance stay the other package's. The bootstrap, the posterior and the
# profile are those of a `twin`: our own fit of the same law to the same data. Without a twin, the
# profile is found in the other package's coefficients.

borrowed_fit <- function(fit, law, own_covariance) {
  extra <- exceedance_variances(law)
  data <- list(extra = names(extra), total = law[["tail"]]$total)
  if (own_covariance && law$is_mle) {
    data$sample <- law$sample
    data$twin <- if (is_plain_sample(law$sample)) fit_twin(fit, law)
  }
  extend_fit(fit, "estrisk_borrowed", data, extra, union(law[["methods"]], fit$methods))
}

# As in fit_pot(), how often the threshold is exceeded is an estimate too.
exceedance_variances <- function(law) {
  tail <- law[["tail"]]
  if (is.null(tail)) {
    return(numeric())
  }
  count <- length(law$sample$lower)
  extra <- c(odds = 1 / count + 1 / (tail$total - count), volume = 1 / tail$total)
  extra[c(count < tail$total, !is.null(tail$years))]
}

# NULL if we have no such fit, or if the other package stopped short of its maximum.
fit_twin <- function(fit, law) {
  free <- names(coef(fit))[fit$data$free]
  held <- vapply(fit$map$to, function(code) !any(all.vars(code) %in% free), NA)
  if (sum(!held) != length(free)) {
    return(NULL)
  }
  fixed <- if (any(held)) our_coefficients(fit)[1L, ][held]
  twin <- tryCatch(
    suppressWarnings(fit_own_law(fit$family, law$sample$lower, fixed, law[["tail"]])),
    estrisk_error = function(error) NULL
  )
  if (!is.null(twin) && twin$log_lik - fit$log_lik < 0.05) twin
}

fit_own_law <- function(family, values, fixed, tail) {
  if (!is.null(tail) || family %in% c("poisson", "negative_binomial")) {
    if (!is.null(fixed)) {
      NULL
    } else if (is.null(tail)) {
      fit_frequency(values, family = family)
    } else {
      # Only the number of the other observations matters.
      others <- rep(tail$threshold, tail$total - length(values))
      fit_pot(c(values, others), tail$threshold, tail$years)
    }
  } else if (family != "gev") {
    fit_severity(values, family, fixed = fixed)
  } else if (is.null(fixed)) {
    fit_gev(values)
  } else {
    fit_model("gev", values, fixed)
  }
}

borrowed_record <- function() {
  list(
    offers = data_verbs, lacks = borrowed_lacks, for_profile = in_twin_coordinates,
    to_parameters = borrowed_from_working, log_likelihood = borrowed_likelihood,
    peak = climb_to_peak, observed = borrowed_observed, nesting = borrowed_nesting,
    has_bounded_region = function(fit, deviance) {
      twin <- fit$data[["twin"]]
      is.null(twin) || family_of(twin)$has_bounded_region(twin, deviance)
    },
    draw_bootstrap = function(fit, ...) from_twin(fit, draw_bootstrap(fit$data$twin, ...)),
    draw_posterior = function(fit, ...) from_twin(fit, draw_posterior(fit$data$twin, ...)),
    describe_prior = function(fit) if (!is.null(fit$data[["twin"]])) prior_title(fit$data$twin)
  )
}

borrowed_lacks <- function(model, name) {
  data <- model$data
  if (!name %in% family_of(model)$offers) {
    translated_lacks(model, name)
  } else if (!name %in% c(risk_methods, "anova")) {
    "Another package made it. Fit its data with this one, such as by `fit_severity()`."
  } else if (is.null(data[["sample"]])) {
    "It is not a maximum-likelihood fit with its own covariance."
  } else if (name == "anova" && length(data$free) < length(coef(model))) {
    "Some of its coefficients are fixed, but count as estimated."
  } else if (name %in% c("bootstrap", "posterior") && is.null(data[["twin"]])) {
    why_no_twin(model)
  }
}

why_no_twin <- function(fit) {
  if (is_plain_sample(fit$data$sample)) {
    "Its estimate is short of the maximum, or this package cannot fix the same parameters."
  } else {
    "Its data are censored, truncated or weighted, so this package cannot refit them."
  }
}

# The further working parameter `name`, or 0 if the fit has none.
extra_column <- function(fit, values, name) {
  column <- match(name, fit$data$extra)
  if (is.na(column)) 0 else values[, length(fit$data$free) + column]
}

borrowed_from_working <- function(fit, values, parametrisation) {
  parameters <- from_leading_columns(fit, values)
  if (length(fit$data$extra) > 0L) {
    share <- parameters[, "probability"]
    gain <- 1 / (share + (1 - share) * exp(-extra_column(fit, values, "odds")))
    parameters[, "probability"] <- share * gain
    if ("volume" %in% fit$data$extra) {
      parameters[, "rate"] <- parameters[, "rate"] * gain * exp(extra_column(fit, values, "volume"))
    }
  }
  parameters
}

borrowed_likelihood <- function(fit) {
  model <- as_model(fit)
  function(values) {
    model$parameters <- to_parameters(fit, values)
    totals <- sample_log_lik(model, fit$data$sample) + exceedance_log_lik(fit, values)
    replace(totals, !is.finite(totals), -Inf)
  }
}

# The binomial and Poisson terms of the counts above and below a threshold.
exceedance_log_lik <- function(fit, values) {
  if (length(fit$data$extra) == 0L) {
    return(0)
  }
  share <- fit$parameters[[1L, "probability"]]
  odds <- extra_column(fit, values, "odds")
  volume <- extra_column(fit, values, "volume")
  fit$data$total * (share * odds - log1p(share * expm1(odds)) + volume - expm1(volume))
}

# The fit's parameters, from those of its twin.
from_twin <- function(fit, drawn) {
  twin <- as_model(fit$data$twin)
  twin$parameters <- drawn
  free <- fit$data$free
  values <- t(coef(fit))[rep(1L, nrow(drawn)), , drop = FALSE]
  values[, free] <- apply_map(fit$map$from[colnames(values)[free]], coef_matrix(twin))
  parameters <- with_coefficients(as_model(fit), values)
  counts <- if (inherits(fit, "estrisk_pot")) intersect(c("probability", "rate"), colnames(drawn))
  parameters[, counts] <- drawn[, counts]
  structure(parameters, posterior = attr(drawn, "posterior"))
}

# Our working parameters reach the edges of a family, which lie at infinity in other packages'.
in_twin_coordinates <- function(fit) {
  twin <- fit$data[["twin"]]
  if (!is.null(twin)) {
    fit$estimates$working <- working_of(twin)
    class(fit) <- union("estrisk_twinned", class(fit))
  }
  fit
}

twinned_record <- function() {
  list(
    to_parameters = function(fit, values, ...) from_twin(fit, to_parameters(fit$data$twin, values)),
    log_likelihood = function(fit) log_likelihood(fit$data$twin), peak = working_of
  )
}

borrowed_observed <- function(fit) {
  sample <- fit$data$sample
  list(if (is_plain_sample(sample)) sample$lower else sample, fit[["threshold"]] %||% 0)
}

borrowed_nesting <- function(larger, smaller) {
  pair <- paste(larger$family, smaller[["family"]] %||% larger$family)
  inside <- c(paste(larger$family, larger$family), paste(c("gamma", "weibull"), "exponential"))
  edge <- c("negative_binomial poisson", "lomax exponential")
  if (pair %in% inside) "inside" else if (pair %in% edge) "edge" else "none"
}
