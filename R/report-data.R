# A file's data, ready for a report.

#' A file's data, ready for a report
#'
#' Reads a file as the [report][estimation_report] does: it finds the kind of data and their column,
#' and lists whatever it assumed or left out. Where you know these, [read_series()],
#' [read_records()] and [read_triangle()] are more direct.
#'
#' @section What is guessed:
#' A guess with clear evidence is listed in the `notes`. Any other is also a warning, of class
#' `estrisk_warning_guess`, and stands at the top of the report. Each names the argument that
#' settles it.
#'
#' * **A triangle** has a column of development periods, or rows that shorten to half their length
#'   or less.
#' * **The column**, of several, is the one headed like a price, a loss or a return. Of a yield
#'   curve, it is the term nearest to three months.
#' * **The kind** comes from the column's heading, such as "Return", "Close", "Paid" or FRED's
#'   "DGS10", or else from the file's titles and name. Failing those, a dated series in which each
#'   value is close to the one before is rates if its median is at most 10, and otherwise prices.
#'   Values of both signs are returns, and the rest are losses, which is doubted unless they are
#'   skewed and the file's only column. A "Price" under 30 with no volume beside it could be a
#'   bond's yield, and is doubted.
#' * **The unit** of rates and returns comes from per cent signs, headings, titles and the names of
#'   FRED's series. Failing those, rates are percentages if one is above 1, most are above 0.25, or
#'   none has over two decimal places. Returns are percentages if their standard deviation is over
#'   0.3 or one is below -1, and amounts of money if it is over 30.
#' * **The term** of a rate comes from names such as "DGS10", "10 Yr" and "3-month". A term over a
#'   year is doubted, because the Vasicek model describes a short rate.
#'
#' Rows without a value are left out, and counted. A series whose dates repeat beside different
#' labels, such as those of several shares, needs `where`.
#'
#' @param path A CSV, TSV, text or Excel file. `NULL` is the shipped data of that `kind`:
#'   [fed_yields], [danish_fire], [dow_prices] or [triangles].
#' @param kind `"rates"`, `"losses"`, `"prices"`, `"returns"` or `"triangle"`. `NULL` finds it from
#'   the file. Profits and losses, and losses written as negative numbers, are `"returns"`.
#' @param value The heading of the column to use. `NULL` finds it.
#' @param percent Whether rates or returns are percentages. `NULL` finds out.
#' @param ... [Settings][reading_files] of the reader, `date` of [read_series()], and arguments of
#'   [read_triangle()]. Its `where` picks rows of any kind of file.
#' @param from,to The first and last date or period to use, such as `"2008-08-31"`, `"2008-08"` or
#'   `2008`. A triangle takes `valuation` instead.
#' @return A list with the `kind`, the `source`, the `notes`, the `doubts` and the `data`: a data
#'   frame of `date` and decimal `rate`, a triangle, or a vector of losses. The losses of prices are
#'   their relative falls from one row to the next, and those of returns are minus the returns.
#'   [summary()][summary.estrisk_report_data] analyses it.
#' @examples
#' path <- tempfile(fileext = ".csv")
#' write.csv(danish_fire, path, row.names = FALSE)
#' report_data(path, from = 1985)
#' @export
report_data <- function(path = NULL, kind = NULL, value = NULL, percent = NULL, ..., from = NULL,
                        to = NULL) {
  call <- environment()
  if (!is.null(kind)) check_choice(kind, names(kind_titles))
  if (!is.null(value)) check_text(value, call = call)
  if (!is.null(percent)) check_flag(percent)
  if (!is.null(from)) check_period(from)
  if (!is.null(to)) check_period(to)
  asked <- list(kind = kind, value = value, percent = percent, from = from, to = to)
  asked <- asked[lengths(asked) > 0L]
  if (is.null(path)) {
    check_no_dots(...)
    needy <- setdiff(names(asked), "kind")
    if (length(needy) > 0L) abort_input("{.arg {needy}} would need a file.")
    return(shipped_input(kind %||% "rates"))
  }
  read <- read_any_kind(path, asked, list(...), call)
  settings <- read$settings
  found <- if (inherits(read$data, "estrisk_triangle")) {
    triangle_input(read$data, asked, settings, call)
  } else {
    column_input(read$data, asked, basename(path), settings, call)
  }
  doubts <- settings$observed("doubts")
  for (doubt in doubts) warn("{doubt}", "guess")
  read_with <- c(
    "Sheet", "Encoding", "Delimiter", "Decimal mark", "Order of dates", "Lines of data"
  )
  file <- list(
    name = basename(path), bytes = file.size(path), md5 = unname(tools::md5sum(path)),
    arguments = c(asked, list(...)),
    settings = Filter(nzchar, vapply(Map(settings$observed, read_with), toString, ""))
  )
  source <- paste(c(basename(path), found$column), collapse = ", column ")
  rlang::exec(
    new_report_data, !!!found,
    source = source, notes = settings$observed("notes"), doubts = doubts, file = file
  )
}

triangle_input <- function(triangle, asked, settings, call) {
  unusable <- intersect(c("from", "to"), names(asked))
  if (length(unusable) > 0L) {
    abort_input(
      "A triangle takes no {.arg {unusable}}. To end it earlier, set {.arg valuation}.",
      call = call
    )
  }
  if (is.null(asked$kind)) {
    settings$tell("The table was taken to be a claims triangle. If it is not, set {.arg kind}.")
  }
  if (triangle_calendar(unclass(triangle))$assumed) {
    settings$doubt("No label shows the triangle's periods, so its origins were taken to be years. If
      they are not, set {.arg origin_period} to {.val quarter} or {.val month}.")
  }
  list(kind = "triangle", data = triangle)
}

new_report_data <- function(kind, data, source, notes = character(), doubts = character(), ...) {
  structure(
    list(
      format = format_version, kind = kind, source = source, notes = notes, data = data,
      doubts = doubts, ...
    ),
    class = "estrisk_report_data"
  )
}

shipped_input <- function(kind) {
  yields <- estrisk::fed_yields[1:320, ]
  prices <- estrisk::dow_prices
  switch(kind,
    rates = new_report_data(
      kind, data.frame(date = yields$date, rate = yields$m3),
      "The three-month US Treasury yield, from the Federal Reserve (fed_yields)",
      term = 0.25
    ),
    losses = new_report_data(
      kind, estrisk::danish_fire$loss, "Danish fire losses, in million kroner (danish_fire)",
      dates = estrisk::danish_fire$date
    ),
    prices = ,
    returns = new_report_data(
      kind, relative_falls(prices$KO), "Coca-Cola, from Yahoo Finance (dow_prices)",
      dates = prices$date[-1L], prices = if (kind == "prices") prices$KO[-1L]
    ),
    triangle = new_report_data(
      kind, as_triangle(estrisk::triangles$MW2008), "Merz and W\u00fcthrich's example (triangles)"
    )
  )
}

describe_contents <- function(x) {
  size <- format_count(NROW(x$data))
  switch(x$kind,
    rates = paste(size, "rates from", min(x$data$date), "to", max(x$data$date)),
    losses = paste(size, "losses"),
    prices = paste(size, "relative falls in price"),
    returns = paste(size, "returns, as losses"),
    triangle = paste(size, "origins by", ncol(x$data), "ages")
  )
}

#' @export
print.estrisk_report_data <- function(x, ...) {
  remarks <- c(sprintf("Warning: %s", x[["doubts"]]), x$notes)
  print_wrapped(c(x$source, describe_contents(x), if (length(remarks) > 0L) "", remarks))
  invisible(x)
}
