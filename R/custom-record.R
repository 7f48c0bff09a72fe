# The record of a model whose family is in plain R: a user's own, or a built-in law without kernels.
#
# Its parameters are the family's, in their order, with those that a fit holds `fixed` among them.
# A law has the description `plain` of law-derived.R, and a fit the working `origin` of its search.

custom_record <- function() {
  list(
    coef_matrix = custom_coefficients, with_coefficients = custom_with_coefficients,
    count_boundaries = custom_boundaries, describe_model = describe_custom, lacks = custom_lacks,
    abort_undefined = abort_undefined_custom, law_of = law_of_custom,
    describe_data = describe_custom_data, study = custom_study, refit_together = custom_together,
    to_parameters = custom_from_working, log_likelihood = custom_likelihood,
    log_prior = custom_log_prior, nesting = custom_nesting, warn_of_method = warn_of_simulator,
    describe_prior = function(fit) family_prior(law_record(fit), free_parameters(fit)),
    observed = function(fit) list(custom_values(fit) %||% fit$data$rows, fit[["threshold"]] %||% 0),
    draw_bootstrap = custom_bootstrap, history = custom_history, data_law = custom_data_law,
    data_log_survival = custom_log_survival, draw_statistics = custom_statistics,
    capital_problem = derived_loss_capital, arguments = custom_arguments,
    observations = function(fit) {
      if (is.data.frame(fit$data$rows)) fit$data$rows else data.frame(x = fit$data$rows)
    }
  )
}

# A model made of others keeps their parameters without names.
custom_coefficients <- function(model) {
  `colnames<-`(model$parameters, names(law_record(model)$parameters))
}

free_parameters <- function(model) {
  setdiff(names(law_record(model)$parameters), names(model[["fixed"]]))
}

free_ranges <- function(model) law_record(model)$parameters[free_parameters(model)]

custom_with_coefficients <- function(model, values) {
  parameters <- replace_coefficients(model, values)
  free <- free_ranges(model)
  unless_invalid(parameters, outside_range(parameters[, names(free), drop = FALSE], free))
}

# A search calls this for every point, so it goes straight to each parameter's range.
custom_from_working <- function(fit, values, parametrisation) {
  ranges <- law_record(fit)$parameters
  parameters <- matrix(
    fit$parameters[1L, ], nrow(values), length(ranges), TRUE, list(NULL, names(ranges))
  )
  free <- which(!names(ranges) %in% names(fit[["fixed"]]))
  valid <- TRUE
  for (j in seq_along(free)) {
    range <- parameter_ranges[[ranges[[free[[j]]]]]]
    natural <- range$from(values[, j])
    valid <- valid & !is.na(natural) & natural > range$ends[[1L]] & natural < range$ends[[2L]]
    parameters[, free[[j]]] <- natural
  }
  parameters[!valid, ] <- NaN
  parameters
}

# A refit whose likelihood rises all the way to an end of a range stops very far from the estimate.
custom_boundaries <- function(model) {
  free <- free_ranges(model)
  values <- map_ranges(custom_coefficients(model)[, names(free), drop = FALSE], free, "to")
  far <- abs(t(values) - model[["origin"]] %||% t(values)) > 8 & free != "real"
  c(
    "at an end of a range" = sum(colSums(far) > 0, na.rm = TRUE),
    "no maximum" = sum(is.na(values[, 1L]))
  )
}

custom_nesting <- function(larger, smaller) {
  held <- smaller[["fixed"]][intersect(names(smaller[["fixed"]]), free_parameters(larger))]
  on_end <- length(held) > 0L && any(outside_range(t(held), free_ranges(larger)[names(held)]))
  if (on_end) "edge" else "inside"
}

describe_custom <- function(model) {
  c(describe_held(model), if (isTRUE(model[["truncation"]] > 0)) describe_severity(model))
}

describe_custom_data <- function(fit) {
  if (is.null(fit[["approach"]])) {
    paste(format_count(fit$nobs), "observations")
  } else {
    describe_severity_data(fit)
  }
}

