# Text whose columns are aligned by runs of spaces or of tabs.

unquoted <- function(pattern) paste0("\"[^\"]*\"(*SKIP)(*FAIL)|", pattern)

split_at <- function(lines, pattern) strsplit(with_tabs(lines, pattern), "\t", fixed = TRUE)

with_tabs <- function(lines, pattern) gsub(unquoted(pattern), "\t", lines, perl = TRUE)

# The number of values among the cells of each line.
count_values <- function(cells) {
  valued <- cell_kinds(unlist(cells)) == value_kind
  tabulate(rep(seq_along(cells), lengths(cells))[valued], length(cells))
}

# Spaces part the columns if they free far more values than the `best` delimiter does, unless that
# one cuts nearly every line, the heading included, into the same number of cells.
is_split_at_spaces <- function(lines, best, best_size) {
  if (identical(best, "\t") && mixes_tabs_and_spaces(lines)) {
    return(TRUE)
  }
  if (length(best) > 0L) {
    marks <- nchar(lines) - nchar(gsub(best, "", lines, fixed = TRUE))
    usual <- marks == stats::median(marks) & marks > 0L
    if (mean(usual) > 0.8 && any(count_values(split_at(lines[usual], "[\\s,;|]+")) == 0L)) {
      return(FALSE)
    }
  }
  sizes <- vapply(space_runs, function(run) value_size(unlist(split_at(lines, run))), 1)
  max(sizes) > 1.5 * best_size
}

# Every line has as many words as the headings, and some of them are parted or padded by spaces.
mixes_tabs_and_spaces <- function(lines) {
  words <- split_at(trimws(lines), "\\s+")
  numeric <- mean((count_values(words) == lengths(words))[-1L]) > 0.9
  cells <- trimws(unlist(split_at(lines[-1L], "\t")))
  # A space may also part the thousands of one number.
  spaced <- cell_kinds(grep(" ", cells, fixed = TRUE, value = TRUE)) == value_kind
  all(
    isTRUE(numeric), length(unique(lengths(words))) == 1L, !spaced, any(grepl("  |\\d \\d", lines))
  )
}

space_runs <- c(words = "\\s+", phrases = "\\s{2,}|\t")

# Whether a run of the delimiter counts as one. Otherwise it holds blank cells.
is_aligned <- function(lines, delimiter) {
  if (delimiter == " ") {
    widths <- lengths(split_at(paste(lines, ""), " "))
    return(min(widths) < max(widths) || any(grepl("^ |\t|   ", lines)))
  }
  delimiter == "\t" && any(grepl("[^\t]\t\t+[^\t]", lines)) && fits_with_single_tabs(lines)
}

# Whether some value stands under no heading, though none would if each run of tabs were one.
fits_with_single_tabs <- function(lines) {
  cells <- split_at(lines, "\t")
  packed <- split_at(lines, "\t+")
  valued <- count_values(cells) > 0L
  heading <- match(max(lengths(packed)), lengths(packed))
  rows <- which(valued & seq_along(lines) > heading)
  used <- unlist(lapply(cells[rows], function(row) which(nzchar(row))))
  !all(used %in% c(1L, which(nzchar(cells[[heading]]))))
}

# The same file with one tab between cells. A line with fewer or more cells than the others has them
# placed by where they stand.
aligned_as_tabs <- function(bytes, opening, delimiter, settings) {
  all <- opening_lines_cpp(bytes, opening$line[[1L]] - 1L, .Machine$integer.max, max_cells)
  lines <- if (delimiter == "\t") with_tabs(all$text, "\t+") else placed_lines(all, settings)
  charToRaw(paste(replace(character(max(all$line)), all$line, lines), collapse = "\n"))
}

