# Reading a million claims, and a report on forty years of daily rates.
need_peers(c("readr", "rmarkdown"))

claims_file <- function(rows, codes = FALSE) {
  path <- tempfile(fileext = ".csv")
  date <- sort(as.Date("1990-01-01") + sample(12000L, rows, replace = TRUE))
  writeLines(c("claim,date,line,paid,reserve", sprintf(
    if (codes) "CLM%07d,%s,%s,%.2f,%.2f" else "%d,%s,%s,%.2f,%.2f", seq_len(rows), format(date),
    sample(c("fire", "motor", "marine liability"), rows, replace = TRUE), rlnorm(rows, 8, 2),
    rlnorm(rows, 7, 1)
  )), path)
  path
}

peer <- function(path) readr::read_csv(path, show_col_types = FALSE, progress = FALSE)

ratio_row <- function(job, ours, theirs, baseline, most, ...) {
  seconds <- time_in_turns(ours, theirs, ...)
  ratio <- seconds[[1L]] / seconds[[2L]]
  result_row(job, "time ratio", ratio, paste("at most", most), ratio <= most, baseline, seconds)
}

reading_rows <- function(job, path) {
  stopifnot(isTRUE(all.equal(
    read_records(path), as.data.frame(peer(path)), check.attributes = FALSE
  )))
  # What a reader adds to the peak of a process that has loaded both packages.
  peak <- function(reader) {
    eval(bquote(peak_memory({
      loadNamespace("readr")
      data <- suppressMessages(.(reader)(.(path)))
    })))
  }
  added <- c(peak(quote(read_records)), peak(quote(readr::read_csv))) - peak(quote(identity))
  ratio <- added[[1L]] / added[[2L]]
  rbind(
    ratio_row(job, function() read_records(path), function() peer(path), "readr::read_csv()", 2),
    result_row(job, "memory ratio", ratio, "at most 2.5", ratio <= 2.5, "readr::read_csv()")
  )
}

growth_row <- function(job, larger, baseline, smaller, growth) {
  jobs <- lapply(c(larger, smaller), function(path) function() read_records(path))
  ratio_row(job, jobs[[1L]], jobs[[2L]], baseline, 1.2 * growth)
}

# As FRED gives them, with a full stop for each holiday.
daily_file <- function() {
  days <- seq(as.Date("1984-01-02"), as.Date("2023-12-12"), by = "day")
  days <- days[!as.POSIXlt(days)$wday %in% c(0L, 6L)]
  rates <- sprintf("%.2f", 5 + c(arima.sim(list(ar = 0.999), length(days), sd = 0.06)))
  rates[c(sample(length(days), 400L), 3000:3100)] <- "."
  path <- tempfile(fileext = ".csv")
  writeLines(c("DATE,DTB3", paste(days, rates, sep = ",")), path)
  path
}

reporting <- function(path) function() estimation_report(path, tempfile(fileext = ".html"))

long <- claims_file(1e6)
rbind(
  reading_rows("A million rows of five columns", long),
  reading_rows("The same, with a text code in each row", claims_file(1e6, codes = TRUE)),
  growth_row("A million rows", long, "100,000", claims_file(1e5), 10),
  growth_row("Four million rows", claims_file(4e6), "a million", long, 4),
  ratio_row(
    "Report on 40 years of daily rates", reporting(daily_file()), reporting(NULL),
    "the report on fed_yields", 3,
    rounds = 3L
  )
)
