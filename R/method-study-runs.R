# The runs of simulation_study() at one sample size.
#
# A run gives a row for each estimator: the figure's estimates, its true values, and then for each
# "way" (a method with its interval) whether the interval holds them. What is unknown is NaN.

# For each estimator, what new_study() summarises.
study_at_size <- function(plan, n, call) {
  source <- list(n = n, seed = plan$seed, law = plan$design[["law"]], own = plan$design)
  source$draw <- function(first, count) plan$design$draw_many(n, first, count, plan$seed)
  if (isTRUE(plan$design[["is_users"]])) check_varied(source, call)
  truth <- true_figure(plan, call)
  trials <- lapply(plan$estimators, prepare_trial, plan, source, truth, call)
  source$peers <- lapply(Filter(function(trial) !trial$is_own, trials), `[[`, "pilot")
  source$shared <- new.env(parent = emptyenv())
  trials <- lapply(trials, with_fast_runs, source)
  parts <- lapply(trials, function(trial) {
    columns <- length(trial$labels) * (2L + length(trial$ways))
    check_result_size(plan$runs, columns, call)
    list(n = n, labels = trial$labels, ways = trial$ways, rows = NULL, boundary = 0)
  })
  keep <- function(first, count, batches) {
    for (found in batches) parts <<- Map(add_runs, parts, found)
  }
  batch <- ceiling(2^21 / n / max(1L, unlist(lapply(trials, `[[`, "columns"))))
  for_each_range(
    plan$runs, runs_in_range(trials, plan$runs, batch), study_work(trials, plan, source, batch),
    keep,
    paste("Samples of", format_count(n)), plan$needs
  )
  lapply(parts, function(part) `[[<-`(part, "rows", do.call(rbind, part$rows)))
}

# A sample of few possible values may repeat by chance, but hardly 200 times.
check_varied <- function(source, call) {
  first <- source$draw(0, 1L)
  if (is.null(Find(function(run) !identical(source$draw(run, 1L), first), 1:200))) {
    abort_figure(c(
      "{.arg simulate} gives the same sample every time.",
      i = "It must draw new data, and must not call {.fn set.seed}."
    ), call)
  }
}

add_runs <- function(part, found) {
  part$rows <- c(part$rows, list(found$rows))
  part$boundary <- part$boundary + found$boundary
  part$reason <- part[["reason"]] %||% found[["reason"]]
  part
}

# Slow runs go in short ranges, for the progress bar. A worker costs more to start than they do.
runs_in_range <- function(trials, runs, batch) {
  fast <- all(vapply(trials, function(trial) !is.null(trial[["together"]]) && all(trial$fast), NA))
  if (engine_settings()$backend == "future") {
    if (fast) 2^14 else 250
  } else {
    if (fast) min(batch, 2^14) else ceiling(runs / 100)
  }
}

# The figure as a function of a model alone. One seed keeps its own noise out of the study.
study_figure <- function(plan, model) {
  figure <- plan$figure
  if (is_simulated(model, figure)) figure <- with_fixed_seed(figure, plan$seed, model)
  bound <- function(model) rlang::exec(figure, model, !!!plan$arguments)
  if (answers_for_all_draws(figure, bound, model)) attr(figure, "all_draws") <- TRUE
  list(figure = figure, bound = bound)
}

prepared_for <- function(plan, model, call) {
  own <- study_figure(plan, model)
  prepare_figure(model, own$figure, own$bound, plan$name, call)
}

# The true `values` unless they depend on the run, and the function `of` a run's fit and data.
true_figure <- function(plan, call) {
  truth <- plan$truth
  if (!inherits(truth, "estrisk_model")) {
    of <- function(fit, data) if (is.function(truth)) truth(fit) else truth
    return(list(values = if (!is.function(truth)) truth, of = of, class = character()))
  }
  values <- prepared_for(plan, truth, call)$estimate
  if (!all(is.finite(values))) {
    abort_input("The true figure is infinite, so it has no bias to study.", "undefined", call)
  }
  in_state <- plan$design[["in_state"]]
  bound <- study_figure(plan, truth)$bound
  list(
    labels = names(values), values = if (is.null(in_state)) values,
    class = setdiff(class(truth), c("estrisk_fit", "estrisk_model")),
    of = function(fit, data) figure_numbers(bound(in_state(data)))
  )
}

as_sample_list <- function(samples) {
  if (is.matrix(samples)) lapply(seq_len(ncol(samples)), function(i) samples[, i]) else samples
}

