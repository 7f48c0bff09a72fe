# The checks that go beyond the tests. Arguments pick some of them: Rscript tools/check.R lint docs
source("tools/setup.R")
source("tools/check-cpp.R")
source("tools/check-r.R")

# The engine's tests again, under the other thread back end and on each instruction set.
check_engine <- function() {
  install_estrisk()
  retest <- function(setting, pattern) {
    message(setting)
    rscript(c("tools/test.R", shQuote(pattern)), "The tests", env = setting)
  }
  retest("RCPP_PARALLEL_BACKEND=tinythread", "engine")
  # The last set is the default, on which every test has run already.
  for (simd in utils::head(estrisk::engine_info()$simd_available, -1L)) {
    retest(paste0("ESTRISK_TEST_SIMD=", simd), "engine|reference|prices|scr")
  }
}

checks <- list(
  docs = check_docs, lint = check_lint, format = check_format, warnings = check_warnings,
  tidy = check_tidy, engine = check_engine, package = check_package,
  cran = function() check_package(again = TRUE)
)
chosen <- commandArgs(trailingOnly = TRUE)
if (!all(chosen %in% names(checks))) give_up("The checks are ", toString(names(checks)), ".")

run_checks <- function(names) {
  for (name in names) {
    message("== ", name)
    seconds <- system.time(checks[[name]]())[["elapsed"]]
    message(sprintf("== %s passed in %.0f s", name, seconds))
  }
  TRUE
}

# Two groups side by side keep both cores busy. They cannot both install, so that comes first.
run_all_checks <- function() {
  run_checks(c("docs", "format"))
  ensure_tools(c("clang-tidy", "pandoc", "qpdf"), "by the checks")
  ensure_packages(any_version("lintr"))
  install_estrisk()
  groups <- list(c("tidy", "warnings"), c("package", "engine", "lint"))
  stopifnot(setequal(c("docs", "format", unlist(groups), "cran"), names(checks)))
  results <- parallel::mclapply(groups, run_checks, mc.cores = 2L)
  failed <- !vapply(results, isTRUE, NA)
  if (any(failed)) give_up("A check failed.\n", unlist(results[failed]))
}

ensure_packages(declared_packages(c("Imports", "LinkingTo", "Suggests")))
if (length(chosen) > 0L) invisible(run_checks(chosen)) else run_all_checks()
