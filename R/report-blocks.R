# The pieces of a report's sections, which print at the console and knit as Markdown. None of their
# text is read as markup.

new_section <- function(...) {
  structure(Filter(Negate(is.null), list(...)), class = "estrisk_section")
}

# The parts are joined as they are. Those named `strong` are set in bold.
paragraph <- function(...) list(type = "paragraph", parts = c(...))

bullets <- function(items) if (length(items) > 0L) list(type = "bullets", items = items)

alerts <- function(items) if (length(items) > 0L) list(type = "alerts", items = items)

code_lines <- function(lines) list(type = "code", lines = lines)

# Named columns of text, those at the places `left` flush left.
table_block <- function(columns, left = 1L) list(type = "table", columns = columns, left = left)

# In escaped text, turns the report's own arguments, such as `thin = FALSE`, back into code.
with_code <- function(text) {
  names <- c(names(formals(estimation_report)), names(formals(file_settings)), triangle_arguments)
  names <- paste(escape_markdown(setdiff(names, "...")), collapse = "|")
  spans <- gregexpr(sprintf("&#96;(%s)( = (\\w+|&#34;\\w+&#34;))?&#96;", names), text, perl = TRUE)
  regmatches(text, spans) <- lapply(regmatches(text, spans), function(span) {
    gsub("&#96;", "`", gsub("&#95;", "_", gsub("&#34;", "\"", span)))
  })
  text
}

block_markdown <- function(block) {
  switch(block$type,
    paragraph = {
      parts <- escape_markdown(block$parts, trim = FALSE)
      marks <- ifelse(rlang::names2(block$parts) == "strong", "**", "")
      with_code(paste0(marks, parts, marks, collapse = ""))
    },
    bullets = paste("*", with_code(escape_line(block$items)), collapse = "\n"),
    alerts = paste("> **Warning.**", with_code(escape_markdown(block$items)), collapse = "\n>\n"),
    code = paste0("    ", block$lines, collapse = "\n"),
    table = markdown_table(block$columns, block$left)
  )
}

#' @rawNamespace S3method(knitr::knit_print, estrisk_section, knit_as_section)
knit_as_section <- function(x, ...) {
  knitr::asis_output(paste0("\n\n", paste0(vapply(x, block_markdown, ""), "\n\n", collapse = "")))
}

#' @export
print.estrisk_section <- function(x, ...) {
  for (block in x) {
    switch(block$type,
      paragraph = print_wrapped(paste(block$parts, collapse = ""), exdent = 0L),
      bullets = print_wrapped(paste("*", block$items)),
      alerts = print_wrapped(paste("Warning.", block$items)),
      code = print_wrapped(block$lines),
      table = print_columns(block$columns, block$left)
    )
    print_wrapped("")
  }
  invisible(x)
}

# To four significant digits, with no zeros after the last of them.
rounded_text <- function(x, digits = 4L) {
  text <- vapply(signif(x, digits), function(value) {
    format_plain(value, digits = digits, big.mark = ",", scientific = 9L)
  }, "")
  replace(unname(text), is.na(x), "")
}

# A function that writes amounts with their currency: EUR 1,200, but $1,200.
money_writer <- function(currency) {
  prefix <- if (is.null(currency)) "" else paste0(currency, if (matches(currency, "[a-z.]$")) " ")
  function(x) paste0(ifelse(x < 0, "-", ""), prefix, rounded_text(abs(x)))
}

# A column of amounts, all with the decimal places that the `usual` one needs for four digits.
amount_column <- function(x, usual = stats::median(abs(x[x != 0]), na.rm = TRUE)) {
  places <- if (is.finite(usual) && any(x != round(x), na.rm = TRUE)) {
    min(max(3 - floor(log10(usual)), 0), 12)
  } else {
    0
  }
  text <- formatC(
    round(x, places) + 0, format = "f", digits = places, big.mark = ",", decimal.mark = "."
  )
  replace(trimws(text), is.na(x), "")
}