# The result of an estimator for one sample, with R's generator seeded for that run.
fit_of_run <- function(estimator, data, run, seed) {
  if (is.null(estimator[["own"]])) {
    return(hushed(estimator$refit(data)))
  }
  fit <- for_replicates(2^41 + run, 1L, seed, function(i) {
    suppressMessages(suppressWarnings(estimator$refit(data)))
  })[[1L]]
  if (is.numeric(fit) || inherits(fit, c("estrisk_model", "data.frame")) || identical(fit, NA)) {
    fit
  } else {
    hushed(as_fit(fit))
  }
}

# The value of `code`, or the error that stopped it. A time limit is no failure of a run.
attempt <- function(code) {
  tryCatch(code, error = function(error) {
    limits <- gettext(c("reached elapsed time limit", "reached CPU time limit"), domain = "R")
    cause <- error
    while (!is.null(cause[["parent"]])) cause <- cause$parent
    if (inherits(cause, "simpleError") && conditionMessage(cause) %in% limits) stop(cause)
    error
  })
}

# The first fit that is regular and has the figure, or else the first that has the figure.
find_pilot <- function(estimator, plan, source, call) {
  best <- NULL
  for (run in seq_len(min(plan$runs, 50L)) - 1) {
    data <- as_sample_list(source$draw(run, 1L))[[1L]]
    found <- attempt({
      fit <- fit_of_run(estimator, data, run, plan$seed)
      is_model <- inherits(fit, "estrisk_model")
      if (!is_model) check_figure_value(figure_numbers(fit), call)
      list(fit = fit, data = data, prepared = if (is_model) hushed(prepared_for(plan, fit, call)))
    })
    if (!inherits(found, "error")) {
      if (!is_model || (fit[["status"]] %||% "regular") == "regular") {
        return(found)
      }
      best <- best %||% found
    }
  }
  best %||% abort_figure(c(
    "None of the first {run + 1} samples of size {source$n} gave an estimate of the figure.",
    i = "Is {.arg n} too small, or does {.arg fit} expect other data?"
  ), call, found)
}

# What the runs of one estimator share, learnt from a trial run.
prepare_trial <- function(estimator, plan, source, truth, call) {
  stand_in <- if (identical(plan$method, "none")) estimator[["stand_in"]]
  found <- if (is.null(stand_in)) {
    find_pilot(estimator, plan, source, call)
  } else {
    list(fit = stand_in, prepared = prepared_for(plan, stand_in, call))
  }
  estimate <- found$prepared$estimate %||% figure_numbers(found$fit)
  true <- truth$values %||% withCallingHandlers(truth$of(found$fit, found$data),
    error = function(error) abort_figure("The true figure of a run failed.", call, error)
  )
  labels <- truth[["labels"]] %||% figure_labels(estimate, plan$name)
  check_comparable(estimate, true, if (!is.null(found$prepared)) labels, call)
  trial <- list(
    estimator = estimator, pilot = found$fit, truth = truth, labels = labels,
    is_own = !is.null(estimator[["own"]]), ways = study_ways(found$fit, plan, call)
  )
  # What is wrong with the call itself must stop the study, and not pass for a failure of each run.
  for (way in trial$ways) {
    tryCatch(run_interval(found$fit, way, plan, 0, min(plan$draws, 20L)),
      estrisk_error_undefined = identity, estrisk_error_fit = identity
    )
  }
  c(trial, list(figure = if (!is.null(found$prepared)) study_figure(plan, found$fit)))
}

# A fit's figure must have the `labels`. Numbers of the user's need only not be in another order.
check_comparable <- function(estimate, true, labels, call) {
  swapped <- any(match(names(estimate), names(true)) != seq_along(names(estimate)), na.rm = TRUE)
  renamed <- !is.null(labels) && !identical(names(estimate), labels)
  if (!is.numeric(true) || length(true) != length(estimate) || renamed || swapped) {
    abort_figure(c(
      "The figure of a fit must have the same values as the true one, in the same order.",
      x = "The truth has {describe_values(true)}, and a fit has {describe_values(estimate)}."
    ), call)
  }
}

describe_values <- function(values) {
  if (is.null(names(values))) describe_value(values) else toString(names(values), 60L)
}

# Each has a `method`, perhaps an `interval`, and its name in the list is its label.
study_ways <- function(pilot, plan, call) {
  methods <- setdiff(plan$method, "none")
  if (!inherits(pilot, "estrisk_fit")) {
    return(list())
  }
  if (is.null(plan$method)) {
    method <- pilot$methods[[1L]]
    interval <- check_interval(NULL, pilot, method, named = FALSE)
    return(stats::setNames(list(list(method = method, interval = interval)), method))
  }
  ways <- list()
  for (method in methods) {
    if (pilot$status == "regular") check_capability(pilot, method, call = call)
    ways <- c(ways, ways_of_method(method, plan$interval))
  }
  ways
}

