# The family record: all that the core knows about a kind of model.
#
# The class `estrisk_x` has the record that `x_record()` returns, a list of some of the entries
# below. A model of several classes has the entries of all of them, and the first class wins. The
# core derives each method and verb from the entries, and contract-capabilities.R refuses the rest.
#
# "Parameters" are a matrix like `model$parameters`, with one row for each set and NaN in a row
# where no model exists. "Coefficients" are what coef() shows. "Working parameters" are those in
# which a fit's estimator is nearest to normal.

# The entries that any model may have, with their defaults.
model_entries <- function() {
  list(
    # (model): the coefficients, with one row for each parameter set.
    coef_matrix = function(model) model$parameters,
    # (model, coefficients): the parameters.
    with_coefficients = replace_coefficients,
    # (model): how many parameter sets lie on each boundary of the family, by name.
    count_boundaries = function(model) numeric(),
    # (model): the lines that print() adds about whatever is not a parameter.
    describe_model = function(model) character(),
    # (model): the figures that simulate for this model, though not for all others.
    simulated_figures = function(model) list(),
    # (model, name): why this one model lacks a method or a verb that its family has, or NULL.
    lacks = function(model, name) NULL,
    # A line that each refusal adds, on what to do instead.
    advice = NULL,
    # For one outcome, (model, ..., call): the list that law-outcome.R describes.
    distribution = NULL,
    # If that has only the moments, (model, paths, seed, call): a list of samples of the outcomes.
    draw_outcomes = NULL,
    # The methods and verbs that the family has by its own means, unless `lacks` says otherwise.
    offers = character(),
    # For a single loss, (model, newdata, call): a result of new_law().
    law_of = NULL,
    # For a single loss, (model, call): the error for a figure that its law does not reach.
    abort_undefined = NULL,
    # For a single loss, (model): further plots by their `type`, as functions of (model, newdata).
    other_plots = function(model) list(),
    # For simulation_study(), (model): a list of some of these.
    # * `draw(n, seed)`: one sample. Or `draw_many(n, first, count, seed)`: those of some runs, as a
    #   list or as the columns of a matrix, which may be from the `law`.
    # * `size`: the n of a fit's data, and `only_its_size` if it can draw no other.
    # * `refit(data)`: the fit to a sample, and `own_refit` if that differs for the model's own.
    # * `in_state(data)`: the model where a sample ends, if its figures depend on that.
    # * `true_sets(parameters)`: the same for those of `refit_together`.
    # * `stand_in`: a model like its fits, which spares a trial run.
    study = NULL,
    # Its fast form for an estimator, (fit, source): NULL, or a function (first, count, with_errors)
    # that gives the `parameters` of those runs. With errors it adds their working `point`, the
    # `factor` of each covariance as a row, and `to_parameters(points)`. It may flag runs as `open`
    # for a fit of their own, make a run's fit by `fit_at(i, data)`, and `unpack(model)` a state
    # that rides with the parameters.
    refit_together = NULL,
    # The names of the entries below that work without the data, because the model holds them.
    without_data = character()
  )
}

