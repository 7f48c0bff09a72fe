# The maxima of calendar blocks.

calendar_blocks <- c(year = 1, quarter = 4, month = 12)
blocks_in_year <- c(calendar_blocks, "half-year" = 2, week = 52, day = 365)

#' The largest loss of each year, quarter or month
#'
#' Takes \eqn{M = \max(X_1, \ldots, X_n)} of the \eqn{n} losses in each calendar block.
#'
#' @param x Dated losses: a data frame with one column of dates and one of numbers, or a `zoo`,
#'   `xts` or `ts` series. Dates may be uneven, repeated and in any order.
#' @param block The calendar period.
#' @param partial What to do with a block of which less than three quarters was observed. Its
#'   maximum is too low, so `"drop"` leaves it out, with a warning. A stretch counts as unobserved
#'   if it has no date, and is over ten times as long as the usual gap between dates. For dates that
#'   are evenly spaced, one absent date is enough.
#' @param start_month The month in which a year starts, such as 10 for a year from October.
#' @return A data frame for [fit_gev()], with the `start` of each block, that `time` in years, the
#'   `maximum`, the `count` of losses and the `block`. A block without a loss has no row, and a
#'   warning names it.
#' @inherit fit_gev references
#' @examples
#' block_maxima(danish_fire)
#' @export
block_maxima <- function(x, block = c("year", "quarter", "month"), partial = c("drop", "keep"),
                         start_month = 1) {
  block <- check_choice(block, names(calendar_blocks))
  as_table(maxima_of(as_dated(x), block, block_calendar(partial, start_month), environment()))
}

block_calendar <- function(partial, start_month, call = caller_env()) {
  check_count(start_month, 1L, 12L, call = call)
  list(partial = check_choice(partial, c("drop", "keep"), call = call), offset = start_month - 1)
}

# The block of maxima that are given one by one.
block_of_dates <- function(x, call = caller_env()) {
  named <- if (!is.object(x)) count_periods(names(x))
  time <- if (is.null(named)) split_dated(x, "x", call)$time else named$month / 12
  step <- if (length(time) > 1L && !is_counter(time)) stats::median(diff(sort(in_years(time))))
  block <- names(which(abs(log(blocks_in_year * max(step, 0))) < 0.1))
  # Trading days are mostly a day apart, but there are far fewer than 365 of them.
  if (identical(block, "day") && diff(range(in_years(time))) > 1.1 * step * length(time)) {
    block <- NULL
  }
  # The dates on which yearly maxima fell are a year apart only on average.
  if (length(block) == 0L && isTRUE(step < 0.5)) {
    warn(c(
      "The dates of {.arg x} are about {signif(365 * step, 2)} days apart, but it is taken to be
      yearly maxima.",
      i = "Give {.arg block} to take the maxima of years, quarters or months."
    ), "guess")
  }
  c(block, "year")[[1L]]
}

in_years <- function(time) if (is.numeric(time)) time else 1970 + as.double(time) / 365.2425

# The share of each block, from its `start` to its `end`, that lies in no long stretch without a
# date.
observed_shares <- function(time, start, end) {
  time <- unique(time)
  gaps <- diff(time)
  if (length(gaps) < 10L) {
    return(rep(1, length(start)))
  }
  usual <- stats::median(gaps)
  even <- mean(abs(gaps / usual - 1) < 0.11) > 0.9 && usual > 4 / 365
  # Losses that come at random leave long gaps by chance.
  longest <- if (even) 1.5 * usual else 10 * max(usual, stats::quantile(gaps, 0.75))
  edges <- c(start[[1L]] - usual, time, end[[length(end)]])
  lengths <- diff(edges)
  blank <- ifelse(lengths > longest, lengths - usual, 0)
  so_far <- function(at) stats::approx(edges, c(0, cumsum(blank)), at, rule = 2L, ties = max)$y
  1 - (so_far(end) - so_far(start)) / (end - start)
}

without_partial <- function(maxima, shares, partial) {
  short <- shares < 0.75
  if (partial == "keep" || !any(short)) {
    return(maxima)
  }
  dropped <- partial == "drop" && !all(short)
  warn(c(
    "Less than three quarters of the {describe_places(format(maxima$start[short]), maxima$block[1])}
    {cli::qty(sum(short))}{?was/were} observed.",
    i = if (dropped) "Such blocks are left out. {.code partial = \"keep\"} keeps them.",
    i = if (!dropped) "Their maxima are too low. Remove them, or set {.code partial = \"keep\"}."
  ), "data")
  if (dropped) `rownames<-`(maxima[!short, ], NULL) else maxima
}

maxima_of <- function(series, block, calendar, call = caller_env()) {
  time <- series$time
  if (is.null(time) || is_counter(time) || (is.numeric(time) && any(time < 1 | time > 9999))) {
    abort_input("{.arg x} needs dates to be split into blocks.", call = call)
  }
  month <- if (is.numeric(time)) {
    floor(12 * time + 1e-6)
  } else {
    12 * (as.POSIXlt(time)$year + 1900) + as.POSIXlt(time)$mon
  }
  months <- 12 / blocks_in_year[[block]]
  runs <- rle(months * ((month - calendar$offset) %/% months) + calendar$offset)
  start_of <- function(month) as.Date(sprintf("%04d-%02d-01", month %/% 12, month %% 12 + 1))
  empty <- setdiff(seq(min(runs$values), max(runs$values), by = months), runs$values)
  if (length(empty) > 0L) {
    warn(c(
      "There is no loss in the {describe_places(format(start_of(empty)), block)}.",
      i = "Leaving out blocks that were quiet, not unobserved, overstates the maxima."
    ), "data")
  }
  maximum <- vapply(split(series$values, rep(seq_along(runs$values), runs$lengths)), max, 0)
  maxima <- data.frame(
    start = start_of(runs$values), time = runs$values / 12, maximum = unname(maximum),
    count = runs$lengths, block = block
  )
  shares <- observed_shares(in_years(time), maxima$time, maxima$time + months / 12)
  without_partial(maxima, shares, calendar$partial)
}
