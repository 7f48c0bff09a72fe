# Counts by period, whose names may show that some periods are absent.

# The first month of each period, as a number, and the months that a period spans. NULL unless the
# labels are rising years, quarters or months.
count_periods <- function(labels) {
  years <- length(labels) > 1L && all(grepl("^[12][0-9]{3}$", labels))
  found <- if (!years && length(labels) > 1L) label_periods(labels)
  if (years) {
    periods <- list(month = 12L * as.integer(labels), span = 12L)
  } else if (isTRUE(found$span %in% c(1L, 3L, 6L, 12L))) {
    start <- as.POSIXlt(found$start)
    periods <- list(month = 12L * (start$year + 1900L) + start$mon, span = found$span)
  } else {
    return(NULL)
  }
  steps <- diff(periods$month) / periods$span
  if (all(steps >= 1 & steps == round(steps))) periods
}

# table() has no entry for a period without a loss, so its gaps are zeros. Other counts may skip a
# period on purpose, and are only doubted.
with_empty_periods <- function(counts, exposure) {
  periods <- if (is.numeric(counts) && isTRUE(all(counts > 0))) count_periods(names(counts))
  places <- (periods$month - periods$month[1L]) / periods$span + 1
  absent <- max(places, 0) - length(places)
  if (absent == 0) {
    return(counts)
  }
  if (!is.table(counts) || length(exposure) != 1L) {
    warn(c(
      "The names of {.arg counts} skip {absent} period{?s}, and no count is 0.",
      i = "If those had no loss, add their zeros. If they were not observed, give
      {.code counts = unname(counts)}."
    ), "guess")
    return(counts)
  }
  warn(c(
    "The table skips {absent} period{?s}, which {?is/are} taken to have had no loss.",
    i = "If they were not observed, give {.code counts = as.vector(counts)}.",
    i = "To add quiet periods before the first loss or after the last, write
    {.code table(factor(year, 2001:2020))}."
  ), "guess")
  months <- periods$month[[1L]] + periods$span * (seq_len(max(places)) - 1L)
  labels <- if (periods$span == 12L) {
    months %/% 12L
  } else {
    sprintf("%d-%02d", months %/% 12L, months %% 12L + 1L)
  }
  stats::setNames(
    replace(numeric(length(months)), places, counts), replace(labels, places, names(counts))
  )
}
