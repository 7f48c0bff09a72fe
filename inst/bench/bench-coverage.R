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

# Refusals are counted, and any other error stops the study.
attempt <- function(code) tryCatch(suppressWarnings(code), estrisk_error = function(error) NULL)

history_fit <- function(case, size, number) {
  set.seed(number, "Mersenne-Twister", "Inversion", "Rejection")
  attempt(case$fit(size, number))
}

# The draws' seed differs from the history's, or the first resample would repeat the data's noise.
risk_of <- function(fit, figure, number, ...) {
  attempt(do.call(estimation_risk, c(list(fit), figure, list(..., seed = 1e6 + number))))
}

# Each method of a fit, and each interval of its bootstrap, as arguments of estimation_risk().
ways_of <- function(fit) {
  ways <- lapply(setdiff(fit$methods, "bootstrap"), function(method) list(method = method))
  intervals <- if ("bootstrap" %in% fit$methods) {
    estrisk:::family_of(fit)$bootstrap_intervals(fit)
  }
  ways <- c(ways, lapply(sort(intervals), function(x) list(method = "bootstrap", interval = x)))
  stats::setNames(ways, vapply(ways, way_name, ""))
}

way_name <- function(way) {
  paste(c(sub("_", "-", way[["interval"]], fixed = TRUE), way[["method"]]), collapse = " ")
}

true_figure <- function(case, fit, figure) {
  truth <- if (is.function(case$truth)) case$truth(fit) else case$truth
  if (is.numeric(truth)) truth else do.call(figure[[1L]], c(list(truth), figure[-1L]))
}

# 1 or 0 for each figure and way, or NA without an interval. A figure of several values, such as
# coef(), is judged on the one that bears its name.
covers <- function(case, size, ways, number) {
  fit <- history_fit(case, size, number)
  unlist(Map(case$figures, names(case$figures), f = function(figure, name) {
    if (is.null(fit)) {
      return(rep(NA, length(ways)))
    }
    truth <- true_figure(case, fit, figure)
    row <- if (length(truth) == 1L) 1L else match(name, names(truth))
    vapply(ways, function(way) {
      table <- do.call(risk_of, c(list(fit, figure, number, draws = case$draws), way))$summary
      ends <- c(table$lower[row], table$upper[row], NA)[1:2]
      if (anyNA(ends)) NA else ends[[1L]] <= truth[[row]] && truth[[row]] <= ends[[2L]]
    }, NA)
  }))
}

study <- function(case, size, label) {
  ways <- ways_of(history_fit(case, case$sizes[[2L]], 1L))
  work <- function(first, count) {
    do.call(rbind, lapply(first + seq_len(count), function(i) covers(case, size, ways, i)))
  }
  covered <- estrisk:::collect_ranges(case$histories, 50, work, case$model, list(work))
  coverage <- colMeans(covered, na.rm = TRUE)
  failed <- colSums(is.na(covered))
  rows <- data.frame(
    model = case$model, figure = rep(names(case$figures), each = length(ways)),
    sample = paste(size, case$unit), size = label, method = names(ways), default = NA,
    histories = case$histories, coverage = round(coverage, 4L),
    mc_se = round(sqrt(coverage * (1 - coverage) / (case$histories - failed)), 4L), failed,
    row.names = NULL
  )
  print(rows[c("model", "figure", "sample", "method", "coverage", "failed")])
  rows
}

default_way <- function(case) {
  fit <- history_fit(case, case$sizes[[2L]], 1L)
  way_name(risk_of(fit, case$figures[[1L]], 1L, draws = 20))
}

families <- strsplit(Sys.getenv("ESTRISK_FAMILIES"), ",", fixed = TRUE)[[1L]]
if (!all(families %in% names(coverage_cases))) {
  stop("The families are ", toString(names(coverage_cases)), ".", call. = FALSE)
}
chosen <- if (length(families) > 0L) coverage_cases[families] else coverage_cases
rows <- do.call(rbind, lapply(unname(chosen), function(case) {
  rbind(study(case, case$sizes[[1L]], "small"), study(case, case$sizes[[2L]], "usual"))
}))

models <- vapply(coverage_cases, `[[`, "", "model")
defaults <- vapply(coverage_cases, default_way, "")
recorded <- file.path(here, "results", "coverage.csv")
if (file.exists(recorded)) {
  kept <- utils::read.csv(recorded)
  rows <- rbind(rows, kept[kept$model %in% setdiff(models, rows$model), names(rows)])
}
rows$default <- rows$method == defaults[match(rows$model, models)]
rows[order(match(rows$model, models)), ]
