# What FRED, Yahoo and Nasdaq put in their downloads beside the table.

# FRED's text files have this heading below a page of notes, which may hold anything.
fred_heading <- "^DATE +VALUE *$"

yahoo_event <- "^(\\d[\\d.,:/ ]*)(dividends?|stock splits?|splits?|capital gains?)$"

# Yahoo's page marks its closing prices with a footnote, or runs the footnote into the heading.
without_footnotes <- function(headings) {
  footnote <- "(?<=close)(\\*+$|\\s*(adjusted )?close price adjusted for.*)"
  sub(footnote, "", headings, perl = TRUE)
}

# Yahoo's rows of a date and a dividend or a split, in place of the prices.
event_rows <- function(sheet) {
  if (ncol(sheet$cells) < 2L) {
    return(integer())
  }
  rows <- which(sheet$kinds[, 2L] == text_kind)
  rows <- rows[matches(sheet$cells[rows, 2L], yahoo_event)]
  rows <- rows[rowSums(sheet$kinds[rows, -1L, drop = FALSE] == value_kind) == 0L]
  rows <- rows[looks_like_date(sheet$cells[rows, 1L])]
  if (length(rows) > 0L && any(sheet$kinds[, 2L] == value_kind)) rows
}

# Nasdaq's older files start with the day's latest quote, which has a time in place of a date.
quote_row <- function(sheet) {
  first <- sheet$cells[seq_len(min(3L, nrow(sheet$cells))), 1L]
  timed <- grepl("^\\d\\d?:\\d\\d( [A-Z]+)?$", first[2L])
  if (timed && lower_case(first[[1L]]) == "date" && looks_like_date(first[3L])) 2L
}

# yfinance heads each column with a field on one line and a ticker on another.
with_tickers <- function(cells) {
  rows <- match(c("Price", "Ticker"), cells[seq_len(min(2L, nrow(cells))), 1L])
  if (!anyNA(rows) && length(unique(cells[rows[[2L]], -1L])) > 1L) {
    cells[rows[[1L]], -1L] <- paste(cells[rows[[1L]], -1L], cells[rows[[2L]], -1L])
  }
  cells
}

without_extras <- function(sheet, settings) {
  sheet$cells <- with_tickers(sheet$cells)
  events <- event_rows(sheet)
  if (length(events) > 0L) {
    settings$tell("Left out as dividends or splits: {describe_rows(sheet, events)}.")
  }
  quote <- quote_row(sheet)
  if (length(quote) > 0L) {
    settings$tell("Left out as a quote with a time and no date: {describe_rows(sheet, quote)}.")
  }
  if (length(c(events, quote)) > 0L) {
    sheet <- sheet_rows(sheet, -c(events, quote))
  }
  sheet
}
