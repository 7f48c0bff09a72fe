# Timing, memory and bookkeeping for the benchmarks.

# The median seconds that each function takes. They take turns, so that a drift in the machine's
# speed falls on all alike, and each turn lasts long enough to pay for its own garbage.
# Jobs that allocate alike should alternate call by call (turn = 0) and share one heap: otherwise
# the faster makes more calls a turn, and pays for more fresh memory.
time_in_turns <- function(..., rounds = 5L, turn = 0.5) {
  one_turn <- function(job) {
    if (turn > 0) gc()
    start <- Sys.time()
    calls <- 0L
    repeat {
      job()
      calls <- calls + 1L
      elapsed <- as.double(Sys.time() - start, units = "secs")
      if (elapsed >= turn) break
    }
    elapsed / calls
  }
  jobs <- list(...)
  apply(replicate(rounds, vapply(jobs, one_turn, numeric(1L))), 1L, stats::median)
}

# `job` under other options, which are put back afterwards.
under_options <- function(job, ...) {
  function() {
    previous <- options(...)
    on.exit(options(previous))
    job()
  }
}

# The peak resident memory, in MB, of a new R process that runs `code`. NA outside Linux.
peak_memory <- function(code) {
  if (!file.exists("/proc/self/status")) {
    return(NA_real_)
  }
  script <- tempfile(fileext = ".R")
  report <- 'writeLines(grep("VmHWM", readLines("/proc/self/status"), value = TRUE))'
  writeLines(c("library(estrisk)", deparse(substitute(code)), report), script)
  output <- system2(file.path(R.home("bin"), "Rscript"), shQuote(script), stdout = TRUE)
  stopifnot(is.null(attr(output, "status")))
  as.double(gsub("\\D", "", output[[length(output)]])) * 1024 / 1e6
}

# Peers are no dependency of the package, so the benchmarks install them.
need_peers <- function(packages) {
  absent <- packages[!vapply(packages, requireNamespace, NA, quietly = TRUE)]
  if (length(absent) > 0L) utils::install.packages(absent, Ncpus = 2L)
  for (package in packages) loadNamespace(package)
}

check_agreement <- function(ours, theirs, tolerance) {
  if (!isTRUE(all(abs(ours - theirs) <= tolerance))) {
    stop("The answers differ: ", toString(signif(ours)), " against ", toString(signif(theirs)))
  }
}

result_row <- function(job, measure, value, target, met, baseline = "", seconds = c(NA, NA)) {
  row <- data.frame(
    job, baseline,
    baseline_seconds = signif(seconds[[2L]], 3L), seconds = signif(seconds[[1L]], 3L),
    measure, value = signif(value, 3L), target, met
  )
  message(sprintf("%s: %s %s (target: %s)\n", job, measure, row$value, target), appendLF = FALSE)
  row
}

speed_row <- function(job, ours, theirs, baseline, target, ...) {
  seconds <- time_in_turns(ours, theirs, ...)
  ratio <- seconds[[2L]] / seconds[[1L]]
  goal <- if (is.na(target)) "none" else paste("at least", target)
  result_row(job, "speed-up", ratio, goal, ratio >= target, baseline, seconds)
}

memory_row <- function(job, megabytes, target) {
  result_row(job, "peak MB", megabytes, paste("under", target), megabytes < target)
}

describe_machine <- function() {
  details <- if (file.exists("/proc/cpuinfo")) readLines("/proc/cpuinfo")
  cpu <- grep("model name", details, value = TRUE)
  engine <- estrisk::engine_info()
  sprintf(
    "%s, %d cores, %s; R %s on %s", sub(".*: ", "", c(cpu, Sys.info()[["machine"]])[[1L]]),
    engine$cores, engine$simd, getRversion(), Sys.info()[["sysname"]]
  )
}

# For the failure studies: how often the plug-in capital and that of each estimator fail, with `fit`
# as the truth. The first estimator is the default. `paths` is for the calibrated ones.
failure_rows <- function(model, sample, fit, ..., estimators, paths) {
  plugin <- failure_probability(fit, ..., seed = 1)
  calibrated <- lapply(estimators, function(estimator) {
    failure_probability(
      fit, ...,
      capital = "calibrated", estimator = estimator, paths = paths, seed = 1
    )
  })
  found <- do.call(rbind, c(list(plugin), calibrated))
  rows <- data.frame(
    model, sample,
    capital = c("plugin", estimators), default = c(FALSE, seq_along(estimators) == 1L),
    failure = signif(found$estimate, 4L), mc_se = signif(found$mc_se, 2L)
  )
  print(rows)
}
