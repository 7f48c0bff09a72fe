# How often each method's 95% interval covers the true figure, on histories simulated from a known
# truth. `coverage` is among the histories that gave an interval, and `failed` counts the others.
#
#   ESTRISK_FAMILIES=vasicek,gev Rscript inst/bench/run.R coverage
#
# reruns the families named and keeps the rest. options(estrisk.backend = "future") spreads the
# histories over a plan's workers, with the same results.
source(file.path(here, "coverage-cases.R"), local = TRUE)

# Each call is too short to gain from threads.
options(estrisk.threads = 1L)

# A fit to one history, which tells the methods of all.
example_fit <- function(case) {
  size <- case$sizes[[2L]]
  truth <- case$truth_of(size)
  drawn <- estrisk:::study_design(truth, case$simulate, NULL)$draw_many(size, 0, 1L, 1)
  estimator <- estrisk:::study_estimator(case$fit, truth, NULL)
  suppressWarnings(estimator$refit(estrisk:::as_sample_list(drawn)[[1L]]))
}

study <- function(case, label) {
  size <- case$sizes[[match(label, c("small", "usual"))]]
  example <- example_fit(case)
  intervals <- estrisk:::family_of(example)$bootstrap_intervals(example)
  default <- example$methods[[1L]]
  methods <- setdiff(example$methods, case$skipped)
  if (default == "bootstrap") default <- paste(sub("_", "-", intervals[[1L]]), default)
  settings <- list(
    n = size, fit = case$fit, method = methods, runs = case$runs, seed = 1,
    draws = case$draws, interval = if ("bootstrap" %in% methods) sort(intervals),
    simulate = case$simulate
  )
  do.call(rbind, unname(Map(case$figures, names(case$figures), f = function(figure, name) {
    found <- suppressWarnings(do.call(
      simulation_study, c(list(case$truth_of(size)), figure, settings)
    ))
    rows <- with(as.data.frame(found), data.frame(
      model = case$model, figure = name, sample = paste(size, case$unit), size = label, method,
      default = method == default, histories = case$runs, coverage = round(coverage, 4L),
      mc_se = round(coverage_se, 4L), failed
    ))
    print(rows[c("model", "figure", "sample", "method", "coverage", "failed")])
    rows
  })))
}

families <- strsplit(Sys.getenv("ESTRISK_FAMILIES"), ",", fixed = TRUE)[[1L]]
if (!all(families %in% names(coverage_cases))) {
  stop("The families are ", toString(names(coverage_cases)), ".", call. = FALSE)
}
chosen <- if (length(families) > 0L) coverage_cases[families] else coverage_cases
rows <- do.call(rbind, lapply(unname(chosen), function(case) {
  rbind(study(case, "small"), study(case, "usual"))
}))

models <- vapply(coverage_cases, `[[`, "", "model")
recorded <- file.path(here, "results", "coverage.csv")
if (file.exists(recorded)) {
  kept <- utils::read.csv(recorded)
  rows <- rbind(rows, kept[kept$model %in% setdiff(models, rows$model), names(rows)])
}
rows[order(match(rows$model, models)), ]
