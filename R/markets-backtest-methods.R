backtest_labels <- c(
  hmm = "similar day", naive = "naive", no_change = "no change", buy_and_hold = "buy and hold"
)

#' @rdname backtest_hmm
#' @param x,object A result of `backtest_hmm()`.
#' @param what `"methods"` for the comparison, or `"days"` for each day's forecast.
#' @export
as.data.frame.estrisk_backtest <- function(x, ..., what = c("methods", "days")) {
  # data.frame() passes arguments of its own, all by name.
  if (!all(nzchar(rlang::names2(list(...))))) {
    abort_input("Name the argument, as in {.code what = \"days\"}.")
  }
  x[[check_choice(what, c("methods", "days"))]]
}

#' @export
tidy.estrisk_backtest <- function(x, ...) as.data.frame(x, ...)

#' @export
summary.estrisk_backtest <- function(object, ...) object

# R's own defaults would return NULL or stop without a class.
abort_not_for_backtest <- function(object, ...) {
  abort_input(c(
    "A backtest has no single model, so this does not apply to it.",
    i = "{.code as.data.frame(x, what = \"days\")} gives each day's forecast."
  ), "undefined")
}

#' @export
coef.estrisk_backtest <- abort_not_for_backtest

#' @export
fitted.estrisk_backtest <- abort_not_for_backtest

#' @export
residuals.estrisk_backtest <- abort_not_for_backtest

#' @export
predict.estrisk_backtest <- abort_not_for_backtest

#' @export
print.estrisk_backtest <- function(x, ...) {
  rows <- x$methods
  blank <- function(values, text) ifelse(is.na(values), "", text)
  percent <- function(values, decimals) blank(values, sprintf("%.*f%%", decimals, 100 * values))
  amount <- function(values) format(values, digits = 3L, big.mark = ",", scientific = 9L)
  print_wrapped(c(describe_backtest(x), ""))
  print_columns(list(
    method = backtest_labels[rows$method], MAPE = percent(rows$mape, 3L),
    direction = percent(rows$direction, 1L), "days held" = format(rows$days_held),
    investment = amount(rows$investment), earning = amount(rows$earning),
    profit = percent(rows$profit, 1L)
  ))
  compared <- rows[!is.na(rows$excess_se), ]
  print_wrapped(c("", sprintf(
    "MAPE of %s less similar day: %+.3f points (standard error %.3f).",
    backtest_labels[compared$method], 100 * compared$excess, 100 * compared$excess_se
  ), backtest_notes(x)))
  invisible(x)
}

describe_backtest <- function(x) {
  settings <- x$settings
  dates <- x$days$time
  span <- if (!is.numeric(dates)) paste0(", ", paste(format(range(dates)), collapse = " to "))
  parameters <- c(
    fresh = "fitted afresh each day", warm = "refitted each day from the last fit",
    never = "held fixed"
  )
  within <- settings$tolerance
  if (isTRUE(settings$relative)) within <- format_percent(within, 6L)
  reach <- if (is.finite(settings$lookback)) paste("to", settings$lookback) else "or more"
  c(
    cli::pluralize("Backtest of the similar-day forecast over {length(dates)} day{?s}", span),
    cli::pluralize(
      "Model: {settings$states} state{?s}, {settings$sequences} sequence{?s} of ",
      "{settings$window} returns, {parameters[[settings$refit]]}"
    ),
    paste0(
      "Similar day: the ",
      if (settings$rule == "first") paste("first within", within) else "nearest",
      " in log-likelihood, ", settings$min_lag, " ", reach, " days back"
    )
  )
}

backtest_notes <- function(x) {
  days <- x$days
  tolerance <- x$settings$tolerance * if (isTRUE(x$settings$relative)) abs(days$loglik) else 1
  counts <- c(
    "The similar day was the day before, as in the naive rule" = sum(days$lag == 1L),
    "No window was within the tolerance, and the nearest was taken" =
      if (x$settings$rule == "first") sum(abs(days$gap) > tolerance) else 0L,
    "A state's standard deviation was at its floor" = sum(days$floored),
    "The fit stopped at the limit of iterations" = sum(!days$converged)
  )
  sprintf("%s: %d of %d days.", names(counts), counts, nrow(days))[counts > 0L]
}

#' @rdname backtest_hmm
#' @param type `"scores"` for the running error and earning of each method, or `"prices"` for the
#'   closes and their forecasts. A plot takes at most two million points.
#' @export
autoplot.estrisk_backtest <- function(object, type = c("scores", "prices"), ...) {
  check_no_dots(...)
  days <- object$days
  rows <- if (check_choice(type, c("scores", "prices")) == "scores") {
    gain <- object$settings$shares * (days$close - days$previous)
    errors <- lapply(forecast_errors(days), function(x) 100 * cumsum(x) / seq_along(x))
    earnings <- lapply(backtest_holdings(days), function(held) cumsum(gain * held))
    rbind(
      backtest_lines(days$time, errors, "MAPE so far, in per cent"),
      backtest_lines(days$time, earnings, "Earning so far")
    )
  } else {
    prices <- lapply(list(hmm = days$forecast, naive = days$naive), function(x) {
      days$previous * (1 + x)
    })
    backtest_lines(days$time, c(prices, list(close = days$close)), "Close and its forecasts")
  }
  check_plot_size(nrow(rows))
  colours <- stats::setNames(palette, levels(rows$line))
  ggplot2::ggplot(rows, ggplot2::aes(.data$time, .data$value, colour = .data$line)) +
    (if (nrow(days) > 1L) ggplot2::geom_line() else ggplot2::geom_point()) +
    ggplot2::facet_wrap("panel", scales = "free_y") +
    ggplot2::scale_colour_manual(values = colours[levels(droplevels(rows$line))]) +
    period_scale(days$time) +
    ggplot2::scale_y_continuous(labels = amount_labels) +
    ggplot2::labs(title = "Backtest of the similar-day forecast", x = NULL, y = NULL) +
    plot_theme()
}

backtest_lines <- function(time, lines, panel) {
  labels <- c(backtest_labels, close = "close")
  data.frame(
    time = rep(time, length(lines)), value = unlist(lines, use.names = FALSE),
    line = factor(rep(unname(labels[names(lines)]), each = length(time)), labels),
    panel = factor(panel)
  )
}

#' @export
plot.estrisk_backtest <- function(x, ...) draw_plot(x, ...)
