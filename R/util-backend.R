# Work by ranges of replicates, in this process or on the workers of a future plan.

# Calls work(first, count) on ranges of at most `chunk` of the replicates 0, ..., total - 1, and
# keep(first, count, value) on each result, in order. Each replicate must depend on its number
# alone. `needs` lists functions of the user's, whose global variables a worker must be sent.
for_each_range <- function(total, chunk, work, keep, task, needs = list()) {
  if (engine_settings()$backend == "future") {
    return(spread_ranges(total, chunk, work, keep, task, needs))
  }
  progress <- new_progress(task, environment())
  for (first in seq(0, total - 1, by = chunk)) {
    count <- min(chunk, total - first)
    keep(first, count, work(first, count))
    if (first + count < total) progress((first + count) / total)
  }
}

# The same, for work that gives a number or a row for each replicate: a matrix of them all.
collect_ranges <- function(total, chunk, work, task, needs = list()) {
  rows <- NULL
  for_each_range(total, chunk, work, task = task, needs = needs, function(first, count, value) {
    if (is.null(rows)) rows <<- matrix(NaN, total, NCOL(value), dimnames = dimnames_of_range(value))
    rows[first + seq_len(count), ] <<- value
  })
  rows
}

# The rows of work(done, size) for parts of at most `most` of `count` items, in this process.
in_parts <- function(count, most, work, task = "Computing") {
  if (count <= most) {
    return(work(0, count))
  }
  progress <- new_progress(task, environment())
  do.call(rbind, lapply(seq(0, count - 1, by = most), function(done) {
    progress(done / count)
    work(done, min(most, count - done))
  }))
}

dimnames_of_range <- function(value) if (!is.null(colnames(value))) list(NULL, colnames(value))

# A plan with no fixed number of workers, such as a batch system's, gets this many jobs at a time.
most_jobs <- 100

# One range is out with each worker, so that few results wait in memory.
spread_ranges <- function(total, chunk, work, keep, task, needs) {
  workers <- min(future::nbrOfWorkers(), most_jobs)
  ranges <- min(total, workers * ceiling(total / (workers * chunk)))
  firsts <- floor(total * (seq_len(ranges) - 1) / ranges)
  counts <- diff(c(firsts, total))
  start <- range_starter(work, needs)
  progress <- new_progress(task, environment())
  jobs <- list()
  # After an error, the plan's workers must be free for the next call.
  on.exit(for (job in jobs) try(future::result(job), silent = TRUE))
  withCallingHandlers(
    for (i in seq_len(ranges)) {
      while (length(jobs) < min(workers, ranges - i + 1)) {
        jobs <- c(jobs, list(start(firsts[[i + length(jobs)]], counts[[i + length(jobs)]])))
      }
      job <- jobs[[1L]]
      jobs <- jobs[-1L]
      keep(firsts[[i]], counts[[i]], future::value(job))
      if (i < ranges) progress(i / ranges)
    },
    FutureError = function(error) {
      abort_worker(c(
        "A worker stopped before it had finished, so there is no result.",
        i = "It may have run out of memory or time. Set the {.fn future::plan} again, and repeat."
      ), error)
    },
    interrupt = function(condition) jobs <<- list()
  )
}

# A function that sends a range to a worker.
range_starter <- function(work, needs) {
  names(needs) <- sprintf(".estrisk_need_%d", seq_along(needs))
  mentions <- as.call(c(quote(list), lapply(names(needs), as.symbol)))
  found <- future::getGlobalsAndPackages(mentions, envir = list2env(needs, parent = baseenv()))
  globals <- unclass(found$globals)[setdiff(names(found$globals), names(needs))]
  engine <- engine_info()
  origin <- list(threads = engine$threads, simd = engine$simd, version = own_version())
  function(first, count) {
    job <- list(run = run_range, arguments = list(work, first, count, origin))
    future::future(
      quote(do.call(.estrisk_job$run, .estrisk_job$arguments)),
      substitute = FALSE, globals = c(globals, .estrisk_job = list(job)),
      packages = union("estrisk", found$packages), seed = NULL
    )
  }
}

own_version <- function() unname(getNamespaceVersion("estrisk"))

# On a worker. The same version and instruction set give the same digits.
run_range <- function(work, first, count, origin) {
  if (own_version() != origin$version) {
    abort_worker("A worker has estrisk {own_version()}, but this process has {origin$version}.")
  }
  if (!origin$simd %in% machine$simd) {
    abort_worker(c(
      "A worker's CPU lacks {origin$simd}, so its last digits would differ.",
      i = "Set {.code options(estrisk.simd)} to one of {.val {machine$simd}}."
    ))
  }
  previous <- options(
    estrisk.backend = "threads", estrisk.simd = origin$simd,
    estrisk.threads = min(origin$threads, future::availableCores()), cli.progress_show_after = Inf
  )
  on.exit(options(previous))
  # Each worker would repeat the hint.
  suppressMessages(work(first, count), classes = "estrisk_message_speed")
}

abort_worker <- function(message, parent = NULL, env = parent.frame()) {
  class <- c("estrisk_error_worker", "estrisk_error")
  cli::cli_abort(message, class = class, call = NULL, parent = parent, .envir = env)
}
