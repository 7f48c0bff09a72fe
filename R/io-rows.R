# Which rows of a sheet are data, and which are titles, units, notes or totals.

total_stems <- c(
  "total", "totals", "totale", "totaal", "sum", "summe", "gesamt", "average", "mean", "count"
)
total_label <- paste0(
  "^((grand|sub)[- ]?)?(", paste(total_stems, collapse = "|"), ")",
  "( *[:(].*| (of |for )?(all|\\d).*)?$"
)

# The middle of a long file is searched for totals by these words alone.
total_words <- c(outer(c("", "sub", "grand"), total_stems, paste0))

# Excel's errors, such as #DIV/0!, are no comments.
note_label <- "^(#(?![a-z/0]+[!?]|#+$)|[*\u00a9]|(notes?|sources?|footnotes?)\\b)"

# The longest run of rows with text in the same columns is taken to be data. It shows which columns
# are `valued`, and so which other rows `fit`. A row's `misfits` are its texts in those columns, and
# its `label` is its first text. A row is `keyed` if it opens with a value and has another, and is
# then data whatever else it holds.
profile_rows <- function(cells, kinds) {
  count <- nrow(kinds)
  value <- kinds == value_kind
  values <- rowSums(value)
  texts <- which(kinds == text_kind) - 1L
  worded <- sort(unique(texts %% count)) + 1L
  text_in <- function(rows) kinds[rows, , drop = FALSE] == text_kind
  edges <- setdiff(c(worded - 1L, worded), c(0L, count))
  edges <- sort(edges[rowSums(text_in(edges) != text_in(edges + 1L)) > 0L])
  sizes <- diff(c(0L, cumsum(values > 0L)[c(edges, count)]))
  run <- max(which(sizes == max(sizes)))
  main <- (c(0L, edges)[[run]] + 1L):c(edges, count)[[run]]
  main <- main[values[main] > 0L]
  weight <- colSums(value[main, , drop = FALSE])
  valued <- weight > 0L
  misfits <- tabulate(texts[valued[texts %/% count + 1L]] %% count + 1L, count)
  misfitting <- worded[misfits[worded] > 0L]
  label <- character(count)
  label[worded] <- cells[cbind(worded, max.col(text_in(worded), "first"))]
  fit <- (if (all(valued)) values else rowSums(value[, valued, drop = FALSE])) > 0L
  dated <- valued & looks_like_date(cells[main[[1L]], ])
  fit[dated_lines(cells, value, main, dated)] <- FALSE
  opening <- max.col(kinds != blank_kind, "first")
  keyed <- value[cbind(seq_len(count), opening)] & opening <= match(TRUE, valued) & values > 1L
  list(
    keyed = keyed, dated = dated, label = label, worded = worded, main = main,
    weight = weight / sum(weight), valued = valued,
    values = values, misfits = misfits, misfitting = misfitting,
    echoes = echoing_rows(cells, valued, label, misfitting), fit = replace(fit, misfitting, FALSE)
  )
}

# Rows above the data whose only values are dates in columns of numbers, such as "As of, 5 May
# 2021".
dated_lines <- function(cells, value, main, dated) {
  rows <- seq_len(min(main[[1L]] - 1L, 1000L))
  held <- value[rows, , drop = FALSE]
  stamps <- held & looks_like_date(cells[rows, , drop = FALSE]) & rep(!dated, each = length(rows))
  rows[rowSums(held) > 0L & rowSums(held) == rowSums(stamps)]
}

# Neighbours with their own labels and the same words, such as "pending", in place of numbers.
echoing_rows <- function(cells, valued, label, misfitting) {
  rows <- misfitting[(misfitting + 1L) %in% misfitting]
  differ <- rowSums(cells[rows, valued, drop = FALSE] != cells[rows + 1L, valued, drop = FALSE])
  rows <- rows[differ == 0L & label[rows] != label[rows + 1L]]
  c(rows, rows + 1L)
}

labelled_rows <- function(sheet, pattern) {
  sheet$worded[matches(sheet$label[sheet$worded], pattern)]
}

data_rows <- function(sheet, header) {
  totals <- setdiff(labelled_rows(sheet, total_label), which(sheet$keyed))
  unfit <- which(!sheet$fit & !sheet$keyed)
  # A note may cite a number, but has fewer numbers and fewer cells than a row of data.
  short <- count_filled(sheet, unfit) < count_filled(sheet, sheet$main[[1L]])
  notes <- unfit[sheet$values[unfit] < ifelse(short, max(2, sum(sheet$valued) / 2), 1)]
  aside <- c(
    notes[matches(sheet$label[notes], note_label)], repeated_headings(sheet, header),
    totals[!sheet$fit[totals] | matches(sheet$label[totals], "^(sub|grand)")]
  )
  body <- rep(TRUE, length(sheet$line))
  body[c(seq_len(header), aside, wordy_rows(sheet, unfit, header), preamble_rows(sheet))] <- FALSE
  last <- max(0L, which(replace(body, c(notes, totals, date_stamp(sheet)), FALSE)))
  # Anything but data may follow the table after a blank line.
  below <- last + seq_len(length(body) - last)
  body[below[cumsum(sheet$gap[below]) > 0L | below %in% totals]] <- FALSE
  kept <- which(body)
  if (length(kept) > 0L) setdiff(kept[[1L]]:kept[[length(kept)]], aside)
}

# Above the first row of a dated table, a line such as "Decimals, 2" has words in place of a date.
preamble_rows <- function(sheet) {
  key <- match(TRUE, sheet$valued)
  rows <- seq_len(match(TRUE, sheet$fit | sheet$keyed, 1L) - 1L)
  numbered <- sum(sheet$valued) > 1L && all(looks_like_numeric_date(sheet$cells[sheet$main, key]))
  if (sheet$dated[[key]] || numbered) {
    rows[sheet$kinds[rows, key] == text_kind & !grepl("\\d", sheet$cells[rows, key])]
  }
}

repeated_headings <- function(sheet, header) {
  if (header > 0L) {
    rows <- sheet$misfitting[sheet$label[sheet$misfitting] == sheet$label[[header]]]
    rows[colSums(t(sheet$cells[rows, , drop = FALSE]) != sheet$cells[header, ]) == 0L]
  }
}

# Those of `rows` that hold only words, or units under the headings.
wordy_rows <- function(sheet, rows, header) {
  rows <- rows[sheet$values[rows] == 0L & !rows %in% sheet$echoes]
  wordy <- rowSums(sheet$kinds[rows, , drop = FALSE] == missing_kind) == 0L
  misfit <- sheet$misfits[rows] > 0L
  units <- rows == header + 1L & sum(sheet$valued) > 1L &
    (wordy | misfit | !nzchar(sheet$label[rows]))
  rows[units | wordy & (misfit | rows > max(sheet$main))]
}

# The last row, if it holds a date alone, after the table's only blank line.
date_stamp <- function(sheet) {
  last <- length(sheet$line)
  cell <- sheet$cells[last, sheet$kinds[last, ] != blank_kind]
  if (sum(sheet$valued) > 1L && length(cell) == 1L && looks_like_date(cell)) {
    gaps <- which(sheet$gap)
    last[identical(gaps[gaps > sheet$main[[1L]]], last)]
  }
}
