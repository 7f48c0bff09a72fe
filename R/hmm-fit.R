# Fitting a hidden Markov model.

#' Fit a hidden Markov model
#'
#' Estimates a [Gaussian hidden Markov model][hmm_model] by maximum likelihood, with the Baum-Welch
#' (EM) algorithm. States are numbered by rising standard deviation, so state 1 is the calmest.
#' With the initial probabilities \eqn{p}, the transition matrix \eqn{A} and the diagonal matrix
#' \eqn{D_t} of the states' densities at the return \eqn{X_t}, a sequence has the likelihood
#' \deqn{L = p D_1 A D_2 \cdots A D_T 1.}
#'
#' Several sequences share the parameters, but each has its own hidden path, and the likelihood is
#' the product of theirs. They are taken to be independent. The open, high, low and close of one
#' share are not, and standard errors from them are too small. Forecasts continue the last sequence.
#'
#' @section Starts:
#' The likelihood has several maxima. The default start has equal initial probabilities, 0.9 on the
#' diagonal of the transition matrix, the sample's mean in every state, and standard deviations from
#' half to twice the sample's. Restarts are scattered by a fixed rule, so a fit needs no seed. They
#' run in parallel, unless the returns times the states exceed two million. The element `starts`
#' has the log-likelihood, iterations and status of each, and says which was `chosen`.
#'
#' @section Status:
#' A fit that is not `"regular"` gives a warning, and has no covariance matrix.
#' * *A standard deviation at its floor.* The likelihood grows without limit as a state closes in
#'   on one outlier or on repeated values, so standard deviations have a floor. In the choice
#'   between starts, each return in such a state costs `-log(min_sd)`, which is what it gains.
#' * *An empty state*, with less than half an expected visit.
#' * *Not converged* within `max_iter` iterations.
#' * *A transition probability of 0*, which means below 0.01 over the number of returns. This is
#'   common in short series and with three states or more.
#'
#' The same holds if the search stops where the likelihood has no maximum, as a large `tol` can make
#' it do, although the status is then `"regular"`.
#'
#' @section Estimation risk:
#' The default method is `"bootstrap"`, which also works on a boundary:
#' `estimation_risk(fit, coef, draws = 1000)` gives the errors of the parameters. Each simulated
#' data set is fitted once, starting near the estimate, and its states are matched to the fit's by
#' their means and standard deviations. Every draw keeps the fitted initial probabilities, and
#' infers today's state afresh from the real returns. A figure receives a model without its data,
#' so give `newdata` to [hmm_states()] or `logLik()` there.
#'
#' `vcov()` is the inverse of the observed information, given the initial probabilities. The methods
#' `"delta"` and `"normal"` use it, with logarithms of the standard deviations and of the odds of
#' moving against staying. `anova()` is refused, because the likelihood ratio between numbers of
#' states is not chi-squared: see [compare_hmm()].
#'
#' The profile and the posterior also keep the initial probabilities, and need a fit that is not on
#' a boundary. The prior is weak but proper. With \eqn{m} and \eqn{s} the mean and the standard
#' deviation of all returns, each state's mean is \eqn{N(m, (3 s)^2)}, the log of its standard
#' deviation is \eqn{N(\log s, 1.5^2)}, and each row of transitions is uniform. States can swap
#' their numbers in a draw, which changes `coef()` but no forecast.
#'
#' @param x Returns, oldest first if undated: a vector, or a matrix, data frame, `ts`, `zoo` or
#'   `xts` with a column for each sequence, or a list of these if the lengths differ. Prices,
#'   missing values and dates out of order are errors. Returns times states may be at most 100
#'   million, and each takes 16 bytes.
#' @param states The number of states, at most 20. It defaults to that of `start`, if there is one.
#' @param start An [hmm_model()] or a fit to start from. States that start exactly alike stay
#'   alike, and a probability of 0 in a model stays 0. A fit nearly always has some, so its initial
#'   probabilities are made equal, and each row of its transition matrix is moved 2% of the way to
#'   equal.
#' @param max_iter The most iterations from each start.
#' @param tol Stop when an iteration changes the log-likelihood by less than this.
#' @param restarts The number of further starts. `NULL` is 8, or none if you give `start`.
#' @param min_sd The floor, as a share of the spread of the returns. The spread is 1.4826 times the
#'   median of their non-zero distances from their median, which outliers do not inflate.
#' @param as_is Whether to model positive values as they are, even if they look like prices. Without
#'   it, a positive series is taken only if it has 30 values or more and its successive values have
#'   a correlation under about a half, as waiting times or claim amounts do.
#' @return A fit, which answers [the usual generics][estrisk_fit] and works wherever an
#'   [hmm_model()] does. `fitted()` gives each return's mean given those before it. `residuals()`
#'   gives its normal score under that forecast: if the model is right, these are independent and
#'   standard normal. Both put the sequences end to end.
#' @inherit hmm_model references
#' @seealso [predict.estrisk_hmm()], [hmm_states()], [compare_hmm()]
#' @examples
#' dax <- EuStockMarkets[, "DAX"]
#' fit <- fit_hmm(diff(dax) / head(dax, -1))
#' fit
#' fit$transition
#' estimation_risk(fit, value_at_risk, level = 0.99, draws = 200, seed = 1)
#' @export
fit_hmm <- function(x, states = 2, start = NULL, max_iter = 1000, tol = 1e-8, restarts = NULL,
                    min_sd = 0.01, as_is = FALSE) {
  check_flag(as_is)
  if (!is.null(start)) {
    check_hmm(start)
    if (missing(states)) states <- start$states
  }
  check_count(states, 1L, max_hmm_states)
  states <- as.integer(states)
  control <- hmm_control(max_iter, tol, restarts %||% if (is.null(start)) 8 else 0, min_sd)
  opening <- hmm_opening(start, states)
  data <- as_sequences(x, as_is = as_is)
  check_hmm_data(data$values, states)

  found <- hmm_fit_cpp(data$values, opening, control, engine_settings("Fitting"))
  best <- found$best
  if (!is.finite(found$log_lik[[best]])) {
    abort_input("The likelihood of {.arg x} overflows: its values differ too much in size.", "fit")
  }
  size <- sum(lengths(data$values))
  model <- new_hmm(found$sets, states, rare = 0.01 / size)
  starts <- list2DF(list(
    logLik = found$log_lik, iterations = found$iterations, status = hmm_status(model),
    chosen = seq_along(found$log_lik) == best
  ))
  model$parameters <- hmm_after(found$sets[best, , drop = FALSE], data$values)
  fit <- new_fit(
    model, hmm_estimates(model, data$values),
    working = "working", methods = c("bootstrap", "delta", "normal"),
    data = c(data, list(control = control)), log_lik = found$log_lik[[best]], nobs = size,
    class = "estrisk_hmm_fit"
  )
  fit$starts <- starts
  warn_of_hmm_status(fit$status)
  if (fit$status == "regular" && anyNA(fit$estimates$working$vcov)) {
    warn(c(
      "The search stopped at a point that is no maximum, so the fit has no standard errors.",
      i = "Lower {.arg tol}, try another {.arg start}, or fit fewer states."
    ), "convergence")
  }
  fit
}

