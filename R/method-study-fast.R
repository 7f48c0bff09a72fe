# Runs of simulation_study() that a family fits all together, by its entry `refit_together`.

# Adds the function `together`, if there is one, and flags the ways that it serves as `fast`.
with_fast_runs <- function(trial, source) {
  entry <- if (!trial$is_own && inherits(trial$pilot, "estrisk_model")) {
    family_of(trial$pilot)$refit_together
  }
  # A true figure that follows the data needs the family's own samples.
  follows <- is.null(trial$truth$values)
  together <- if (!is.null(entry) && (!follows || !is.null(source$own[["true_sets"]]))) {
    hushed(entry(trial$pilot, source))
  }
  trial$together <- together
  trial$fast <- !is.null(together) & vapply(trial$ways, `[[`, "", "method") == "delta"
  trial$size <- if (!is.null(together)) source$n * NCOL(trial$pilot[["data"]][["rows"]])
  trial$true_sets <- if (follows) source$own[["true_sets"]]
  trial
}

draws_matrices <- function(source) is.matrix(source$draw(0, 1L))

# As runs_of_trial(), with the runs that are still `open`, and perhaps `fit_at(i, data)`.
fast_runs <- function(trial, plan, first, count) {
  with_errors <- length(trial$ways) > 0L
  most <- ceiling(2^20 / trial$size)
  progress <- new_progress("Fitting", environment())
  parts <- lapply(seq(0, count - 1, by = most), function(done) {
    progress(done / count)
    refits <- hushed(trial$together(first + done, min(most, count - done), with_errors))
    c(figures_of_refits(trial, plan, refits), list(fit_at = refits[["fit_at"]]))
  })
  list(
    rows = do.call(rbind, lapply(parts, `[[`, "rows")), open = unlist(lapply(parts, `[[`, "open")),
    boundary = Reduce(`+`, lapply(parts, `[[`, "boundary")),
    fit_at = if (!is.null(parts[[1L]]$fit_at)) {
      function(i, data) parts[[(i - 1) %/% most + 1]]$fit_at((i - 1) %% most + 1, data)
    }
  )
}

figures_of_refits <- function(trial, plan, refits) {
  size <- length(trial$labels)
  unpack <- refits[["unpack"]] %||% identity
  model <- if (inherits(trial$pilot, "estrisk_fit")) as_model(trial$pilot) else trial$pilot
  model$is_draw <- TRUE
  bound <- function(model) trial$figure$bound(unpack(model))
  at <- figure_evaluator(trial$figure$figure, bound, model, size, NULL)
  parameters <- refits$parameters
  count <- nrow(parameters)
  estimate <- hushed(at(parameters))
  true <- if (is.null(trial$true_sets)) {
    matrix(trial$truth$values, count, size, byrow = TRUE)
  } else {
    hushed(at(trial$true_sets(parameters)))
  }
  covered <- matrix(NaN, count, size * length(trial$ways))
  if (any(trial$fast)) {
    half_width <- stats::qnorm((1 + plan$conf) / 2) * hushed(errors_of_refits(refits, at))
    columns <- size * (which(trial$fast) - 1L) + seq_len(size)
    covered[, columns] <- covers(estimate - half_width, estimate + half_width, true)
  }
  open <- refits[["open"]] %||% logical(count)
  model$parameters <- if (any(open)) parameters[!open, , drop = FALSE] else parameters
  list(
    rows = cbind(estimate, true, covered), open = open,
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
