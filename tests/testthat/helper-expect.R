# Every element is within an absolute tolerance, where expect_equal() would average.
expect_near <- function(actual, expected, tolerance, label = NULL) {
  excess <- abs(as.double(actual) - as.double(expected)) - tolerance
  sizes_match <- length(expected) %in% c(1L, length(actual)) && length(actual) > 0L
  testthat::expect(sizes_match && isTRUE(all(excess <= 0)), sprintf(
    "%s is %s, not %s to within %s.", if (is.null(label)) "The value" else label,
    toString(signif(utils::head(as.double(actual)), 12)),
    toString(signif(utils::head(as.double(expected)), 12)), toString(utils::head(tolerance))
  ))
}

expect_relative <- function(actual, expected, tolerance, label = NULL) {
  expect_near(actual, expected, tolerance * abs(as.double(expected)), label)
}

expect_refused <- function(code, pattern, class = "estrisk_error_input") {
  error <- testthat::expect_error(code, class = class)
  testthat::expect_s3_class(error, "estrisk_error")
  testthat::expect_match(gsub("\\s+", " ", conditionMessage(error)), pattern)
}

read_reference <- function(topic) {
  utils::read.csv(testthat::test_path("fixtures", paste0(topic, ".csv")))
}

without_disagreement <- function(code) {
  suppressWarnings(code, classes = "estrisk_warning_disagreement")
}

expect_guess <- function(code, pattern) {
  warning <- testthat::expect_warning(suppressMessages(code), class = "estrisk_warning_guess")
  testthat::expect_match(gsub("\\s+", " ", conditionMessage(warning)), pattern)
}
