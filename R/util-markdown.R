# Blocks of printed output as Pandoc's Markdown.

# Character references, because a backslash before a bracket would open R Markdown's mathematics.
escape_markdown <- function(text, trim = TRUE) {
  text <- gsub("[[:cntrl:]]+", " ", enc2utf8(as_label(text)))
  text[is.na(text)] <- "NA"
  marks <- gregexpr("[!\"#$&'*:<>@\\[\\\\\\]^_`{|}~]|(?<=-)-|(?<=\\.)\\.", text, perl = TRUE)
  regmatches(text, marks) <- lapply(regmatches(text, marks), character_reference)
  if (trim) trimws(text) else text
}

character_reference <- function(characters) sprintf("&#%d;", vapply(characters, utf8ToInt, 1L))

# At the start of a line, these would begin a list, a rule or a title as well.
escape_line <- function(text) {
  text <- escape_markdown(text)
  opens <- grepl("^([-+=%(]|\\w+[.)])", text)
  first <- character_reference(substr(text[opens], 1L, 1L))
  replace(text, opens, paste0(first, substring(text[opens], 2L)))
}

# Each line stays a line, and an empty one ends a paragraph.
markdown_lines <- function(text, titled) {
  lines <- escape_line(text)
  filled <- nzchar(lines)
  if (titled && isTRUE(filled[1L])) lines[[1L]] <- paste0("**", lines[[1L]], "**")
  continued <- filled & c(filled[-1L], FALSE)
  paste0(lines, ifelse(continued, "\\", ""), collapse = "\n")
}

markdown_table <- function(columns, left) {
  cells <- unname(Map(c, names(columns), lapply(columns, as.character)))
  # Pandoc shares out the page by the lengths of the rules, if some line of the table is long.
  # A heading may break between its words, but a number must not break.
  widths <- vapply(cells, function(text) {
    max(nchar(c(strsplit(text[[1L]], " ", fixed = TRUE)[[1L]], text[-1L])), 3L, na.rm = TRUE)
  }, 1L)
  rules <- strrep("-", pmin(widths, 50L))
  rules <- ifelse(seq_along(rules) %in% left, paste0(":", rules), paste0(rules, ":"))
  cells <- Map(function(text, rule) append(escape_markdown(text), rule, 1L), cells, rules)
  paste0("|", do.call(paste, c(cells, sep = "|")), "|", collapse = "\n")
}

as_markdown <- function(blocks) {
  blocks <- Filter(function(block) length(block[[1L]]) > 0L, blocks)
  parts <- vapply(seq_along(blocks), function(i) {
    block <- blocks[[i]]
    if (is.null(block$columns)) {
      markdown_lines(block$text, titled = i == 1L)
    } else {
      markdown_table(block$columns, block$left)
    }
  }, "")
  paste0("\n\n", paste0(parts, "\n\n", collapse = ""))
}
