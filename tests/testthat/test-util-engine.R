test_that("engine_info() reports the options", {
  withr::local_options(estrisk.threads = 1, estrisk.simd = "portable")
  expect_identical(
    engine_info()[c("threads", "simd", "backend")],
    list(threads = 1L, simd = "portable", backend = "threads")
  )
  withr::local_options(estrisk.threads = NULL, estrisk.simd = NULL)
  expect_lte(engine_info()$threads, 2)
  expect_identical(engine_info()$simd, rev(engine_info()$simd_available)[[1]])
})

test_that("a bad option is named", {
  refused <- function(...) {
    expect_refused(withr::with_options(list(...), engine_info()), names(list(...)))
  }
  refused(estrisk.threads = 0)
  refused(estrisk.threads = "2")
  refused(estrisk.threads = 1e6)
  refused(estrisk.simd = "neon")
  refused(estrisk.backend = "mpi")
})

test_that("set.seed() fixes a result, which records a seed that repeats it", {
  run <- function(...) estimation_risk(long_fit, scr, one_bond, draws = 50, ...)
  first <- withr::with_seed(1, run())
  expect_identical(withr::with_seed(1, run()), first)
  expect_identical(run(seed = first$seed), first)
  expect_false(any(withr::with_seed(2, run())$values == first$values))
  expect_false(any(run(seed = -1)$values == run(seed = 1)$values))
})

test_that("a given seed, and the delta method, leave R's generator alone", {
  withr::local_seed(1)
  before <- .Random.seed
  estimation_risk(long_fit, scr, one_bond, draws = 50, seed = 1)
  estimation_risk(long_fit, scr, one_bond, method = "delta")
  simulate(long_fit, seed = 1)
  expect_identical(.Random.seed, before)
})

test_that("a bad seed is refused", {
  for (seed in list(1.5, NA, "1", 1:2, 1e300)) {
    expect_refused(simulate(long_fit, seed = seed), "seed")
  }
})
