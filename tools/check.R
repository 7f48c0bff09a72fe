# The checks that go beyond the tests. Arguments pick some of them: Rscript tools/check.R lint docs
source("tools/setup.R")
source("tools/check-cpp.R")
source("tools/check-r.R")

# The engine's tests again, under the other thread back end and on each instruction set.
check_engine <- function() {
  install_estrisk()
  retest <- function(setting, pattern) {
    message(setting)
    rscript(c("tools/test.R", shQuote(pattern)), "The tests", c(setting, "NOT_CRAN=true"))
  }
  retest("RCPP_PARALLEL_BACKEND=tinythread", "engine")
  # The last set is the default, on which every test has run already.
  for (simd in utils::head(estrisk::engine_info()$simd_available, -1L)) {
    retest(paste0("ESTRISK_TEST_SIMD=", simd), "engine|reference|prices|scr")
  }
}

# Checks that run side by side cannot both install, so this comes before them.
check_tools <- function() {
  ensure_tools(c("clang-format", "clang-tidy", "pandoc", "qpdf"), "by the checks")
  ensure_packages(any_version(c("lintr", "roxygen2")))
  # The tests of the Turkish locale and of PDF reports are skipped where these cannot be had.
  if (can_use_apt()) {
    latex <- c("texlive-xetex", "texlive-fonts-recommended", "lmodern")
    wanted <- c("locales", "zip", if (!has_tool("pdftotext")) "poppler-utils")
    apt_install(c(wanted, if (!has_tool("xelatex")) latex))
    system2("localedef", c("-i", "tr_TR", "-f", "UTF-8", "tr_TR.UTF-8"))
  }
}

checks <- list(
  tools = check_tools, docs = check_docs, lint = check_lint, format = check_format,
  warnings = check_warnings, tidy = check_tidy, engine = check_engine, package = check_package,
  cran = function() check_package(again = TRUE)
)
groups <- list(
  sources = c("docs", "format", "tidy", "lint", "warnings"), built = c("package", "engine")
)
stopifnot(setequal(c("tools", unlist(groups), "cran"), names(checks)))

asked <- commandArgs(trailingOnly = TRUE)
if (length(asked) == 0L) asked <- names(groups)
known <- c(groups, stats::setNames(nm = names(checks)))
if (!all(asked %in% names(known))) give_up("The checks are ", toString(names(known)), ".")

ensure_packages(declared_packages(c("Imports", "LinkingTo", "Suggests")))
for (name in unlist(known[asked])) {
  message("== ", name)
  seconds <- system.time(checks[[name]]())[["elapsed"]]
  message(sprintf("== %s passed in %.0f s", name, seconds))
}
