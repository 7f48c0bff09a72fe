# How results are knitted.

#' Results in R Markdown
#'
#' In a knitted document, the package's models, fits and results appear as Markdown tables with
#' their notes, which suits HTML, PDF and Word alike. Names and labels from your data stay text:
#' none is read as Markdown, HTML or LaTeX.
#'
#' Call `print()` for the console's layout. `as.data.frame()`, `tidy()` and `glance()` give plain
#' data frames, for a table of your own. In inline code, a capital or a probability is a plain
#' number. A table is cut after 200 rows, with a line that says so; a ledger is never cut. Chunks of
#' LaTeX (`.Rnw`) and HTML (`.Rhtml`) documents get the console's layout.
#'
#' @seealso [estimation_report()] for a ready-made report.
#' @examplesIf requireNamespace("knitr", quietly = TRUE)
#' fit <- fit_vasicek(fed_yields$m3[1:320])
#' cat(knitr::knit_print(fit))
#' @name knitted_tables
NULL

most_knitted_rows <- 200L

# A method of knitr's knit_print(), from a function that prints.
knitting <- function(show) {
  function(x, ..., inline = FALSE) {
    if (inline) {
      return(plain_numbers(x))
    }
    if (!(knitr::opts_knit$get("out.format") %||% "markdown") %in% c("markdown", "jekyll")) {
      return(knitr::normal_print(x))
    }
    blocks <- printed_blocks(show(x))
    # A result that has lost columns prints as any data frame does.
    if (length(blocks) == 0L && is.data.frame(x)) blocks <- printed_blocks(print_frame(x))
    knitr::asis_output(as_markdown(blocks))
  }
}

#' @rawNamespace
#' S3method(knitr::knit_print, estrisk_model, knit_as_printed)
#' S3method(knitr::knit_print, estrisk_fit_summary, knit_as_printed)
#' S3method(knitr::knit_print, estrisk_risk, knit_as_printed)
#' S3method(knitr::knit_print, estrisk_study, knit_as_printed)
#' S3method(knitr::knit_print, estrisk_estimate, knit_as_printed)
#' S3method(knitr::knit_print, estrisk_ledger, knit_as_printed)
#' S3method(knitr::knit_print, estrisk_allocation, knit_as_printed)
#' S3method(knitr::knit_print, estrisk_backtest, knit_as_printed)
#' S3method(knitr::knit_print, estrisk_report_data, knit_as_printed)
#' S3method(knitr::knit_print, estrisk_portfolio, knit_as_printed)
#' S3method(knitr::knit_print, estrisk_volatility_summary, knit_as_printed)
knit_as_printed <- knitting(print)

#' @rawNamespace S3method(knitr::knit_print, estrisk_table, knit_as_frame)
knit_as_frame <- knitting(print_frame)

#' @rawNamespace S3method(knitr::knit_print, estrisk_triangle, knit_as_cells)
knit_as_cells <- knitting(print_cells)

# What `code` passes to print_columns() and print_wrapped(), in order. Nothing is printed.
printed_blocks <- function(code) {
  blocks <- list()
  withCallingHandlers(utils::capture.output(invisible(code)), estrisk_output = function(offer) {
    blocks <<- c(blocks, list(offer$block))
    invokeRestart("estrisk_taken")
  })
  blocks
}

print_frame <- function(x) {
  print_wrapped(attr(x, "heading") %||% attr(x, "title", exact = TRUE) %||% character())
  shown <- as.data.frame(x)[seq_len(min(nrow(x), most_knitted_rows)), , drop = FALSE]
  columns <- Map(format_column, shown, ifelse(names(shown) == "mc_se", 2L, 4L))
  left <- !vapply(shown, is.numeric, NA)
  if (is.character(attr(x, "row.names"))) {
    columns <- c(list(" " = rownames(shown)), columns)
    left <- c(TRUE, left)
  }
  print_columns(columns, which(left))
  hidden <- nrow(x) - nrow(shown)
  if (hidden > 0L) print_wrapped(paste("and", format_count(hidden), "more rows"))
}

# Numbers that have few digits, such as years and levels, are shown in full.
format_column <- function(x, digits) {
  text <- if (!is.numeric(x) || is.object(x)) {
    as_label(x)
  } else if (all(x == round(x) & abs(x) < 1e15 | signif(x, 4L) == x, na.rm = TRUE)) {
    comma <- if (any(abs(x) >= 1e4, na.rm = TRUE)) "," else ""
    format_plain(x, digits = 15L, big.mark = comma, trim = TRUE, scientific = 9L)
  } else {
    format_number(x, digits)
  }
  replace(text, is.na(x) & !text %in% "NaN", "")
}

print_cells <- function(x) {
  print_frame(`row.names<-`(as.data.frame(x[, , drop = FALSE], optional = TRUE), rownames(x)))
}
