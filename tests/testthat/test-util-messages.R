test_that("a missing package is named, with the call that installs it", {
  expect_refused(
    check_suggested(c("stats", "no.such.one"), "to test"),
    "The package no.such.one is needed to test.*install.packages\\(\"no.such.one\"\\)",
    "estrisk_error_package"
  )
  expect_refused(
    check_suggested(c("no.such.one", "no.such.two"), "to test"),
    "The packages no.such.one and no.such.two are needed",
    "estrisk_error_package"
  )
})

# A message is formatted only when it is raised, which some rarely are.
test_that("cli can format every message of the package", {
  texts_in <- function(code) {
    if (is.call(code)) unlist(lapply(as.list(code), texts_in)) else if (is.character(code)) code
  }
  functions <- Filter(is.function, as.list(asNamespace("estrisk")))
  texts <- unique(unlist(lapply(functions, function(f) texts_in(body(f))), use.names = FALSE))
  # A text that starts with a plural is the end of another.
  templates <- grep("^\\{\\?", grep("\\{(\\?|\\.[a-z]+ )", texts, value = TRUE),
    value = TRUE, invert = TRUE
  )
  expect_gt(length(templates), 300L)
  filled <- gsub("\\{(?![.?])[^{}]*\\}", "{'a'}", templates, perl = TRUE)
  fails <- function(text) inherits(try(cli::format_inline(text), silent = TRUE), "try-error")
  expect_identical(templates[vapply(filled, fails, NA)], character())
})
