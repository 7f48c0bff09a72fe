# The hidden states over time.

#' The hidden states over time
#'
#' Infers the states behind each return, by the forward, backward and Viterbi recursions.
#'
#' @param model An [hmm_model()], or a fit from [fit_hmm()].
#' @param newdata Returns, in any form that [fit_hmm()] takes. `NULL` is a fit's own.
#' @return A data frame with a row for each return:
#'   * `sequence`, `time` (the date, or else the position) and `value`;
#'   * `state`: the likeliest path as a whole, which is Viterbi's;
#'   * `filtered1`, `filtered2`, ...: \eqn{P(S_t = i \mid X_1, \ldots, X_t)}, from the returns so
#'     far;
#'   * `smoothed1`, `smoothed2`, ...: \eqn{P(S_t = i \mid X_1, \ldots, X_T)}, from all of them.
#'
#'   `state` and the smoothed probabilities use hindsight, and so do parameters fitted to the same
#'   returns. The attribute `log_density` is the joint log-density of the path and the returns.
#' @inherit hmm_model references
#' @seealso [autoplot.estrisk_hmm()]
#' @examples
#' dax <- EuStockMarkets[, "DAX"]
#' states <- hmm_states(fit_hmm(diff(dax) / head(dax, -1)))
#' tail(states)
#' table(states$state)
#' @export
hmm_states <- function(model, newdata = NULL) {
  check_hmm(model)
  data <- hmm_data(model, newdata)
  sizes <- lengths(data$values, use.names = FALSE)
  check_result_size(sum(sizes), 4 + 2 * model$states)
  paths <- lapply(unname(data$values), hmm_viterbi_cpp, sets = model$parameters)
  probabilities <- function(kind) {
    values <- do.call(rbind, hmm_probabilities(model, data$values, kind == "smoothed"))
    stats::setNames(as.data.frame(values), paste0(kind, seq_len(model$states)))
  }
  labels <- names(data$values)
  table <- list2DF(c(
    list(
      sequence = rep(factor(labels, labels), sizes), time = hmm_times(data),
      value = unlist(data$values, use.names = FALSE), state = unlist(lapply(paths, `[[`, "path"))
    ),
    probabilities("filtered"), probabilities("smoothed")
  ))
  structure(as_table(table), log_density = sum(vapply(paths, `[[`, 1, "log_density")))
}

hmm_probabilities <- function(model, values, smoothed) {
  engine <- engine_settings()
  lapply(unname(values), function(x) hmm_probabilities_cpp(model$parameters, x, smoothed, engine))
}

# Dates if every sequence has them, and otherwise positions.
hmm_times <- function(data) {
  dated <- !any(vapply(data$dates, is.null, NA))
  if (dated) do.call(c, unname(data$dates)) else sequence(lengths(data$values))
}

# The probabilities of the states at each return, given those before it.
hmm_one_step <- function(fit) {
  do.call(rbind, lapply(hmm_probabilities(fit, fit$data$values, FALSE), function(filtered) {
    rbind(fit$initial, filtered[-nrow(filtered), , drop = FALSE] %*% fit$transition)
  }))
}

#' @export
fitted.estrisk_hmm_fit <- function(object, ...) {
  check_no_dots(...)
  drop(hmm_one_step(object) %*% object$mean)
}

#' @export
residuals.estrisk_hmm_fit <- function(object, ...) {
  check_no_dots(...)
  values <- unlist(object$data$values, use.names = FALSE)
  log_weights <- log(hmm_one_step(object))
  z <- outer(values, object$mean, "-") / rep(object$sd, each = length(values))
  # Logarithms of the smaller tail keep the score of an outlier finite.
  log_tail <- function(z) {
    terms <- log_weights + stats::pnorm(z, log.p = TRUE)
    largest <- terms[cbind(seq_along(values), max.col(terms, "first"))]
    largest + log(rowSums(exp(terms - largest)))
  }
  below <- log_tail(z)
  above <- log_tail(-z)
  ifelse(below < above, 1, -1) * stats::qnorm(pmin(below, above), log.p = TRUE)
}