# The entries that use a fit's data. The samplers take (fit, first, count, seed), and give the
# parameters of the replicates first, ..., first + count - 1. Each replicate must depend on its
# number and the seed alone.
fit_entries <- function() {
  list(
    # (fit): a line on the data, for print().
    describe_data = function(fit) paste(format_count(fit$nobs), "observations"),
    # (fit): the working `coef`, their `vcov` and its `factor`; see new_fit().
    working = function(fit) fit$estimates[[fit$working]],
    # (fit, values, parametrisation): the parameters, from rows of values in that parametrisation.
    to_parameters = NULL,
    # (fit): a fit whose covariance is too large to form has its own.
    standard_errors = function(fit) sqrt(diag(vcov(fit))),
    # (fit): what to do about a fit that has no covariance.
    remedy_for = default_remedy,
    # (fit, method): warns if the method suits this fit badly.
    warn_of_method = function(fit, method) NULL,

    # (model, data): the log-likelihood of `fit$data` under one parameter set, as terms or their
    # sum. It gives the profile and the posterior.
    log_density = NULL,
    # Its fast form, (fit): a function from rows of working parameters to their log-likelihoods, up
    # to a constant, with -Inf where the data are impossible.
    log_likelihood = NULL,
    # (fit): `working` at the likelihood's maximum. It is climb_to_peak for other estimators.
    peak = working_of,
    # (fit): the same fit in working parameters that suit the profile, if its own do not.
    for_profile = identity,
    # (fit, deviance): FALSE if parameters within this deviance lead on to an unbounded likelihood.
    has_bounded_region = function(fit, deviance) TRUE,
    # (fit, values): the log prior density of rows of working parameters. NULL is flat in them.
    log_prior = NULL,
    # (fit): a few words on the prior, for print().
    describe_prior = NULL,
    # (fit): what must be the same in two fits for their likelihoods to be compared.
    observed = function(fit) list(fit$data$values, fit[["threshold"]] %||% 0),
    # (larger, smaller): where the smaller fit lies in the larger: "inside", on its "edge", "none".
    nesting = function(larger, smaller) "inside",

    # A sampler of refits to simulated data, which gives the bootstrap, and (fit): its name.
    draw_bootstrap = NULL,
    describe_bootstrap = function(fit) NULL,
    # (fit): the bootstrap's intervals, the best first by inst/bench/bench-coverage.R.
    bootstrap_intervals = function(fit) c("percentile", "bias_corrected"),
    # For "studentised", a sampler that also takes a `step`. It gives the bootstrap's `parameters`,
    # and a list `moved` of the same after `step` standard errors along each uncorrelated direction
    # of each refit's own covariance.
    draw_studentised = NULL,
    # Fast samplers. The second also takes a parametrisation and the factor of its covariance.
    draw_posterior = NULL,
    draw_normal = NULL,
    # (fit, method): if the method's draws are given and not made, their `values` and the `chain` of
    # each. The sampler then gives them in order if its seed is NULL, and otherwise shuffled.
    given_draws = function(fit, method) NULL,

    # For goodness_of_fit(), (fit): each observation's fitted log probability of being exceeded, and
    # (fit, count, seed): the bootstrap's `parameters` with their two `statistics`.
    data_log_survival = NULL,
    draw_statistics = NULL,
    # For a single loss, (fit): the law of its observations, with one parameter set or one for each.
    data_law = NULL,
    # For calibrated_capital(), (fit, ..., level, call): the list that pose_capital() describes.
    capital_problem = NULL,
    # For a fit with `fixed`, (fit, seed): the fit with simulated data in place of its own, and a
    # `capital_problem` that uses only the other entries.
    with_simulated_data = function(fit, seed) {
      fit$data$values <- c(simulate(fit, seed = seed))
      fit
    },
    derived_capital = NULL,
    # For a capital that is derived, (fit, replicate, seed): the fit to the data of one replicate of
    # the bootstrap, or NULL if they have none.
    history = NULL,
    # For update(), (fit): the name of the `fitter`, and the arguments `given` that make this fit.
    # `lost` names those that the fit has not kept, and `nullable` those for which NULL is a value.
    arguments = NULL,
    # For augment(), (fit): a data frame with one row for each of fitted() and residuals().
    observations = NULL
  )
}

remembered_values <- new.env(parent = emptyenv())

family_of <- function(model) {
  remembered(base::paste(oldClass(model), collapse = " "), merge_records(oldClass(model)))
}

# `value` is evaluated only when its `key` is first asked for.
remembered <- function(key, value) {
  found <- remembered_values[[key]]
  if (is.null(found)) assign(key, value, remembered_values) else found
}

merge_records <- function(classes) {
  record <- c(model_entries(), fit_entries())
  for (class in rev(classes[startsWith(classes, "estrisk_")])) {
    maker <- get0(base::paste0(substring(class, 9L), "_record"), topenv(), inherits = FALSE)
    own <- if (!is.null(maker)) maker()
    stopifnot(names(own) %in% names(record))
    if (class == "estrisk_supplied") {
      # Estimates that came without their data cannot use what the family does with data.
      dropped <- setdiff(names(fit_entries()), record$without_data)
      record[dropped] <- fit_entries()[dropped]
    }
    record[names(own)] <- own
  }
  record
}

coef_matrix <- function(model) family_of(model)$coef_matrix(model)
with_coefficients <- function(model, values) family_of(model)$with_coefficients(model, values)
count_boundaries <- function(model) family_of(model)$count_boundaries(model)
describe_model <- function(model) family_of(model)$describe_model(model)
working_of <- function(fit) family_of(fit)$working(fit)
standard_errors <- function(fit) family_of(fit)$standard_errors(fit)

to_parameters <- function(fit, values, parametrisation = fit$working) {
  family_of(fit)$to_parameters(fit, values, parametrisation)
}

draw_bootstrap <- function(fit, ...) family_of(fit)$draw_bootstrap(fit, ...)

has_likelihood <- function(fit) {
  family <- family_of(fit)
  !is.null(family$log_likelihood %||% family$log_density)
}

log_likelihood <- function(fit) {
  fast <- family_of(fit)$log_likelihood
  if (is.null(fast)) derived_likelihood(fit) else fast(fit)
}

derived_likelihood <- function(fit) {
  log_density <- family_of(fit)$log_density
  model <- as_model(fit)
  function(values) {
    parameters <- to_parameters(fit, values)
    totals <- rep(-Inf, nrow(values))
    for (row in which(stats::complete.cases(parameters))) {
      model$parameters <- parameters[row, , drop = FALSE]
      totals[[row]] <- sum(log_density(model, fit$data))
    }
    replace(totals, is.na(totals), -Inf)
  }
}
