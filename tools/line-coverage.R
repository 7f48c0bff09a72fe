# The share of lines, in R and in C++, that the tests run. It fails below 90% in either.
# The lines that no test runs go to output/unrun-lines.csv.
source("tools/setup.R")
ensure_packages(c(declared_packages(c("Imports", "LinkingTo", "Suggests")), any_version("covr")))
if (Sys.getenv("MAKEFLAGS") == "") Sys.setenv(MAKEFLAGS = "-j2")
Sys.setenv(NOT_CRAN = "true", TESTTHAT_PARALLEL = "false")

folder <- tempfile("coverage")
utils::untar(build_tarball(vignettes = FALSE), exdir = folder)
# Unoptimised vector kernels would take an hour, and threads would lose counts unless atomic.
options(
  covr.flags = c(
    CXX17FLAGS = "-O1 -g0 --coverage -fprofile-update=atomic", LDFLAGS = "--coverage"
  ),
  covr.gcov_args = "--relative-only"
)
coverage <- covr::package_coverage(file.path(folder, "estrisk"), quiet = FALSE)

# A kernel has a copy for each instruction set, and a header one for each file that includes it.
lines <- as.data.frame(coverage)
lines <- lines[!grepl("RcppExports", lines$filename), ]
spans <- lines$last_line - lines$first_line + 1L
lines <- data.frame(
  file = rep(lines$filename, spans), line = sequence(spans, lines$first_line),
  runs = rep(lines$value, spans)
)
lines <- stats::aggregate(runs ~ line + file, lines, sum)
language <- ifelse(startsWith(lines$file, "R/"), "R", "C++")
shares <- tapply(lines$runs > 0, language, mean)

dir.create("output", showWarnings = FALSE)
utils::write.csv(lines[lines$runs == 0, 2:1], "output/unrun-lines.csv", row.names = FALSE)
message(paste(sprintf("%s: %.1f%% of %d lines", names(shares), 100 * shares, table(language)),
  collapse = "\n"
))
if (length(shares) < 2L || any(shares < 0.9)) give_up("Line coverage is below 90%.")
