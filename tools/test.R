# Installs what is missing and the package, then runs the tests.
# An argument is a pattern that picks test files: Rscript tools/test.R engine
# NOT_CRAN=true adds the slow tests.
source("tools/setup.R")
suggested <- declared_packages("Suggests")
ensure_packages(suggested[names(suggested) != "Rglpk"])
tryCatch(ensure_packages(suggested["Rglpk"]), error = function(error) {
  message("Rglpk needs the system's GLPK (libglpk-dev, glpk-devel). Its tests will be skipped.")
})
install_estrisk()

pattern <- commandArgs(trailingOnly = TRUE)
results <- as.data.frame(testthat::test_dir(
  "tests/testthat",
  filter = if (length(pattern) > 0L) pattern[[1L]], reporter = "summary",
  package = "estrisk", load_package = "installed", stop_on_failure = FALSE
))

# An unexpected warning counts as a failure.
failed <- sum(results$failed, results$error, results$warning)
cat(
  sprintf("%d passed, %d failed, %d skipped\n", sum(results$passed), failed, sum(results$skipped))
)
quit(status = as.integer(failed > 0L))
