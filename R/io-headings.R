# Finds the row of a table's headings.

unit_label <- "^([(\\[].*[)\\]]|(in )?(%|per ?cent|bps?|years|months|thousands|millions)|)$"

# The labels under which statistical offices describe a series.
property_label <- paste0(
  "^(units?|einheit|unit\u00e9|(unit )?multiplier|dimension|decimals|dezimalstellen|frequency|",
  "currency|source|quelle|comment|kommentar|category|kategorie|time format.*|",
  "format der zeit.*|stand vom|last update)[ :]*$"
)

# The row of the headings, or 0 if there is none.
find_header <- function(sheet, settings, is_heading) {
  start <- sheet$main[[1L]]
  above <- seq_len(start - 1L)
  opening_main <- utils::head(sheet$main, 1000L)
  # Rows above a bad cell are still data.
  whole <- sheet$fit[above] & sheet$values[above] >= stats::median(sheet$values[opening_main])
  share <- c((sheet$kinds[above, , drop = FALSE] == text_kind) %*% sheet$weight)
  worded <- above[share > 0.6 & !c(FALSE, whole)[above]]
  described <- matches(sheet$cells[worded, 1L], property_label) & sheet$dated[[1L]]
  if (any(described)) {
    # Above such a description, the series' code may stand beside a blank corner.
    cornered <- above[sheet$kinds[above, 1L] == blank_kind & sheet$misfits[above] > 0L]
    worded <- Find(length, list(worded[!described], utils::head(cornered, 1L), worded))
  }
  worded <- worded[sheet$misfits[worded] == max(0L, sheet$misfits[worded])]
  header <- likeliest_header(sheet, worded)
  opening <- seq_len(min(start + 1L, 50L, length(sheet$line)))
  claimed <- Find(function(row) is_heading(sheet$cells[row, ]), opening)
  if (!is.null(claimed) && claimed > header) {
    return(claimed)
  }
  if (header == 0L) {
    header <- numbered_header(sheet)
    if (header > 0L) settings$tell("Line {sheet$line[header]} was taken as the headings.")
  }
  header
}

# The last of these rows of words, unless it shows signs of being data or units and others do not.
likeliest_header <- function(sheet, rows) {
  doubts <- list(
    function(row) anyDuplicated(sheet$cells[row, sheet$valued]) > 0L,
    function(row) any(sheet$kinds[row, !sheet$valued] == value_kind),
    function(row) (row - 1L) %in% rows && all(is_unit(sheet$cells[row, ])),
    function(row) row %in% sheet$echoes
  )
  for (doubt in doubts) {
    sound <- Filter(Negate(doubt), rows)
    if (length(sound) > 0L) rows <- sound
  }
  max(0L, rows)
}

is_unit <- function(cells) {
  matches(cells, unit_label) | is_among(cells, currencies) | matches(cells, "yyyy")
}

# Headings that are numbers: the row above the first that fits, or a word and a run of years.
numbered_header <- function(sheet) {
  first <- match(TRUE, sheet$fit)
  years <- sheet$cells[first, sheet$valued]
  yearly <- length(years) > 1L && all(grepl("^(19|20)\\d\\d$", years)) &&
    all(abs(diff(as.integer(years))) == 1L)
  if (yearly && nzchar(sheet$label[[first]])) {
    return(first)
  }
  headed <- first > 1L && all(sheet$kinds[first - 1L, sheet$valued][-1L] != blank_kind)
  if (headed) first - 1L else 0L
}
