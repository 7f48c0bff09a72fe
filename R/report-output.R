# From an R Markdown template to an HTML, Word or PDF file.

output_endings <- c(html = "\\.html?$", docx = "\\.docx$", pdf = "\\.pdf$")

# Returns the format. The ending keeps a slip of the arguments from replacing a file of data.
check_output <- function(output, formats, call = caller_env()) {
  check_text(output, call = call)
  format <- Find(function(format) matches(output, output_endings[[format]]), formats)
  endings <- cli::format_inline("{.or {paste0('.', formats)}}")
  check_each(output, !is.null(format), paste("a path that ends in", endings), call = call)
  folder <- dirname(output)
  if (dir.exists(output) || !dir.exists(folder) || file.access(folder, 2L) != 0L) {
    abort_input("{.arg output} must be a file in a folder that can be written to.", call = call)
  }
  format
}

has_latex <- function() {
  # TinyTeX need not be on the search path.
  nzchar(Sys.which("xelatex")) || nzchar(tinytex::tinytex_root(error = FALSE))
}

latex_remedy <- "Run {.run tinytex::install_tinytex()}, or install TeX Live, MacTeX or MiKTeX.
  Or end {.arg output} in {.file .docx} or {.file .html}, which need no LaTeX."

check_renderer <- function(format, call = caller_env()) {
  check_suggested("rmarkdown", "to write a report", call)
  if (!rmarkdown::pandoc_available("2.0")) {
    abort_input("The program pandoc, 2.0 or later, is needed to write a report.", "package", call)
  }
  if (format == "pdf" && !has_latex()) {
    abort_input(
      c("A PDF needs LaTeX, and the program xelatex was not found.", i = latex_remedy), "package",
      call
    )
  }
}

# In a folder of its own, because the library may be read-only and pandoc reads meaning into names.
# `text` is all that the page may have to typeset.
render_page <- function(source, output, parameters, format, text = "", call = caller_env()) {
  # rmarkdown changes the working folder, after which a relative path would name another file.
  force(parameters)
  folder <- tempfile("report")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  input <- file.path(folder, "report.Rmd")
  file.copy(system.file(paste(source, collapse = "/"), package = "estrisk", mustWork = TRUE), input)
  render <- function(format) {
    # The caller's own variables must not reach the page.
    scope <- new.env(parent = topenv())
    with_plain_numbers(
      rmarkdown::render(input, format, params = parameters, envir = scope, quiet = TRUE)
    )
  }
  page <- switch(format,
    html = render("html_document"),
    docx = render("word_document"),
    pdf = typeset(render, text, call)
  )
  if (!suppressWarnings(file.copy(page, output, overwrite = TRUE))) {
    abort_input("{.file {output}} could not be written.", call = call)
  }
  invisible(normalizePath(output))
}

# LaTeX leaves out the letters that its font lacks, and says so only in its log.
typeset <- function(render, text, call) {
  latin <- !any(grepl("[^\\x{01}-\\x{17f}\\x{2010}-\\x{2026}\u20ac]", enc2utf8(text), perl = TRUE))
  fonts <- if (!latin) c("--variable=header-includes:", wide_fonts)
  format <- rmarkdown::latex_document(
    latex_engine = "xelatex", pandoc_args = if (!latin) paste(fonts, collapse = "")
  )
  source <- render(format)
  previous <- setwd(dirname(source))
  on.exit(setwd(previous))
  page <- tryCatch(
    suppressWarnings(suppressMessages(tinytex::xelatex(basename(source), clean = FALSE))),
    error = function(error) NULL
  )
  log <- if (file.exists("report.log")) readLines("report.log", warn = FALSE, encoding = "UTF-8")
  log <- log[validUTF8(as.character(log))]
  if (is.null(page)) {
    fault <- c(sub("^! ", "", grep("^! ", log, value = TRUE)), "It left no log.")[[1L]]
    abort_input(
      c("LaTeX could not write the PDF.", x = "{fault}", i = latex_remedy), "package", call
    )
  }
  absent <- regmatches(log, regexpr("(?<=Missing character: There is no )\\S+", log, perl = TRUE))
  if (length(absent) > 0L) {
    warn(c(
      "The PDF's font lacks {.val {unique(absent)}}, which {?was/were} left out.",
      i = "End {.arg output} in {.file .docx} or {.file .html} to keep every letter."
    ), "font")
  }
  file.path(dirname(source), page)
}

wide_fonts <- paste0(
  "\\IfFontExistsTF{DejaVu Serif}{\\setmainfont{DejaVu Serif}[Scale=0.9]}{}",
  "\\IfFontExistsTF{DejaVu Sans Mono}{\\setmonofont{DejaVu Sans Mono}[Scale=0.85]}{}"
)
