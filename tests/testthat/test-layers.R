# These read the sources, so they are skipped where only the installed package is at hand.
root <- test_path("..", "..")
sources <- setdiff(Sys.glob(file.path(root, "R", "*.R")), file.path(root, "R", "RcppExports.R"))
skip_if(length(sources) == 0L)

core <- c("util", "input", "contract", "method", "law")

# What each subject is built from.
subjects <- list(
  custom = NULL, vasicek = NULL, extremes = "custom", severity = c("custom", "extremes"),
  compound = NULL, reinsurer = "compound", volume = NULL, ladder = NULL,
  company = c("compound", "ladder"), mortality = NULL, fund = NULL, portfolio = NULL, hmm = NULL,
  credit = NULL, bounded = NULL
)

# These may call the core and every subject.
top <- list(
  foreign = NULL, io = NULL, replicate = NULL, report = c("io", "replicate"), estrisk = NULL
)

# The two doors by which another package's fit enters the core.
doors <- c("as_fit", "foreign_loss")

may_call <- function(caller) {
  below <- core[seq_len(match(caller, core, length(core)))]
  c(
    caller, below, subjects[[caller]], if (caller %in% names(top)) c(names(subjects), top[[caller]])
  )
}

# For each name that a file defines: its `prefix`, and the names that it `uses`.
definitions <- unlist(recursive = FALSE, lapply(sources, function(path) {
  calls <- Filter(function(code) {
    rlang::is_call(code, "<-") && is.symbol(code[[2L]])
  }, as.list(parse(path, keep.source = FALSE, encoding = "UTF-8")))
  names(calls) <- vapply(calls, function(code) as.character(code[[2L]]), "")
  lapply(calls, function(code) {
    uses <- suppressWarnings(codetools::findGlobals(rlang::new_function(NULL, code[[3L]])))
    list(prefix = sub("-.*", "", basename(path)), uses = uses)
  })
}))

wrong_calls <- function(definitions) {
  prefixes <- vapply(definitions, `[[`, "", "prefix")
  unlist(Map(names(definitions), definitions, USE.NAMES = FALSE, f = function(name, own) {
    used <- setdiff(intersect(own$uses, names(prefixes)), doors)
    sprintf("%s calls %s", name, used[!prefixes[used] %in% may_call(own$prefix)])
  }))
}

test_that("a file calls only the layers below it, and the subjects that it is built from", {
  expect_identical(wrong_calls(definitions), character())
  definitions$check_level$uses <- "new_fit"
  definitions$fit_hmm$uses <- "fit_vasicek"
  expect_setequal(
    wrong_calls(definitions), c("check_level calls new_fit", "fit_hmm calls fit_vasicek")
  )
})

test_that("the same names of subjects serve in R, C++, the tests and the benchmarks", {
  known <- c(core, names(subjects), names(top))
  unknown <- function(folder, pattern, others) {
    files <- sub("^(test|bench)-", "", list.files(file.path(root, folder), pattern))
    setdiff(sub("[-_.].*", "", files), c(known, others))
  }
  expect_identical(unknown("R", "-", NULL), character())
  expect_identical(unknown("src/models", "^[a-z]+$", NULL), character())
  expect_identical(unknown("src/glue", "cpp$", c("convert", "engine")), character())
  whole <- c("engine", "layers", "pins", "saved", "sweep")
  expect_identical(unknown("tests/testthat", "^test-", whole), character())
  studies <- c("engine", "calibration", "coverage", "failure", "study")
  expect_identical(unknown("inst/bench", "^bench-", studies), character())
})

test_that("each file opens with a line on its job", {
  files <- c(sources, list.files(file.path(root, "src"), "\\.(h|cpp)$", TRUE, TRUE, TRUE))
  opening <- vapply(files, readLines, "", n = 1L)
  expect_identical(basename(files[!grepl("^(#|//) [A-Z`]", opening)]), character())
})

test_that("R and C++ agree on the order of each enumeration", {
  headers <- list.files(file.path(root, "src"), "\\.h$", recursive = TRUE, full.names = TRUE)
  code <- paste(unlist(lapply(headers, readLines)), collapse = " ")
  for (name in names(enumerations)) {
    found <- regmatches(code, gregexpr(sprintf("enum class %s [^{]*\\{[^}]*", name), code))[[1L]]
    expect_identical(strsplit(gsub(".*\\{| ", "", found), ","), list(enumerations[[name]]))
  }
})
