# The prices that a backtest takes.

price_fields <- c("open", "high", "low", "close")

# The prices of a backtest as list(values, dates), oldest first. `values` has a column for each
# sequence, and the close is the last.
as_backtest_prices <- function(prices, sequences, call = caller_env()) {
  if (rlang::is_missing(prices)) check_numbers(prices, call = call)
  if (!is.null(sequences)) {
    check_numbers(sequences, scalar = TRUE, call = call)
    hint <- "One is the close. Four are the open, high, low and close."
    check_each(sequences, sequences %in% c(1, 4), "1 or 4", hint, call = call)
  }
  found <- find_price_fields(colnames(prices), call)
  absent <- price_fields[is.na(found)]
  sequences <- sequences %||% if (length(absent) == 0L) 4L else 1L
  if (sequences == 4L && length(absent) > 0L) {
    abort_input(c(
      "Four sequences need four columns of {.arg prices}, which lacks {.field {absent}}.",
      i = "For the close alone, set {.code sequences = 1}."
    ), call = call)
  }
  if (!"close" %in% absent) prices <- price_columns(prices, utils::tail(found, sequences))
  table <- as_dated_columns(prices, "prices", call)
  if (ncol(table$values) != sequences) {
    abort_input(c(
      "{.arg prices} must hold one series, or have a column called {.field close}.",
      i = "The columns are {.val {colnames(table$values)}}."
    ), call = call)
  }
  check_positive_prices(table$values, call)
  table
}

# The position of each field among names such as "close", "Close" or "AAPL.Close", or NA.
find_price_fields <- function(names, call) {
  adjusted <- matches(names, "adj(usted)?[._ ]")
  vapply(price_fields, FUN.VALUE = 1L, function(field) {
    found <- which(matches(names, paste0("(^|[._ ])", field, "$")))
    if (!all(adjusted[found])) found <- found[!adjusted[found]]
    if (length(found) > 1L) {
      abort_input(c(
        "{.arg prices} has more than one {field}: {.val {names[found]}}.",
        i = "Select the columns of one stock."
      ), call = call)
    }
    found[1L]
  })
}

# Some columns, with whatever dates the table has.
price_columns <- function(prices, columns) {
  if (!is.data.frame(prices)) {
    return(prices[, columns, drop = FALSE])
  }
  dated <- !vapply(prices, function(x) is.null(as_dates(x)), NA)
  # Dates that cannot be read are kept and so refused, or the order of the rows would go unchecked.
  as.data.frame(prices)[c(columns, which(dated | is_among(names(prices), "date")))]
}

check_positive_prices <- function(values, call) {
  wrong <- which(rowSums(values <= 0) > 0)
  if (length(wrong) > 0L) {
    abort_input(c(
      "{.arg prices} must be positive, but is not at {describe_places(wrong, 'row')}.",
      i = "If these are returns, turn them into prices: {.code 100 * cumprod(1 + returns)}."
    ), call = call)
  }
}

# Over a long stretch, a day's move is small beside the range that a price wanders through. For
# independent values, such as 1 + returns, its variance is twice theirs.
warn_unless_prices <- function(close) {
  if (length(close) > 50L && stats::var(diff(close)) > 1.2 * stats::var(close)) {
    warn(c(
      "{.arg prices} do not look like prices: each is hardly related to the one before.",
      i = "If these are growth factors, pass their {.fn cumprod}."
    ), "not_prices")
  }
}

simple_returns <- function(prices) {
  prices[-1L, , drop = FALSE] / prices[-nrow(prices), , drop = FALSE] - 1
}
