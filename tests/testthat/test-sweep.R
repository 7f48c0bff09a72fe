# ESTRISK_TEST_SWEEP=all tries every kind of bad value on every argument, in place of one.
kinds_tried <- if (Sys.getenv("ESTRISK_TEST_SWEEP") == "all") Inf else 1L
sweep_files <- list.files(test_path("sweep"), full.names = TRUE)

test_that("the sweep calls every export", {
  called <- unlist(lapply(sweep_files, function(path) {
    lapply(parse(path, encoding = "UTF-8"), function(call) {
      as.character(if (rlang::is_call(call, "allowing")) call[[2L]][[1L]] else call[[1L]])
    })
  }))
  expect_identical(setdiff(getNamespaceExports("estrisk"), called), character())
})

test_that("the sweep sees each kind of fault", {
  faults <- sweep_case(list(name = "sqrt", label = "f", given = list(x = 4), arguments = "x"), Inf)
  expect_match(faults, "x text: raw error", all = FALSE)
  expect_match(faults, "x negative: raw warning", all = FALSE)
  expect_match(faults, "x nan: accepted", all = FALSE)
  lost <- fault_of(list(value = NaN, warned = FALSE), "huge", NULL, valid = 1)
  expect_identical(lost, "missing values without a warning")
})

for (path in sweep_files) {
  test_that(paste("bad input gets a classed error or an answer:", basename(path)), {
    withr::local_seed(20260101L)
    faults <- unlist(lapply(read_sweep(path), sweep_case, kinds_tried))
    expect(length(faults) == 0L, paste(faults, collapse = "\n"))
  })
}
