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

growth_row <- function(job, larger, baseline, smaller, growth) {
  jobs <- lapply(c(larger, smaller), function(path) function() read_series(path))
  seconds <- time_in_turns(jobs[[1L]], jobs[[2L]], rounds = 3L)
  ratio <- seconds[[1L]] / seconds[[2L]]
  target <- paste("about", growth)
  result_row(job, "time ratio", ratio, target, ratio < 1.2 * growth, baseline, seconds)
}

rbind(
  growth_row("A million rows", long, "100,000", short, 10),
  speed_row(
    "A million rows", function() read_series(long), told, "readr, told the format", NA,
    rounds = 3L
  ),
  growth_row("Four million rows", losses_file(4e6), "a million", long, 4)
)
