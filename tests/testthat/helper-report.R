skip_without_pandoc <- function() {
  skip_if_not_installed("rmarkdown")
  skip_if_not(rmarkdown::pandoc_available("2.0"), "pandoc is absent")
}

marked_labels <- c("<b>", "a|b", "{x}", "$1$", "*a*_b_", "R&D", "Z\u00fcrich")

as_html <- function(text) gsub(">", "&gt;", gsub("<", "&lt;", gsub("&", "&amp;", text)))

# A page on one line, without its embedded images and scripts.
page_text <- function(path) {
  lines <- readLines(path, encoding = "UTF-8")
  body <- lines[seq(grep("^<body", lines), length(lines))]
  paste(body[nchar(body, "bytes") < 5000L], collapse = " ")
}
