# Dated losses as a European spreadsheet saves them, newest first.
need_peers("readr")

losses_file <- function(rows) {
  path <- tempfile(fileext = ".csv")
  date <- sort(as.Date("1990-01-01") + sample(12000L, rows, replace = TRUE), decreasing = TRUE)
  loss <- sub(".", ",", sprintf("%.2f", rlnorm(rows, 8, 2)), fixed = TRUE)
  writeLines(c("Date;Loss", paste0(format(date, "%d.%m.%Y;"), loss)), path)
  path
}

short <- losses_file(1e5)
long <- losses_file(1e6)
told <- function() {
  types <- readr::cols(readr::col_date("%d.%m.%Y"), readr::col_double())
  readr::read_delim(
    long, ";",
    col_types = types, locale = readr::locale(decimal_mark = ","), progress = FALSE
  )
}
check_agreement(read_series(long)$loss, rev(told()$Loss), 1e-6)
seconds <- time_in_turns(function() read_series(long), function() read_series(short), rounds = 3L)
ratio <- seconds[[1L]] / seconds[[2L]]
rbind(
  result_row("A million rows", "time ratio", ratio, "about 10", ratio < 12, "100,000", seconds),
  speed_row(
    "A million rows", function() read_series(long), told, "readr, told the format", NA,
    rounds = 3L
  )
)
