# Runs of simulation_study() that a family fits all together, by its entry `refit_together`.

# Adds the function `together`, if there is one, and flags the ways that it serves as `fast`.
with_fast_runs <- function(trial, source) {
  entry <- if (!trial$is_own && inherits(trial$pilot, "estrisk_model")) {
    family_of(trial$pilot)$refit_together
  }
  # A true figure that follows the data needs the truth's own samples and family.
  follows <- is.null(trial$truth$values)
  true_sets <- if (inherits(trial$pilot, trial$truth$class)) source$own[["true_sets"]]
  together <- if (!is.null(entry) && (!follows || !is.null(true_sets))) {
    hushed(entry(trial$pilot, source))
  }
  trial$together <- together
  trial$fast <- !is.null(together) & vapply(trial$ways, `[[`, "", "method") == "delta"
  trial$columns <- if (!is.null(together)) NCOL(trial$pilot[["data"]][["rows"]])
  trial$true_sets <- if (follows) true_sets
  trial
}

draws_matrices <- function(source) is.matrix(source$draw(0, 1L))

# As runs_of_trial(), with the runs that are still `open`, and perhaps `fit_at(i, data)`.
fast_runs <- function(trial, plan, first, count) {
  refits <- trial$together(first, count, with_errors = length(trial$ways) > 0L)
  size <- length(trial$labels)
  unpack <- refits[["unpack"]] %||% identity
  model <- as_model(trial$pilot)
  model$is_draw <- TRUE
  bound <- function(model) trial$figure$bound(unpack(model))
  at <- figure_evaluator(trial$figure$figure, bound, model, size, NULL)
  parameters <- refits$parameters
  count <- nrow(parameters)
  estimate <- at(parameters)
  true <- if (is.null(trial$true_sets)) {
    matrix(trial$truth$values, count, size, byrow = TRUE)
  } else {
    at(trial$true_sets(parameters))
  }
  covered <- matrix(NaN, count, size * length(trial$ways))
  if (any(trial$fast)) {
    half_width <- stats::qnorm((1 + plan$conf) / 2) * errors_of_refits(refits, at)
    columns <- size * (which(trial$fast) - 1L) + seq_len(size)
    covered[, columns] <- covers(estimate - half_width, estimate + half_width, true)
  }
  open <- refits[["open"]] %||% logical(count)
  model$parameters <- if (any(open)) parameters[!open, , drop = FALSE] else parameters
  list(
    rows = cbind(estimate, true, covered), open = open, fit_at = refits[["fit_at"]],
    boundary = if (all(open)) 0 else count_boundaries(unpack(model))
  )
}

# Each refit's first-order standard errors, by the rule of slopes_at().
errors_of_refits <- function(refits, at) {
  size <- ncol(refits$point)
  squares <- lapply(seq_len(size), function(j) {
    move <- 2^-9 * refits$factor[, size * (j - 1L) + seq_len(size), drop = FALSE]
    moved <- function(times) at(refits$to_parameters(refits$point + times * move))
    ((8 * (moved(1) - moved(-1)) - (moved(2) - moved(-2))) / (12 * 2^-9))^2
  })
  sqrt(Reduce(`+`, squares))
}
