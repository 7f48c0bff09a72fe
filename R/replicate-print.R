# The print of a ledger.

# A ledger that has lost columns or gained rows is formatted as any data frame.
is_whole_ledger <- function(x) {
  columns <- c("item", "printed", "computed", "mc_se", "verdict", "reason")
  identical(names(x), columns) && nrow(x) > 0L && all(x$item %in% names(attr(x, "printed_text")))
}

#' @export
format.estrisk_ledger <- function(x, ...) {
  if (!is_whole_ledger(x)) {
    return(NextMethod())
  }
  text <- unname(attr(x, "printed_text")[x$item])
  reasons <- setdiff(unique(x$reason), "")
  note <- match(x$reason, reasons)
  errors <- ifelse(endsWith(text, "%"), format_percent(x$mc_se, 2L), format_number(x$mc_se, 2L))
  structure(reasons = reasons, data.frame(
    item = x$item, printed = text, computed = format_like(x$computed, text),
    mc_se = ifelse(is.na(x$mc_se), "", errors),
    verdict = paste0(x$verdict, ifelse(is.na(note), "", paste0(" [", note, "]")))
  ))
}

#' @export
print.estrisk_ledger <- function(x, ...) {
  if (!is_whole_ledger(x)) {
    return(NextMethod())
  }
  counts <- sort(table(x$verdict), decreasing = TRUE)
  print_wrapped(c(attr(x, "title"), paste0(names(counts), ": ", counts, collapse = "; "), ""))
  shown <- format(x)
  print_columns(shown, left = c(1L, 5L))
  reasons <- attr(shown, "reasons")
  if (length(reasons) > 0L) {
    print_wrapped(c("", paste0("[", seq_along(reasons), "] ", reasons)), exdent = 4L)
  }
  invisible(x)
}

# x in the style of the printed `text`, with one more digit.
format_like <- function(x, text) {
  percent <- endsWith(text, "%")
  decimals <- nchar(sub("^[^.]*\\.?", "", sub("[e%].*", "", text))) + 1L
  style <- ifelse(grepl("e", text), "%.*e", "%.*f")
  shown <- sprintf(style, decimals, x * ifelse(percent, 100, 1))
  ifelse(is.na(x), "", ifelse(x == 0, "0", paste0(shown, ifelse(percent, "%", ""))))
}
