# From the forms in which amounts are kept to a matrix of origins by ages, with NA for the future.
# Each function takes and returns a matrix whose attribute `calendar` holds what is known so far.

with_calendar <- function(cells, ...) {
  stated <- utils::modifyList(attr(cells, "calendar") %||% list(), list(...))
  `attr<-`(cells, "calendar", if (length(stated) > 0L) stated)
}

# Indexing drops the calendar.
same_calendar <- function(cells, original) `attr<-`(cells, "calendar", attr(original, "calendar"))

# Columns that are calendar periods hold either the development, or the origins.
by_age <- function(cells, cumulative, remarks, call) {
  across <- label_periods(colnames(cells))
  if (is.null(across)) {
    return(cells)
  }
  down <- dated_origins(rownames(cells), attr(cells, "calendar")$origin)
  filled <- !is.na(cells) & cells != 0
  if (is.null(down)) {
    return(origins_across(cells, filled, remarks, call))
  }
  early <- outer(down$starts, last_months(across), ">")
  if (!any(filled & early)) {
    return(calendar_to_ages(cells, down$starts, across, cumulative, remarks))
  }
  turned <- dated_origins(colnames(cells))
  late <- if (!is.null(turned)) {
    outer(last_months(label_periods(rownames(cells))), turned$starts, "<")
  }
  if (!is.null(late) && !any(filled & late)) {
    remarks$tell("The origins run across, and the calendar periods down.")
    return(by_age(same_calendar(t(cells), cells), cumulative, remarks, call))
  }
  remarks$doubt("The columns are named like calendar periods, but were taken as ages, because
    {describe_cells(cells, which(filled & early))} would come before its origin. Check the labels.")
  cells
}

# The last month of each period. A single day is in its own month.
last_months <- function(periods) month_count(periods$start) + (periods$span %|% 1L) - 1L

origins_across <- function(cells, filled, remarks, call) {
  if (!is.null(label_periods(rownames(cells)))) {
    abort_input(c(
      "The origins are single days, such as {.val {rownames(cells)[1]}}.",
      i = "To add payments up by period, set {.arg origin_period} and {.code cumulative = FALSE}."
    ), "triangle", call)
  }
  if (sum(filled[, 1L]) < sum(filled[, ncol(cells)])) {
    abort_input(c(
      "Development is in calendar periods, such as {.val {colnames(cells)[1]}}, but the origins are
      not: the first is {.val {rownames(cells)[1]}}.",
      i = "Name each origin by its period, or count development from the origin, as 1, 2, 3."
    ), "triangle", call)
  }
  say <- if (is.null(labelled_period(rownames(cells)))) remarks$doubt else remarks$tell
  say("The columns are calendar periods and the rows are not, so the columns were taken as the
    origins and the rows as their ages. If the rows are origins, name the columns 1, 2, 3.")
  same_calendar(t(cells), cells)
}

calendar_to_ages <- function(cells, starts, across, cumulative, remarks) {
  months <- last_months(across)
  # The latest valuation may come before the end of its period.
  earlier <- if (length(months) > 3L) months[-which.max(months)] else months
  period <- attr(cells, "calendar")$development %||% spacing_in_months(earlier)
  if (period > spacing_in_months(months) && (max(months) + 1L - starts[[1L]]) %% period != 0L) {
    doubt_short_diagonal(remarks)
  }
  ages <- outer(starts, months, function(start, month) (month - start) %/% period + 1L)
  known <- which(ages > 0L & !is.na(cells))
  columns <- if (length(known) > 0L) min(ages[known]):max(ages[known]) else 1L
  aged <- matrix(
    NA_real_, nrow(cells), length(columns),
    dimnames = list(origin = rownames(cells), development = columns)
  )
  # Of several columns within one period, the last holds a cumulative amount.
  known <- known[order(months[col(cells)[known]])]
  places <- row(cells)[known] + (ages[known] - columns[[1L]]) * nrow(cells)
  aged[places] <- if (cumulative) cells[known] else stats::ave(cells[known], places, FUN = sum)
  remarks$tell("Development is in calendar periods, and was counted in {period_name(period)} from
    each origin.")
  last <- list(start = max(across$start[col(cells)[known]], across$start[[1L]]), span = across$span)
  # A date on the first of a month names the period that starts there.
  if (is.na(last$span) && as.POSIXlt(last$start)$mday == 1L) last$span <- period
  with_calendar(same_calendar(aged, cells), development = period, last_column = period_end(last))
}

doubt_short_diagonal <- function(remarks) {
  remarks$doubt("The latest diagonal covers only part of a development period, but the chain ladder
    takes it as a whole one, which understates the reserve. Use shorter periods, or set
    {.arg valuation} to the end of the last whole one.")
}

# Spreadsheets and xtabs() write 0 in the cells after the latest diagonal.
without_future_zeros <- function(cells, cumulative, remarks) {
  nonzero <- !is.na(cells) & cells != 0
  if (!any(cells == 0, na.rm = TRUE) || !any(nonzero)) {
    return(cells)
  }
  ages <- last_filled(nonzero)
  calendar <- triangle_calendar(cells, ages = ages)
  reached <- calendar$reached
  future <- which(col(cells) > reached & cells == 0)
  open <- reached < ncol(cells)
  youngest <- calendar$latest - max(calendar$starts) <= max(calendar$origin, calendar$development)
  even <- cumulative && sum(open & ages == reached) >= max(2L, sum(open) / 2)
  if (length(future) > 0L && min(reached) > 0L && (youngest || even)) {
    remarks$tell("The {format_count(length(future))} {cli::qty(length(future))}zero{?s} after the
      latest diagonal {?was/were} taken as not yet observed.")
    cells[future] <- NA
  }
  cells
}

# A ledger may have no row at all for some age.
with_every_age <- function(cells, remarks) {
  counts <- age_counts(colnames(cells))
  numbers <- suppressWarnings(as.double(colnames(cells)))
  places <- counts - counts[[1L]] + 1
  size <- places[[length(places)]]
  if (anyNA(numbers) || size == ncol(cells) || size > min(3 * ncol(cells), max_triangle_side)) {
    return(cells)
  }
  labels <- as_label(numbers[[1L]] + min(diff(numbers)) * (seq_len(size) - 1))
  remarks$doubt("No row has the development {.val {labels[-places]}}, so nothing was taken to be
    paid then. If the periods differ in length instead, number them 1, 2, 3.")
  full <- matrix(NA_real_, nrow(cells), size, dimnames = list(rownames(cells), labels))
  full[, places] <- cells
  same_calendar(full, cells)
}

# A date within the last period is that of the latest diagonal. An earlier one goes back to the
# diagonal before it.
months_back <- function(valuation, calendar, last_column, remarks) {
  last <- month_count(last_column %||% (month_start(calendar$latest) - 1))
  back <- last + 1L - month_count(valuation + 1)
  if (back > 0L && back < calendar$development && is.null(last_column)) {
    doubt_short_diagonal(remarks)
    back <- 0L
  }
  back
}

# Returns the cells up to the `valuation`, and the column that each origin has `reached` by then.
up_to_valuation <- function(cells, valuation, remarks, call) {
  ages <- last_filled(!is.na(cells))
  calendar <- triangle_calendar(cells, ages = ages)
  if (is.null(valuation) || !calendar$dated) {
    return(list(cells = cells, reached = calendar$reached))
  }
  back <- months_back(valuation, calendar, attr(cells, "calendar")$last_column, remarks)
  reached <- findInterval(calendar$latest - back - calendar$starts, calendar$ends)
  if (back > 0L && back %% calendar$development != 0L) {
    valuation <- month_start(max(calendar$starts[reached > 0L] + calendar$ends[reached], 0L)) - 1
  }
  later <- sum(!is.na(cells) & col(cells) > reached)
  if (sum(reached > 0L) < 2L || max(reached) < 2L) {
    abort_input("{.arg valuation} leaves fewer than two origins or ages.", "triangle", call)
  }
  if (later > 0L) {
    remarks$tell("Left out {format_count(later)} {cli::qty(later)}cell{?s} after {valuation}.")
  }
  kept <- replace(cells, col(cells) > reached, NA)[reached > 0L, seq_len(max(reached))]
  kept <- with_calendar(same_calendar(kept, cells), valuation = valuation)
  list(cells = kept, reached = reached[reached > 0L])
}

# Where an increment is absent up to the latest diagonal, nothing was paid. Not so if the oldest
# origins all lack their early cells, which happens when the records begin later than the business.
with_nil_periods <- function(cells, reached, say) {
  first <- max.col(!is.na(cells), "first")[seq_len(min(3L, nrow(cells)))]
  late_start <- length(first) == 3L && first[[2L]] > 1L && all(diff(first) < 0L)
  nil <- which(is.na(cells) & col(cells) <= reached)
  if (length(nil) > 0L && !late_start) {
    say("No increment is given at {describe_cells(cells, nil)}, before the latest diagonal. Nothing
      was taken to be paid there.")
    cells[nil] <- 0
  }
  cells
}
