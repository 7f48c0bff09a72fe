# A triangle's calendar: the periods of its origins and of its development, and its valuation date.
#
# What the user has stated is kept in the attribute `calendar`, with periods in months. The rest is
# read from the labels and the shape whenever it is needed, so that any matrix has a calendar.

check_calendar <- function(origin_period, development_period, valuation, call) {
  months <- function(period, arg) {
    if (!is.null(period)) {
      check_text(period, arg, call)
      period_months[[check_choice(period, names(period_months), arg, call)]]
    }
  }
  Filter(Negate(is.null), list(
    origin = months(origin_period, "origin_period"),
    development = months(development_period, "development_period"),
    valuation = if (!is.null(valuation)) period_end(check_period(valuation, call = call))
  ))
}

# Returns a list of:
# * `origin` and `development`, the periods in months, and `assumed` if nothing showed them;
# * `starts`, the month in which each origin begins, and `dated` if those are real months;
# * `ends`, the months from an origin's start to the end of each column;
# * `reached`, the column that each origin has reached on the latest diagonal, and its `valuation`;
# * `conflict`, the development period that the shape suggests, if it belies the labels.
# `ages` are the columns of the origins' latest cells, or 0 for none.
triangle_calendar <- function(cells, stated = attr(cells, "calendar"), ages = latest_ages(cells)) {
  dated <- dated_origins(rownames(cells), stated$origin)
  counts <- age_counts(colnames(cells))
  labelled <- stated$development %||% labelled_period(colnames(cells), stated$heading)
  arrange <- function(origin, development) {
    starts <- dated$starts %||% (origin * origin_counts(rownames(cells)))
    with_diagonal(list(
      origin = origin, development = development, starts = starts, ends = development * counts
    ), ages)
  }
  origin <- dated$span %||% stated$origin
  calendar <- if (is.null(origin) && !is.null(labelled)) {
    likeliest(c(min(labelled, 12), period_months), arrange, development = labelled)
  } else {
    likeliest(c(labelled %||% origin %||% 12, period_months), arrange, origin = origin %||% 12)
  }
  if (!is.null(labelled) && calendar$development != labelled) {
    conflict <- if (is.null(stated$development)) calendar$development
    calendar <- c(arrange(origin, labelled), list(conflict = conflict))
  }
  end <- if (isTRUE(dated$plain) && calendar$development <= origin) month_start(calendar$latest) - 1
  c(calendar, list(
    dated = !is.null(dated), assumed = is.null(c(origin, labelled)),
    valuation = stated$valuation %||% end
  ))
}

with_diagonal <- function(calendar, ages) {
  open <- ages > 0L
  calendar$latest <- max(calendar$starts[open] + calendar$ends[ages[open]], calendar$starts[1L])
  calendar$reached <- findInterval(calendar$latest - calendar$starts, calendar$ends)
  calendar$absent <- sum((calendar$reached - ages)[open])
  calendar
}

# The first period, unless another leaves far fewer cells absent before the latest diagonal.
likeliest <- function(periods, arrange, ...) {
  first <- arrange(periods[[1L]], ...)
  if (first$absent < 3L) {
    return(first)
  }
  others <- lapply(unname(periods[-1L]), arrange, ...)
  best <- others[[which.min(vapply(others, `[[`, 1, "absent"))]]
  if (best$absent < first$absent / 3) best else first
}

# The `starts` of the origins and their `span`, in months, or NULL if the labels are no periods.
# Financial years are not `plain`, since they do not say in which month they start.
dated_origins <- function(labels, span = NULL) {
  periods <- label_periods(labels)
  months <- if (!is.null(periods)) month_count(periods$start)
  if (length(months) == 0L || anyDuplicated(months) > 0L) {
    return(NULL)
  }
  span <- span %||% spacing_in_months(months)
  # A period may be named by its last month or its last day.
  closing <- all(months %% span == span - 1L) || all(month_count(periods$start + 1) > months)
  list(
    starts = if (closing) months - span + 1L else months, span = span,
    plain = !any(grepl("\\d{4}[-/]\\d", labels)) || !identical(periods$span, 12L)
  )
}

# The last number in each label, or NULL unless those rise.
label_numbers <- function(labels) {
  if (any(grepl("\\D|^$", labels, perl = TRUE))) {
    found <- regexpr("\\d+([.,]\\d+)?(?=\\D*$)", labels, perl = TRUE)
    numbers <- as.double(chartr(",", ".", regmatches(labels, found)))
  } else {
    numbers <- as.double(labels)
  }
  if (length(numbers) == length(labels) && !is.unsorted(numbers, strictly = TRUE)) numbers
}

# Numbered origins may skip a number.
origin_counts <- function(labels) {
  numbers <- label_numbers(labels)
  if (length(numbers) > 1L && min(diff(numbers)) == 1) numbers else seq_along(labels)
}

# Each column's age, as a number of the shortest development periods.
age_counts <- function(labels) {
  numbers <- label_numbers(labels)
  if (length(numbers) < 2L) {
    return(seq_along(labels))
  }
  step <- min(diff(numbers))
  counts <- numbers / step + (numbers[[1L]] == 0)
  whole <- all(abs(diff(counts) - round(diff(counts))) < 0.1) && counts[[1L]] < 100
  if (!whole) seq_along(labels) else counts[[1L]] + round(counts - counts[[1L]])
}

period_units <- c(
  "1" = "month|mths?|monat|mois|meses|(^|[^a-z])m(os?)?($|[^a-z])",
  "3" = "quart|qtr|trimest|(^|[^a-z])[ad]?q($|[^a-z])", "6" = "half|semest",
  "12" = "year|jahr|(^|[^a-z])(d?y|yrs?)($|[^a-z])"
)

# The months in the period that all these texts name, or NULL.
named_period <- function(text) {
  if (any(grepl("[A-Za-z]", text, perl = TRUE))) {
    named <- Filter(function(pattern) all(matches(text, pattern)), period_units)
    if (length(named) > 0L) as.double(names(named)[[1L]])
  }
}

# The development period in months, if the ages or their `heading` show it.
labelled_period <- function(labels, heading = NULL) {
  numbers <- label_numbers(labels)
  if (length(numbers) < 2L) {
    return(NULL)
  }
  step <- min(diff(numbers))
  unit <- named_period(labels) %||% named_period(heading)
  months <- if (step %in% c(3, 6) || step %% 12 == 0) {
    step
  } else if (!is.null(unit)) {
    step * unit
  } else if (step < 1) {
    12 * step
  }
  if (length(months) > 0L && abs(months - round(months)) < 0.15 && months > 0.5) round(months)
}

# For each step, the number of ages that take it within a year of the valuation: at least its own.
ages_in_year <- function(calendar) {
  ends <- calendar$ends
  steps <- seq_along(ends[-1L])
  pmax.int(steps - findInterval(ends[-1L] - 12.5, ends), 1)
}

period_name <- function(months) {
  known <- names(period_months)[period_months == months]
  if (length(known) > 0L) paste0(known, "s") else paste("periods of", months, "months")
}

describe_calendar <- function(calendar) {
  paste0(
    "Origins are ", if (calendar$assumed) "taken to be ", period_name(calendar$origin),
    ", and development is in ", period_name(calendar$development),
    if (!is.null(calendar$valuation)) paste(", up to", format(calendar$valuation)), "."
  )
}
