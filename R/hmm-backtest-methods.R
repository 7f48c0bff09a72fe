# The print and the tables of a backtest.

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

#' @export
print.estrisk_backtest <- function(x, ...) {
  rows <- x$methods
  blank <- function(values, text) ifelse(is.na(values), "", text)
  percent <- function(values, decimals) blank(values, sprintf("%.*f%%", decimals, 100 * values))
  amount <- function(values) format_plain(values, digits = 3L, big.mark = ",", scientific = 9L)
  print_wrapped(c(describe_backtest(x), ""))
  print_columns(list(
    method = backtest_labels[rows$method], MAPE = percent(rows$mape, 3L),
    direction = percent(rows$direction, 1L), "days held" = format_plain(rows$days_held),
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
  span <- if (!is.numeric(dates)) paste(format(range(dates)), collapse = " to ")
  parameters <- c(
    fresh = "fitted afresh each day", warm = "refitted each day from the last fit",
    never = "held fixed"
  )
  within <- settings$tolerance
  if (isTRUE(settings$relative)) within <- format_percent(within, 6L)
  reach <- if (is.finite(settings$lookback)) paste("to", settings$lookback) else "or more"
  c(
    toString(c(
      cli::pluralize("Backtest of the similar-day forecast over {length(dates)} day{?s}"), span
    )),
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