ways_of_method <- function(method, intervals) {
  if (method != "bootstrap") {
    return(stats::setNames(list(list(method = method)), method))
  }
  labels <- if (is.null(intervals)) method else paste(interval_titles[intervals], method)
  ways <- lapply(intervals %||% "percentile", function(own) list(method = method, interval = own))
  stats::setNames(ways, labels)
}

# The summary of estimation_risk() for one run. Its draws have a seed apart from that of its data.
run_interval <- function(fit, way, plan, run, draws = plan$draws) {
  settings <- c(way[!vapply(way, is.null, NA)], list(conf = plan$conf))
  if (is_random(fit, way$method)) {
    settings$draws <- min(draws, count_of_draws(draws, supplied_draws(fit, way$method), FALSE))
    settings$seed <- replicate_seed(plan$seed, 2^40 + run)
  }
  if (is_simulated(fit, plan$figure)) settings$seed <- settings[["seed"]] %||% plan$seed
  figure <- plan$figure
  hushed(rlang::inject(estimation_risk(fit, figure, !!!plan$arguments, !!!settings)))$summary
}

# The samples of one `batch` of runs are in memory at a time.
study_work <- function(trials, plan, source, batch) {
  list(trials, plan, source, batch)
  function(first, count) {
    lapply(seq(0, count - 1, by = batch), function(done) {
      lapply(trials, runs_of_trial, plan, source, first + done, min(batch, count - done))
    })
  }
}

# The `rows` of these runs, their count on each `boundary`, and the `reason` of the first failure.
runs_of_trial <- function(trial, plan, source, first, count) {
  found <- if (is.null(trial[["together"]])) {
    rows <- matrix(NaN, count, length(trial$labels) * (2L + length(trial$ways)))
    list(rows = rows, boundary = 0, open = rep(TRUE, count))
  } else {
    hushed(fast_runs(trial, plan, first, count))
  }
  # The slow ways still need a fit for each run that has an estimate.
  wanted <- which(found$open | (!all(trial$fast) & !is.na(found$rows[, 1L])))
  for (i in wanted) {
    run <- first + i - 1
    data <- as_sample_list(source$draw(run, 1L))[[1L]]
    fit <- if (!found$open[[i]] && !is.null(found[["fit_at"]])) found$fit_at(i, data)
    ways <- if (found$open[[i]]) seq_along(trial$ways) else which(!trial$fast)
    own <- one_run(trial, plan, data, run, ways, fit)
    known <- which(!is.na(own$row) | found$open[[i]])
    found$rows[i, known] <- own$row[known]
    if (found$open[[i]]) found$boundary <- found$boundary + own$boundary
    found$reason <- found[["reason"]] %||% own[["reason"]]
  }
  found[intersect(names(found), c("rows", "boundary", "reason"))]
}

one_run <- function(trial, plan, data, run, ways, fit = NULL) {
  size <- length(trial$labels)
  found <- list(row = matrix(NaN, size, 2L + length(trial$ways)), boundary = 0)
  fail <- function(error) {
    found$reason <<- found[["reason"]] %||% cli::ansi_strip(rlang::cnd_header(error))[[1L]]
  }
  values <- attempt({
    fit <- fit %||% fit_of_run(trial$estimator, data, run, plan$seed)
    run_values(trial, fit, data)
  })
  if (inherits(values, "error")) {
    fail(values)
    return(found)
  }
  found$row[, 1:2] <- values
  if (identical(oldClass(fit), oldClass(trial$pilot)) && inherits(fit, "estrisk_model")) {
    found$boundary <- count_boundaries(fit)
  }
  for (k in if (!anyNA(values)) ways) {
    way <- trial$ways[[k]]
    reason <- why_not(fit, way$method)
    table <- if (is.null(reason)) {
      attempt(run_interval(fit, way, plan, run))
    } else {
      simpleError(reason)
    }
    if (inherits(table, "error")) {
      fail(table)
    } else {
      found$row[, 2L + k] <- covers(table$lower, table$upper, values[, 2L])
    }
  }
  found
}

# A column of the estimates and one of the true values.
run_values <- function(trial, fit, data) {
  if (inherits(fit, "estrisk_model")) {
    estimate <- figure_numbers(hushed(trial$figure$bound(as_model(fit))))
  } else {
    estimate <- figure_numbers(fit)
  }
  true <- trial$truth$values %||% hushed(trial$truth$of(fit, data))
  size <- length(trial$labels)
  if (!identical(estimate, NA) && !all(lengths(list(estimate, true)) == size)) {
    stop("The figure did not have ", size, " value(s).", call. = FALSE)
  }
  cbind(as.double(estimate), as.double(true))
}

covers <- function(lower, upper, true) (lower <= true) * (true <= upper)
