# Which rows of a sheet are data, and which are titles, units, notes or totals.

total_label <- paste0(
  "(?i)^((grand|sub)[- ]?)?(totals?|sum|summe|gesamt|totale|average|mean|count)",
  "( *[:(].*| (of |for )?(all|\\d).*)?$"
)
# Excel's errors, such as #DIV/0!, are no comments.
note_label <- "(?i)^(#(?![A-Z/0]+[!?]|#+$)|[*\u00a9]|(notes?|sources?|footnotes?)\\b)"

# The longest run of rows with text in the same columns is taken to be data. It shows which columns
# are `valued`, and so which other rows `fit`. A row's `misfits` are its texts in those columns, and
# its `label` is its first text.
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
  list(
    label = label, worded = worded, main = main, weight = weight / sum(weight), valued = valued,
    values = values, misfits = misfits, misfitting = misfitting,
    echoes = echoing_rows(cells, valued, label, misfitting), fit = replace(fit, misfitting, FALSE)
  )
}

# Neighbours with their own labels and the same words, such as "pending", in place of numbers.
echoing_rows <- function(cells, valued, label, misfitting) {
  rows <- misfitting[(misfitting + 1L) %in% misfitting]
  differ <- rowSums(cells[rows, valued, drop = FALSE] != cells[rows + 1L, valued, drop = FALSE])
  rows <- rows[differ == 0L & label[rows] != label[rows + 1L]]
  c(rows, rows + 1L)
}

labelled_rows <- function(sheet, pattern) {
  sheet$worded[grepl(pattern, sheet$label[sheet$worded], perl = TRUE)]
}

data_rows <- function(sheet, header) {
  totals <- labelled_rows(sheet, total_label)
  unfit <- which(!sheet$fit)
  aside <- c(
    unfit[grepl(note_label, sheet$label[unfit], perl = TRUE)], repeated_headings(sheet, header),
    totals[!sheet$fit[totals] | grepl("^(sub|grand)", sheet$label[totals], ignore.case = TRUE)]
  )
  body <- rep(TRUE, length(sheet$line))
  body[c(seq_len(header), aside, wordy_rows(sheet, unfit, header))] <- FALSE
  last <- max(0L, which(replace(body, c(unfit, totals, date_stamp(sheet)), FALSE)))
  # Anything may follow the data after a blank line.
  below <- last + seq_len(length(body) - last)
  apart <- cumsum(sheet$line[below] - sheet$line[pmax(below - 1L, 1L)] > 1L) > 0L
  body[below[apart | below %in% totals]] <- FALSE
  kept <- which(body)
  if (length(kept) > 0L) {
    rows <- kept[[1L]]:kept[[length(kept)]]
    if (length(aside) > 0L) rows[!rows %in% aside] else rows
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
    gaps <- which(diff(sheet$line) > 1L)
    last[identical(gaps[gaps >= sheet$main[[1L]]], last - 1L)]
  }
}