# The start as a row of parameters, or no row for the default.
hmm_opening <- function(start, states, call = caller_env()) {
  at <- hmm_columns(states)
  if (is.null(start)) {
    return(matrix(0, 0L, max(at$flags)))
  }
  if (start$states != states) {
    abort_input("{.arg start} has {start$states} state{?s}, but {.arg states} is {states}.",
      call = call
    )
  }
  row <- start$parameters
  if (inherits(start, "estrisk_hmm_fit")) {
    row[, at$initial] <- 1 / states
    row[, at$transition] <- 0.98 * row[, at$transition] + 0.02 / states
  }
  row
}

# The parameters, with the probabilities of the state that follows the last sequence.
hmm_after <- function(parameters, values) {
  hmm_condition_cpp(parameters, values[[length(values)]], engine_settings("Filtering"))
}

warn_of_hmm_status <- function(status) {
  if (status == "regular") {
    return(invisible())
  }
  remedy <- switch(names(which(hmm_boundaries == status)),
    floor = "A state has closed in on an outlier or on repeated values. Check the data, or fit
      fewer states. If the state is real, lower {.arg min_sd}.",
    empty = "Fit fewer states, or try another {.arg start}.",
    unfinished = "Raise {.arg max_iter}, or fit fewer states.",
    zero = "For standard errors, use {.code estimation_risk(fit, coef)}."
  )
  unfinished <- status == hmm_boundaries[["unfinished"]]
  warn(c("The fit has {status}.", i = remedy), if (unfinished) "convergence" else "boundary")
}

