skip_if_not_installed("future")
skip_on_cran()

local_workers <- function(frame = parent.frame()) {
  previous <- future::plan(future::multisession, workers = 2L)
  withr::defer(future::plan(previous), frame)
}

spread <- function(code) withr::with_options(list(estrisk.backend = "future"), code)

fit <- fit_vasicek(fed_yields$m3[1:320])
ten <- zero_bonds(10, 0.678)

test_that("workers give what this process gives", {
  local_workers()
  same <- function(job) expect_identical(spread(job()), job())
  same(function() estimation_risk(fit, scr, ten, method = "bootstrap", draws = 1001, seed = 1))
  same(function() estimation_risk(fit, coef, method = "normal", draws = 2, seed = 1))
  same(function() failure_probability(fit, ten, capital = "calibrated", paths = 21, seed = 1))

  # A figure as a user writes it: in the global environment, with a helper and a variable there.
  withr::defer(rm("markup", "marked_up", envir = globalenv()))
  figure <- local(envir = globalenv(), {
    markup <- 1.5
    marked_up <- function(x) markup * x
    function(model, bonds) marked_up(scr(model, bonds))
  })
  same(function() estimation_risk(fit, figure, ten, draws = 41, seed = 1))

  set.seed(1)
  before <- .Random.seed
  where <- function(model) c(process = Sys.getpid(), threads = engine_info()$threads)
  seen <- as.matrix(spread(estimation_risk(fit, where, draws = 10, seed = 1)))
  expect_length(setdiff(seen[, "process"], Sys.getpid()), 2L)
  expect_identical(unique(seen[, "threads"]), 1)
  expect_identical(.Random.seed, before)

  here <- Sys.getpid()
  failing <- function(model) if (Sys.getpid() == here) 1 else stop("no luck")
  expect_error(spread(estimation_risk(fit, failing, draws = 10)), class = "estrisk_error_figure")

  ranges <- spread(collect_ranges(23, 3, function(first, count) first + seq_len(count), "Counting"))
  expect_identical(c(ranges), as.double(1:23))
})

test_that("workers give the same draws for every fit", {
  local_workers()
  for (case in every_fit()) {
    for (method in intersect(case$fit$methods, c("normal", "bootstrap", "posterior"))) {
      expect_identical(spread(risk_of_case(case, method)), risk_of_case(case, method))
    }
  }
})

test_that("a worker that dies gives an error", {
  local_workers()
  here <- Sys.getpid()
  fatal <- function(model) if (Sys.getpid() == here) 1 else tools::pskill(Sys.getpid())
  expect_error(spread(estimation_risk(fit, fatal, draws = 10)), class = "estrisk_error_worker")
})

test_that("a worker that would give other digits is refused", {
  origin <- list(threads = 1L, simd = "portable", version = own_version())
  run <- function(...) run_range(`+`, 1, 2, utils::modifyList(origin, list(...)))
  expect_identical(run(), 3)
  expect_error(run(version = "0.0.1"), "0.0.1", class = "estrisk_error_worker")
  expect_error(run(simd = "neon"), "lacks neon", class = "estrisk_error_worker")
})
