# Builds the C++ with sanitizers, outside the checkout, and runs the tests under them. Needs GCC on
# Linux. An argument picks one build: Rscript tools/sanitize.R thread
source("tools/setup.R")

builds <- list(
  address = list(
    flags = "-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all",
    runtime = "libasan.so",
    # R frees little before it exits.
    env = "ASAN_OPTIONS=detect_leaks=0"
  ),
  thread = list(
    flags = "-fsanitize=thread", runtime = "libtsan.so",
    env = c(
      # TBB is not instrumented, so its own locks would pass for races.
      "RCPP_PARALLEL_BACKEND=tinythread",
      paste0("TSAN_OPTIONS=suppressions=", shQuote(normalizePath("tools/thread-suppressions.txt")))
    )
  )
)

# A sanitizer's report would be lost in a subprocess.
every_test_here <- c("NOT_CRAN=true", "TESTTHAT_PARALLEL=false")

install_sanitized <- function(flags) {
  folder <- tempfile("library")
  dir.create(folder)
  makevars <- tempfile("Makevars")
  writeLines(
    c(paste("CXX17FLAGS = -O1 -g1 -D_GLIBCXX_ASSERTIONS", flags), paste("LDFLAGS +=", flags)),
    makevars
  )
  r_cmd(
    c("INSTALL", "--no-test-load", "-l", shQuote(folder), shQuote(build_tarball(FALSE))),
    "Installing estrisk", paste0("R_MAKEVARS_USER=", shQuote(makevars))
  )
  folder
}

test_sanitized <- function(build) {
  libraries <- paste(c(install_sanitized(build$flags), .libPaths()), collapse = .Platform$path.sep)
  located <- function(file) system2("gcc", paste0("-print-file-name=", file), stdout = TRUE)
  # The runtime must load first, and must find the C++ library to intercept its exceptions.
  preload <- paste(located(build$runtime), located("libstdc++.so"), sep = ":")
  code <- deparse(quote(testthat::test_dir(
    "tests/testthat",
    reporter = "summary", package = "estrisk", load_package = "installed"
  )))
  # R's front end is a shell script, which is best left without the runtime.
  r_cmd(
    c(
      "env", paste0("LD_PRELOAD=", preload), file.path(R.home("bin"), "exec", "R"), "--no-echo",
      "-f", shQuote(script_of(code))
    ),
    "The tests", c(build$env, every_test_here, paste0("R_LIBS=", shQuote(libraries)))
  )
}

script_of <- function(code) {
  path <- tempfile(fileext = ".R")
  writeLines(code, path)
  path
}

chosen <- commandArgs(trailingOnly = TRUE)
if (!all(chosen %in% names(builds))) give_up("The builds are ", toString(names(builds)), ".")
if (Sys.getenv("MAKEFLAGS") == "") Sys.setenv(MAKEFLAGS = "-j2")
ensure_packages(declared_packages(c("Imports", "LinkingTo", "Suggests")))
for (name in if (length(chosen) > 0L) chosen else names(builds)) {
  test_sanitized(builds[[name]])
  message("== The ", name, " build is clean")
}