hmm_estimates <- function(model, values) {
  at <- hmm_columns(model$states)
  natural <- coef(model)
  row <- model$parameters[1L, ]
  working <- stats::setNames(
    c(row[at$mean], log(row[at$sd]), log(row[at$moves] / row[at$stays][at$from])), names(natural)
  )
  size <- length(working)
  hessian <- if (hmm_status(model) == "regular") {
    # Central differences of the exact gradient.
    step <- 1e-5 * c(row[at$sd], rep(1, size - model$states))
    shifted <- t(working + cbind(diag(step, size), diag(-step, size)))
    engine <- engine_settings("Differentiating")
    scores <- hmm_scores_cpp(hmm_of_working(model, shifted), values, engine)
    slopes <- t(scores[, seq_len(size)] - scores[, -seq_len(size)]) / (2 * step)
    (slopes + t(slopes)) / 2
  }
  vcov <- invert_information(hessian, size)
  jacobian <- diag(c(rep(1, model$states), row[at$sd], row[at$moves]))
  moves <- -seq_len(2L * model$states)
  jacobian[moves, moves] <- jacobian[moves, moves] -
    tcrossprod(row[at$moves] * hmm_departures(at))
  list(
    natural = list(coef = natural, vcov = jacobian %*% vcov %*% t(jacobian)),
    working = list(coef = working, vcov = vcov)
  )
}

hmm_of_working <- function(model, values) {
  at <- hmm_columns(model$states)
  parameters <- model$parameters[rep(1L, nrow(values)), , drop = FALSE]
  parameters[, at$mean] <- values[, at$initial]
  parameters[, at$sd] <- exp(values[, model$states + at$initial])
  odds <- exp(values[, -seq_len(2L * model$states), drop = FALSE])
  stays <- 1 / (1 + odds %*% hmm_departures(at))
  parameters[, at$stays] <- stays
  parameters[, at$moves] <- odds * stays[, at$from]
  unless_invalid(parameters, !is.finite(rowSums(parameters)))
}

hmm_from_working <- function(fit, values, parametrisation) {
  hmm_after(hmm_of_working(fit, values), fit$data$values)
}

hmm_bootstrap <- function(fit, first, count, seed) {
  data <- fit$data
  refits <- hmm_bootstrap_cpp(
    fit$parameters, lengths(data$values), data$control, first, count, seed,
    engine_settings("Refitting")
  )
  refits[, hmm_columns(fit$states)$initial] <- rep(fit$initial, each = count)
  hmm_after(refits, data$values)
}

describe_hmm_data <- function(fit) {
  sequences <- length(fit$data$values)
  several <- if (sequences > 1L) paste(" in", format_count(sequences), "sequences")
  paste0(format_count(fit$nobs), " returns", several)
}

describe_hmm <- function(model) {
  starts <- model$starts
  gain <- starts$logLik - model$log_lik
  collapsed <- sum(gain > 1e-3 & starts$status == hmm_boundaries[["floor"]], na.rm = TRUE)
  c(describe_hmm_states(model), if (nrow(starts) > 1L) {
    paste0(
      sum(abs(gain) <= 1e-3, na.rm = TRUE), " of ", nrow(starts), " starts reached this maximum",
      if (collapsed > 0L) paste(";", collapsed, "went higher by collapsing a state")
    )
  })
}

#' @export
logLik.estrisk_hmm_fit <- function(object, newdata = NULL, ...) {
  if (!is.null(newdata)) {
    return(logLik.estrisk_hmm(object, newdata, ...))
  }
  check_no_dots(...)
  structure(object$log_lik, df = hmm_df(object$states), nobs = object$nobs, class = "logLik")
}
