engine_results <- function() {
  mixed <- zero_bonds(c(2, 10, 30), c(0.96, 0.678, 0.25), c(5, -2, 1))
  risk <- function(method, bonds, draws) {
    estimation_risk(long_fit, scr, bonds, method = method, draws = draws, seed = 3)$values
  }
  c(
    lapply(enumerations$Law, draw_variates, count = 70001, seed = 3, parameter = 12),
    lapply(c("bootstrap", "normal", "posterior"), risk, two_bonds, 5003),
    list(suppressWarnings(risk("normal", mixed, 101)), simulate(long_fit, 2051, seed = 3))
  )
}

test_that("results are identical on any number of threads", {
  on_threads <- function(threads) {
    withr::with_options(list(estrisk.threads = threads), engine_results())
  }
  expect_identical(on_threads(2), on_threads(1))
})

test_that("instruction sets agree", {
  on_simd <- function(simd) unlist(withr::with_options(list(estrisk.simd = simd), engine_results()))
  portable <- on_simd("portable")
  for (simd in engine_info()$simd_available) {
    results <- on_simd(simd)
    expect_identical(is.na(results), is.na(portable))
    expect_near(na.omit(results), na.omit(portable), 1e-12 * pmax(1, abs(na.omit(portable))))
  }
})

test_that("the first error in the workers reaches R, and the engine carries on", {
  shape <- replace(rep(1, 3e5), c(150001, 170000, 290000), c(-1, NaN, 0))
  for (threads in 1:2) {
    withr::local_options(estrisk.threads = threads)
    expect_error(draw_variates("gamma", 3e5, 1, shape), "variate 150001 is out of range")
    expect_near(mean(draw_variates("gamma", 3e5, 1, 1)), 1, 0.01)
  }
})

test_that("a forked process uses one thread and gets the same result", {
  skip_on_os("windows")
  withr::local_options(estrisk.threads = 2)
  expected <- draw_variates("normal", 1e5, 1)
  job <- parallel::mcparallel(list(engine_info()$threads, draw_variates("normal", 1e5, 1)))
  expect_identical(parallel::mccollect(job, wait = FALSE, timeout = 60)[[1]], list(1L, expected))
})

test_that("long work shows progress, and Ctrl-C stops it and leaves the engine usable", {
  skip_on_os("windows")
  child <- callr::r_bg(function() {
    options(cli.progress_show_after = 0)
    history <- stats::simulate(estrisk::vasicek_model(0.2, 0.03, 0.01, 0.03), 1, 1, 1e5)
    fit <- estrisk::fit_vasicek(history)
    outcome <- tryCatch(
      estrisk::estimation_risk(fit, stats::coef, draws = 3e5),
      interrupt = function(condition) "interrupted"
    )
    list(outcome, dim(as.matrix(estrisk::estimation_risk(fit, stats::coef, draws = 20))))
  })
  withr::defer(child$kill())
  shown <- ""
  while (!grepl("Refitting", shown) && child$is_alive()) {
    child$poll_io(1000)
    shown <- paste0(shown, child$read_error())
  }
  expect_match(shown, "Refitting")
  child$interrupt()
  child$wait(6e4)
  expect_identical(child$get_result(), list("interrupted", c(20L, 3L)))
})

test_that("progress is silent while knitting", {
  withr::local_options(cli.progress_show_after = 0)
  slow_work <- function() {
    progress <- new_progress("Slow work", environment())
    progress(0.1)
    Sys.sleep(0.25)
    progress(0.5)
  }
  expect_match(capture_messages(slow_work()), "Slow work", all = FALSE)
  withr::local_options(knitr.in.progress = TRUE)
  expect_length(capture_messages(slow_work()), 0)
})
