# Choosing the number of hidden states.

#' Choose the number of hidden states
#'
#' Fits a [hidden Markov model][fit_hmm] with each number of states, to all the returns or to
#' rolling windows, and gives
#' \deqn{AIC = -2 \log L + 2k, \quad BIC = -2 \log L + k \log M,}
#' for \eqn{k = N^2 + 2N - 1} parameters with \eqn{N} states, and \eqn{M} returns in all sequences
#' together. Lower is better. One state is the plain normal law.
#'
#' Each window is fitted afresh, exactly as by [fit_hmm()], and windows run in parallel. A fit with
#' a standard deviation at its floor owes its likelihood to that floor. It is left out of the
#' choice, with a warning.
#'
#' @inheritParams fit_hmm
#' @param states The numbers of states to compare.
#' @param window The number of periods in each window, or `NULL` for all the returns at once.
#'   Windows need sequences of one length, and take their dates from the first.
#' @param step The number of periods between windows. The last one ends at the last return.
#' @param restarts The number of further starts for each fit.
#' @param object A result of `compare_hmm()`.
#' @param criterion `"BIC"` or `"AIC"`.
#' @param ... Must be empty.
#' @return A data frame with a row for each window and number of states: `end` (the window's last
#'   date or position), `states`, `df`, `logLik`, `AIC`, `BIC`, `status` as in [fit_hmm()], and
#'   `best_AIC` and `best_BIC`, which mark each window's choice. `plot()` and `autoplot()` show how
#'   far each criterion lies above that of the choice, with a gap where a fit is left out.
#' @inherit hmm_model references
#' @examples
#' dax <- EuStockMarkets[, "DAX"]
#' returns <- diff(dax) / head(dax, -1)
#' compare_hmm(returns, states = 1:3, restarts = 2)
#'
#' rolling <- compare_hmm(returns, states = 1:2, window = 500, step = 50, restarts = 2)
#' table(rolling$states[rolling$best_BIC])
#' plot(rolling)
#' @export
compare_hmm <- function(x, states = 1:4, window = NULL, step = 1, max_iter = 1000, tol = 1e-8,
                        restarts = 8, min_sd = 0.01) {
  check_numbers(states)
  check_each(states, states >= 1 & states == round(states), "whole numbers from 1 up")
  check_each(states, !duplicated(states), "free of repeats")
  check_limit(max(states), max_hmm_states, "The number of states")
  check_count(step, 1L, .Machine$integer.max)
  control <- hmm_control(max_iter, tol, restarts, min_sd)
  data <- as_sequences(x)
  check_hmm_data(data$values, max(states))
  sizes <- lengths(data$values)
  ends <- if (is.null(window)) max(sizes) else hmm_window_ends(sizes, window, step, max(states))
  size <- if (is.null(window)) sum(sizes) else as.double(window) * length(sizes)
  times <- data$dates[[which.max(sizes)]][ends] %||% ends

  table <- do.call(rbind, lapply(sort(as.integer(states)), function(count) {
    found <- hmm_best_fits(data$values, ends, window, count, control)
    df <- hmm_df(count)
    data.frame(
      end = times, states = count, df = df, logLik = found$log_lik,
      AIC = 2 * (df - found$log_lik), BIC = df * log(size) - 2 * found$log_lik,
      status = hmm_status(new_hmm(found$sets, count, rare = 0.01 / size))
    )
  }))
  failed <- unique(table$end[!is.finite(table$logLik)])
  if (length(failed) > 0L) {
    abort_input(c(
      "{.arg x} does not vary in the window that ends at {describe_places(failed, 'time')}.",
      i = "Use a longer {.arg window}, or drop that stretch."
    ), "fit")
  }
  table <- table[order(table$end, table$states), ]
  rownames(table) <- NULL
  floored <- table$status == hmm_boundaries[["floor"]]
  for (criterion in c("AIC", "BIC")) {
    scores <- matrix(ifelse(floored, Inf, table[[criterion]]), ncol = length(states), byrow = TRUE)
    best <- col(scores) == max.col(-scores, "first")
    table[[paste0("best_", criterion)]] <- c(t(best)) & !floored
  }
  warn_of_hmm_comparison(table$status)
  structure(table, class = table_class("estrisk_hmm_comparison"))
}

#' @export
tidy.estrisk_hmm_comparison <- function(x, ...) data.frame(x)

hmm_window_ends <- function(sizes, window, step, states, call = caller_env()) {
  check_count(window, 2L, .Machine$integer.max, call = call)
  if (any(sizes != sizes[[1L]])) {
    abort_input("Windows need sequences of one length, but {.arg x} has {unique(sizes)}.",
      call = call
    )
  }
  within <- paste("at most the", sizes[[1L]], "periods of the data")
  check_each(window, window <= sizes[[1L]], within, call = call)
  check_hmm_capacity(rep(window, length(sizes)), states, "window", call)
  ends <- rev(seq(sizes[[1L]], as.double(window), by = -as.double(step)))
  check_result_size(length(ends), max(hmm_columns(states)$flags), call)
  ends
}

# The parameters and log-likelihood of the best fit in each window.
hmm_best_fits <- function(values, ends, window, states, control) {
  engine <- engine_settings(cli::format_inline("Fitting {states} state{?s}"))
  if (!is.null(window)) {
    return(hmm_windows_cpp(values, ends, window, states, control, engine))
  }
  found <- hmm_fit_cpp(values, hmm_opening(NULL, states), control, engine)
  list(sets = found$sets[found$best, , drop = FALSE], log_lik = found$log_lik[[found$best]])
}

warn_of_hmm_comparison <- function(status) {
  floored <- sum(status == hmm_boundaries[["floor"]])
  unfinished <- sum(status == hmm_boundaries[["unfinished"]])
  if (floored > 0L) {
    warn(c(
      "A standard deviation is at its floor in {floored} of the {length(status)} fits.",
      i = "Those are left out of the choice. See the column {.field status}."
    ), "boundary")
  }
  if (unfinished > 0L) {
    warn(c(
      "{unfinished} of the {length(status)} fits did not converge, so their criteria are too high.",
      i = "Raise {.arg max_iter}. See the column {.field status}."
    ), "convergence")
  }
}