placed_lines <- function(all, settings) {
  lines <- all$text
  trimmed <- trimws(lines)
  sample <- seq_len(min(length(lines), 500L))
  gap <- space_runs[[if (keeps_phrases(trimmed[sample])) "phrases" else "words"]]
  tabbed <- with_tabs(trimmed, gap)
  widths <- nchar(tabbed) - nchar(gsub("\t", "", tabbed, fixed = TRUE)) + 1L
  values <- count_values(strsplit(tabbed[sample], "\t", fixed = TRUE))
  full <- which(values > 0L & widths[sample] == table_width(widths[sample], values))
  if (length(full) == 0L) {
    return(tabbed)
  }
  spans <- column_spans(lines[full], gap)
  odd <- which(widths != nrow(spans))
  above <- seq_len(full[[1L]] - 1L)
  top <- max(0L, above[values[above] == 0L & widths[above] > 1L])
  if (top == 0L) top <- full[[1L]] - 1L
  titles <- odd[odd < top]
  odd <- setdiff(odd, titles)
  # A heading may have single spaces where the rows have runs of them.
  heading <- intersect(odd, top)
  words <- with_tabs(trimmed[heading], space_runs[["words"]])
  whole <- heading[lengths(strsplit(words, "\t", fixed = TRUE)) == nrow(spans)]
  tabbed[whole] <- words[seq_along(whole)]
  odd <- setdiff(odd, whole)
  placed <- vapply(lines[odd], function(line) place_cells(line, gap, spans) %||% NA_character_, "")
  tabbed[odd] <- placed %|% tabbed[odd]
  unplaced <- odd[is.na(placed) & odd > top]
  unplaced <- unplaced[count_values(strsplit(tabbed[unplaced], "\t", fixed = TRUE)) > 1L]
  if (length(unplaced) > 0L && length(unplaced) < length(lines) / 4) {
    settings$doubt(
      "The cells of {describe_places(all$line[unplaced], 'line')} are too few or too many
      to tell their columns, and were taken from the left. Write NA for an absent one."
    )
  }
  # write.table() gives the column of row names no heading.
  short <- heading[lengths(strsplit(tabbed[heading], "\t", fixed = TRUE)) == nrow(spans) - 1L]
  tabbed[short] <- paste0("\t", tabbed[short])
  replace(tabbed, titles, trimmed[titles])
}

# The most cells on a line that is mostly values, or else the usual number on a line with a value.
table_width <- function(widths, values) {
  rich <- values > widths / 2
  if (sum(rich) > sum(values > 0L) / 2) {
    return(max(widths[rich]))
  }
  which.max(tabulate(widths[values > 0L]))
}

# Whether single spaces belong to their cells, as in "New York" and "5 Jan 2021".
keeps_phrases <- function(lines) {
  phrases <- split_at(lines, space_runs[["phrases"]])
  words <- split_at(lines, space_runs[["words"]])
  rows <- count_values(words) > 0L
  parts <- unlist(phrases[rows])
  pieces <- split_at(parts[cell_kinds(parts) == text_kind], " ")
  joined_values <- lengths(pieces) > 1L & count_values(pieces) == lengths(pieces)
  mean(count_values(phrases)[rows] > 0L & lengths(phrases)[rows] > 1L) > 0.7 && !any(joined_values)
}

# The first and last character of each cell of a line.
cell_spans <- function(line, gap) {
  gaps <- gregexpr(unquoted(paste0("^\\s+|\\s+$|", gap)), line, perl = TRUE)[[1L]]
  spans <- cbind(c(1L, gaps + attr(gaps, "match.length")), c(gaps - 1L, nchar(line)))
  if (gaps[[1L]] < 0L) cbind(1L, nchar(line)) else spans[spans[, 1L] <= spans[, 2L], , drop = FALSE]
}

column_spans <- function(lines, gap) {
  spans <- lapply(lines, cell_spans, gap)
  spans <- spans[lengths(spans) == max(lengths(spans))]
  Reduce(function(a, b) cbind(pmin(a[, 1L], b[, 1L]), pmax(a[, 2L], b[, 2L])), spans)
}

# Each cell joins the nearest column. NULL if the columns are not aligned, or if two values would
# share one.
place_cells <- function(line, gap, columns) {
  spans <- cell_spans(line, gap)
  cells <- substring(line, spans[, 1L], spans[, 2L])
  overlap <- outer(spans[, 2L], columns[, 2L], pmin) - outer(spans[, 1L], columns[, 1L], pmax)
  places <- max.col(overlap, "first")
  aligned <- all(columns[-1L, 1L] > columns[-nrow(columns), 2L]) &&
    grepl("^(?!.*\t)( |.*  )", line, perl = TRUE)
  if (aligned && anyDuplicated(places[cell_kinds(cells) == value_kind]) == 0L) {
    joined <- vapply(
      split(cells, factor(places, seq_len(nrow(columns)))), paste, "", collapse = " "
    )
    paste(joined, collapse = "\t")
  }
}
