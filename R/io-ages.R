# The headings of a wide triangle's development periods.

# Headings such as 1, 2, 3 or 12, 24, 36, perhaps after a corner and before words. After a corner
# that names the origins, they need not be regular.
holds_ages <- function(cells) {
  cells <- cells[nzchar(cells)]
  whole <- grepl("^\\d{1,3}([.,]0+)?$", cells)
  ages <- as.double(sub("[.,].*", "", cells[whole]))
  # Two triangles side by side start their ages again.
  steps <- unique(diff(ages)[ages[-1L] != ages[1L]])
  regular <- length(steps) == 1L && steps %in% c(1, 3, 6, 12) && ages[[1L]] <= steps
  cornered <- sum(whole) > 1L && !grepl("\\d", cells[[1L]]) &&
    grepl(paste(role_headings$origin, collapse = "|"), heading_names(cells[[1L]]))
  (regular || cornered) && all(cell_kinds(cells[!whole]) == text_kind) || holds_periods(cells)
}

# Calendar periods that follow one another, perhaps after a corner and before words.
holds_periods <- function(cells) {
  labels <- grep("\\d\\d", cells, value = TRUE)
  periods <- if (length(labels) > 1L && length(labels) >= length(cells) - 3L) label_periods(labels)
  steps <- if (!is.null(periods)) unique(diff(month_count(periods$start)))
  length(steps) == 1L && abs(steps) %in% period_months && (length(labels) > 2L || steps > 0L) &&
    all(cell_kinds(setdiff(cells, labels)) == text_kind)
}

summary_heading <- "total|ultimate|^ult\\b|tail|premium|exposure|ibnr|reserve|latest"

age_columns <- function(table, origin, settings, call) {
  ages <- setdiff(seq_along(table$names), origin)
  check_one_triangle(table, origin, ages, call)
  summary <- grepl(summary_heading, table$names[ages])
  numbered <- grepl("\\d", table$headings[ages]) & (!summary | mean(summary) > 0.5)
  if (any(numbered) && mean(numbered) > 0.5 && !all(numbered)) {
    lost <- Filter(function(j) is_like_age(table, j, ages[numbered]), ages[!numbered & !summary])
    refuse_heading(table, lost, "is no age, though its column is part of the triangle", call)
    settings$tell("Left out as no development period: {.val {table$names[ages[!numbered]]}}.")
    ages <- ages[numbered]
  }
  headings <- table$headings[ages]
  periods <- label_periods(headings)
  if (!is.null(periods)) {
    return(ages[order(periods$start)])
  }
  if (all(grepl("\\d", headings))) check_age_headings(table, ages, settings, call)
  check_staircase(table, ages, settings, call)
  ages
}

# Whether column j holds amounts among the ages, or continues their steps at either end.
is_like_age <- function(table, j, ages) {
  counts <- kind_counts(table)
  known <- function(column) counts["value", column]
  if (known(j) == 0L || is_worded(counts)[[j]]) {
    FALSE
  } else if (j < min(ages)) {
    j == min(ages) - 1L && known(j) > known(min(ages))
  } else {
    j < max(ages) || known(j) < known(max(ages))
  }
}

# Ages are written alike, and rise. The last may be open, as in 120+.
check_age_headings <- function(table, ages, settings, call) {
  headings <- age_labels(heading_names(table$headings[ages]))
  number <- "\\d+([.,]\\d+)?"
  forms <- gsub("_|(st|nd|rd|th|s)$", "", gsub(paste0(number, "(st|nd|rd|th)?"), "0", headings))
  usual <- forms == names(which.max(table(forms)))
  open <- ages == max(ages) & grepl("[+>]|later|over|more|ult", headings)
  if (mean(usual) > 0.5) {
    refuse_heading(table, ages[!usual & !open], "is not written like the other ages", call)
  }
  numbers <- regmatches(headings, gregexpr(number, headings))
  if (all(lengths(numbers) == 1L) && all(usual | open)) {
    steps <- diff(as.double(chartr(",", ".", unlist(numbers))))
    falls <- which(steps < 0 | steps == 0 & !open[-1L])
    refuse_heading(table, ages[falls + 1L], "is no later than the one before it", call)
    if (any(abs(diff(steps[!open[-1L]])) > 0.1 * steps[1L])) {
      settings$tell("The ages are unevenly spaced: {.val {table$headings[ages]}}.")
    }
  }
}

refuse_heading <- function(table, columns, problem, call) {
  if (length(columns) > 0L) {
    abort_file(c(
      "On line {table$heading_line}, the heading {.val {table$headings[columns[1]]}} {problem}.",
      i = "Head the development periods with rising numbers, such as 1, 2, 3 or 12, 24, 36."
    ), call)
  }
}

age_labels <- function(headings) {
  plain <- grepl("^\\d+([.,]\\d+)?(e\\+?\\d+)?$", headings)
  replace(headings, plain, as_label(as.double(chartr(",", ".", headings[plain]))))
}
