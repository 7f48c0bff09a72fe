# The settings of the compiled engine, its seeds and its progress bar.

#' Threads, instruction sets and seeds
#'
#' Reports how the compiled code runs.
#'
#' @section Options:
#' * `estrisk.threads`: the number of threads, at most 1,024. The default is 2, or 1 on a single
#'   core. A forked process, as under [parallel::mclapply()], always uses one.
#' * `estrisk.simd`: `"auto"`, the best instruction set that the CPU has, or one of `"portable"`,
#'   `"avx2"` and `"avx512"`. Windows and CPUs other than x86-64 have only `"portable"`.
#' * `estrisk.backend`: `"threads"`, or `"future"` for several processes or machines.
#'
#' Long work shows a progress bar, except while knitting, and Ctrl-C stops it.
#'
#' @section Several machines:
#' With the backend `"future"`, the draws of [estimation_risk()], your own figures among them, the
#' runs of [simulation_study()] and the histories of [failure_probability()]
#' go by ranges to the workers of the current
#' [future::plan()]: local processes, a cluster, or a batch system through future.batchtools. It
#' pays for work of several seconds. The global variables and packages that your figure uses go too.
#'
#' Results are identical to local ones. For that, every worker needs this version of estrisk and the
#' instruction set in use here. A worker runs on no more threads than `future::availableCores()`
#' gives it, which for local processes is one. If one dies, the error is `estrisk_error_worker`, and
#' there is no result.
#'
#' @section Seeds:
#' Every replicate has its own stream of the Philox4x32-10 generator, so a result depends on the
#' seed alone: it is identical on any number of threads, and more draws extend fewer. Instruction
#' sets round differently and agree to about 1e-12. With `seed = NULL` the seed is taken from R's
#' generator, so [set.seed()] works. A given seed leaves R's generator untouched. Results record
#' their seed.
#'
#' @return A list with `threads`, `cores`, `simd` (the instruction set in use), `simd_available`
#'   and `backend`.
#' @references Salmon, Moraes, Dror and Shaw (2011). Parallel random numbers: as easy as 1, 2, 3.
#' @examples
#' engine_info()
#' @export
engine_info <- function() {
  settings <- engine_settings()
  list(
    threads = settings$threads,
    cores = machine$cores,
    simd = name_of("Simd", settings$simd),
    simd_available = machine$simd,
    backend = settings$backend
  )
}

machine <- new.env(parent = emptyenv())

.onLoad <- function(libname, pkgname) {
  cpu <- cpu_cpp()
  machine$cores <- cpu$cores
  machine$simd <- enumerations$Simd[cpu$simd]
  machine$process <- Sys.getpid()
  # Loading ggplot2 would be half of the time that library(estrisk) takes.
  delayedAssign("autoplot", ggplot2::autoplot, assign.env = topenv())
}

# Our capabilities() passes base R's calls on, so hiding that one needs no message. Any other
# conflict is still reported.
.onAttach <- function(libname, pkgname) {
  ours <- as.environment(paste0("package:", pkgname))
  others <- lapply(setdiff(search(), attr(ours, "name")), as.environment)
  hides <- function(name, other) {
    exists(name, other, inherits = FALSE) && !identical(other[[name]], ours[[name]])
  }
  clashes <- function(name) any(vapply(others, hides, NA, name = name))
  shared <- setdiff(intersect(names(ours), unlist(lapply(others, names))), "capabilities")
  if (!any(vapply(shared, clashes, NA))) ours$.conflicts.OK <- TRUE
}

# What every parallel entry point takes. The progress bar lasts as long as the frame `owner`.
engine_settings <- function(task = "Computing", owner = parent.frame()) {
  chosen <- list(
    getOption("estrisk.threads"), getOption("estrisk.simd"), getOption("estrisk.backend"),
    Sys.getpid()
  )
  # Checking them anew on each call would cost as much as a small figure.
  if (!identical(chosen, machine$chosen)) {
    machine$settings <- checked_settings(chosen[[1L]], chosen[[2L]], chosen[[3L]], chosen[[4L]])
    machine$chosen <- chosen
  }
  c(machine$settings, progress = new_progress(task, owner))
}

checked_settings <- function(threads, simd, backend, process) {
  threads <- threads %||% min(2L, machine$cores)
  check_count(threads, 1L, 1024L, "options(estrisk.threads)", call = NULL)
  simd <- check_choice(simd %||% "auto", c("auto", machine$simd), "options(estrisk.simd)", NULL)
  if (simd == "auto") simd <- machine$simd[[length(machine$simd)]]
  list(
    # TBB's threads do not survive a fork.
    threads = if (process == machine$process) as.integer(threads) else 1L,
    simd = code_of("Simd", simd),
    backend = check_backend(backend %||% "threads")
  )
}

check_backend <- function(backend) {
  backend <- check_choice(backend, c("threads", "future"), "options(estrisk.backend)", NULL)
  if (backend == "future") check_suggested("future", "for the backend that is set", NULL)
  backend
}

# A function of the share done. It makes no bar for short work, which a bar would slow down, and
# redraws seldom where each update is a new line of a log.
new_progress <- function(task, owner) {
  force(owner)
  start <- NULL
  due <- 0.2
  bar <- NULL
  function(share) {
    start <<- start %||% proc.time()[["elapsed"]]
    elapsed <- proc.time()[["elapsed"]] - start
    if (elapsed < due || isTRUE(getOption("knitr.in.progress"))) {
      return(invisible())
    }
    bar <<- bar %||% cli::cli_progress_bar(task, total = 1000L, current = FALSE, .envir = owner)
    if (elapsed >= getOption("cli.progress_show_after", 2)) {
      done <- min(999, floor(1000 * share))
      cli::cli_progress_update(set = done, id = bar, force = TRUE, .envir = owner)
      due <<- elapsed + if (cli::is_dynamic_tty()) 0.2 else 5
    }
  }
}

resolve_seed <- function(seed, call = caller_env()) {
  if (is.null(seed)) {
    return(as.double(sample.int(.Machine$integer.max, 1L)))
  }
  check_numbers(seed, scalar = TRUE, call = call)
  check_each(seed, seed == round(seed) & abs(seed) <= 2^53, "a whole number within 2^53 of zero",
    call = call
  )
  as.double(seed)
}

# Seeds whose streams are independent of each other's and of those of `seed`.
derive_seeds <- function(seed, count) {
  floor(2^52 * draw_variates("uniform", count, seed, first = 2^52))
}

# `parameter` holds gamma shapes or Poisson means: one, or one for each variate. Such variates can
# be drawn in parts, each from its `first`.
draw_variates <- function(law, count, seed, parameter = 1, first = 0) {
  stopifnot(length(parameter) %in% c(1L, count))
  variates_cpp(
    code_of("Law", law), count, parameter, first, seed, engine_settings("Drawing")
  )
}

vector_math <- function(name, x) {
  vector_math_cpp(code_of("MathFunction", name), x, engine_settings())
}

# For each column: the count, mean and standard deviation of the values that are not missing,
# and a matrix of quantiles with one row a probability.
summarise_columns <- function(values, probabilities) {
  result <- summarise_cpp(values, probabilities, engine_settings("Summarising"))
  list(
    count = result[1L, ], mean = result[2L, ], sd = result[3L, ],
    quantiles = result[-(1:3), , drop = FALSE]
  )
}
