# A triangle with a row for each origin.

starts_with_origins <- function(table) {
  first <- column_text(table, 1L)
  aged <- grepl("\\d", table$headings)
  if (!aged[[1L]] && (any(aged) || all(looks_like_numeric_date(first)))) {
    return(TRUE)
  }
  type <- column_types(select_columns(table, 1L))
  if (type == "number") first <- suppressWarnings(as.double(first))
  names_origins(stats::setNames(list(first), table$names[[1L]]))
}

# The oldest origin may be "2010 and prior".
label_type <- function(table, j, type) {
  words <- cells_of_kind(table, j, text_kind)
  pooled <- matches(words, "prior|earlier|before|older|^pre|^<")
  if (length(words) > 0L && all(pooled)) "text" else type
}

wide_origin <- function(table) {
  headed <- headed_roles(table)[["origin"]]
  if (!is.na(headed) && !any(grepl("\\d", table$headings[seq_len(headed)]))) {
    return(headed)
  }
  if (starts_with_origins(table)) 1L else NA_integer_
}

wide_table <- function(table, origin, settings, call) {
  origin <- origin %|% wide_origin(table)
  if (!is.na(origin)) table <- without_factor_rows(table, origin, settings)
  types <- column_types(table)
  if (!is.na(origin)) types[[origin]] <- label_type(table, origin, types[[origin]])
  ages <- age_columns(table, origin, settings, call)
  columns <- c(origin[!is.na(origin)], ages)
  types[ages] <- "number"
  periods <- label_periods(table$headings[ages])
  if (is.null(periods)) check_diagonal(select_columns(table, ages), settings, call)
  data <- parse_columns(select_columns(table, columns), types[columns], settings, call)
  data <- without_total(data, table$line, settings)
  cells <- as.matrix(data[utils::tail(seq_along(data), length(ages))])
  labels <- if (!is.na(origin)) data[[1L]]
  if (!is.null(labels)) check_keys(list(origin = labels), table, columns, TRUE, call)
  headings <- if (all(nzchar(table$headings[ages]))) age_labels(table$names[ages])
  if (!is.null(periods)) headings <- table$headings[ages]
  dimnames(cells) <- list(if (!is.null(labels)) as_label(labels), headings)
  cells <- cells[oldest_origins_first(cells, by_age = is.null(periods)), , drop = FALSE]
  with_origin_heading(cells, if (!is.na(origin)) table$names[[origin]])
}

# Without dates, the oldest origin is the one that has the most ages.
oldest_origins_first <- function(cells, by_age) {
  known <- rowSums(!is.na(cells))
  backwards <- by_age && is.unsorted(rev(known)) && !is.unsorted(known)
  order(label_periods(rownames(cells))$start %||% (seq_along(known) * if (backwards) -1 else 1))
}

# Factors and averages stand below the youngest origin, in longer rows that name no origin.
without_factor_rows <- function(table, origin, settings) {
  named <- column_kinds(table, origin) == value_kind
  last <- max(0L, which(named))
  known <- rowSums(table_kinds(select_columns(table, -origin)) == value_kind)
  if (
    sum(named) <= length(named) / 2 || last == length(named) || known[[last + 1L]] <= known[[last]]
  ) {
    return(table)
  }
  settings$tell(
    "Left out below the triangle: {describe_places(table$line[-seq_len(last)], 'line')}."
  )
  select_rows(table, seq_len(last))
}