# The data as one vector of numbers, or NULL if they are more than that.
custom_values <- function(fit) fit$data[["values"]]

# Whether the data are independent losses of the family's law.
is_sample_of_law <- function(fit) {
  !is.null(custom_values(fit)) && (fit[["plain"]]$density %||% "none") != "none"
}

custom_lacks <- function(model, name) {
  record <- law_record(model)
  is_law <- is_law_family(record)
  switch(name,
    bootstrap = why_no_histories(model, record),
    simulate = if (!is_law) why_no_histories(model, record),
    calibrated_capital = if (is_law) {
      why_no_histories(model, record)
    } else {
      "Its family has no `cdf` or `quantile`."
    },
    goodness_of_fit = ,
    residuals = ,
    fitted = if (!is_sample_of_law(model)) {
      "Its data are not a vector of independent losses from its family's `cdf` or `quantile`."
    },
    posterior = if (is.null(record$log_prior) && startsWith(model$status, "boundary")) {
      "Its likelihood has no peak, so a flat prior gives no posterior. Give it a `log_prior`."
    }
  )
}

why_no_histories <- function(model, record) {
  if (!has_data(model)) {
    "It has no data for its family's `simulate` to imitate."
  } else if (is.null(record$simulate) && !is_sample_of_law(model)) {
    "Its family has no `simulate`, and no `cdf` or `quantile` from which its data could be drawn."
  }
}

law_of_custom <- function(model, newdata, call) {
  law <- law_of_loss(model, newdata, call)
  law$parameters <- custom_coefficients(model)
  law$plain <- c(list(family = law_record(model)), model$plain)
  law
}

custom_data_law <- function(fit) {
  law <- law_of_custom(fit, NULL, NULL)
  law$above <- fit[["truncation"]] %||% -Inf
  law
}

custom_log_survival <- function(fit, values = custom_values(fit)) {
  law <- custom_data_law(fit)
  upper <- c(evaluate_law(law, "log_survival", values))
  # Equal values are spread evenly over the jump that the cdf has there, if it has one.
  tied <- which(law$plain$discrete | values %in% values[duplicated(values)])
  if (length(tied) > 0L) {
    x <- values[tied]
    before <- x - if (law$plain$discrete) 1 else pmax(1e-13 * abs(x), 1e-300)
    share <- stats::ave(x, match(x, x), FUN = function(own) midpoints(length(own)))
    wider <- exp(c(evaluate_law(law, "log_survival", before)))
    upper[tied] <- log(share * exp(upper[tied]) + (1 - share) * wider)
  }
  upper
}

custom_log_prior <- function(fit, values) {
  log_prior <- part_function(law_record(fit), "log_prior")
  if (is.null(log_prior)) {
    return(numeric(nrow(values)))
  }
  parameters <- custom_from_working(fit, values)
  free <- free_ranges(fit)
  slopes <- map_ranges(parameters[, names(free), drop = FALSE], free, "slope")
  densities <- try_part("log_prior", call = NULL, apply(parameters, 1L, function(set) {
    if (anyNA(set)) -Inf else sum(log_prior(as.list(set)))
  }))
  densities + rowSums(log(slopes))
}

custom_arguments <- function(fit) {
  given <- list(family = fit[["record"]] %||% fit$family, fixed = fit[["fixed"]])
  if (is.null(fit[["approach"]])) {
    list(fitter = "fit_model", given = c(given, list(data = fit$data$rows)))
  } else {
    recorded <- list(x = fit$data$rows, threshold = fit$threshold, approach = fit$approach)
    list(fitter = "fit_severity", given = c(given, recorded))
  }
}

abort_undefined_custom <- function(model, call) {
  abort_input(
    c(
      "This figure does not exist for this model.",
      i = "Its law may have no mean at all, like Cauchy's, or no loss beyond {.arg above}."
    ),
    "undefined", call
  )
}
