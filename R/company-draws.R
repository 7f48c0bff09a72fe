# A company's figures under parameter draws, which share one set of scenarios.
#
# The anchor is the company at its estimates. A draw's figure is the anchor's from a full run, plus
# the change from the anchor to the draw on the scenarios, in which most of their error cancels.

# The rows of figures_in_full(), which takes over where the scenarios do not apply.
figures_of_draws <- function(model, level, shortfall, seed, ...) {
  given <- list(...)
  shared <- all(rlang::names2(given) %in% c("paths", "estimator")) &&
    identical(given[["estimator"]] %||% "conditional", "conditional")
  anchor <- if (shared) recent_anchor(model, level, shortfall, given[["paths"]], seed)
  if (is.null(anchor)) {
    return(figures_in_full(model, level, shortfall, seed, ...))
  }
  # A table of quantiles is wide, so few are made at a time.
  most <- min(2048, 2^13 * unlist(lapply(model$parts[model$estimated], `[[`, "table_step")))
  in_parts(nrow(model$parameters), floor(most), task = "Integrating", function(done, size) {
    model$parameters <- some_of(model$parameters, done + seq_len(size))
    found <- figures_on_scenarios(model, anchor)
    failed <- which(is.na(found[, 1L]) & is.finite(rowSums(found[, -(1:2), drop = FALSE])))
    if (length(failed) > 0L) {
      model$parameters <- some_of(model$parameters, failed)
      found[failed, ] <- figures_in_full(model, level, shortfall, seed, ...)
    }
    found
  })
}

figures_on_scenarios <- function(model, anchor) {
  means <- matrix(anchor$means, nrow(model$parameters), length(anchor$means), byrow = TRUE)
  means[!stats::complete.cases(model$parameters), ] <- NaN
  rows <- which(!is.na(means[, 1L]))
  own <- match(model$estimated, names(model$parts))
  with_rows <- function(rows) replace(model, "parameters", list(some_of(model$parameters, rows)))
  if (length(rows) > 0L) {
    means[rows, own] <- vapply(parts_of(with_rows(rows))[own], risk_means, numeric(length(rows)))
  }
  # As in law_or_total(), the first risk without a mean decides.
  first <- means[cbind(seq_len(nrow(means)), max.col(!is.finite(means), "first"))]
  figures <- ifelse(is.infinite(first) & anchor$shortfall, Inf, NaN)
  rows <- which(is.finite(first))
  grades <- if (length(rows) > 0L) tail_grades(with_rows(rows), anchor)
  for (grade in unique(grades)) {
    alike <- rows[grades == grade]
    plan <- scenario_plan(anchor, grade)
    risks <- company_draws(with_rows(alike), anchor$law$marginals)
    figures[alike] <- on_scenarios(plan, risks, length(alike)) + plan$correction
  }
  cbind(figures, anchor$mc_se, means, deparse.level = 0L)
}

on_scenarios <- function(plan, risks, count, scrambling = 0L) {
  # A risk that the plan has added comes out as NULL, and so is fixed.
  company_draws_cpp(plan, risks[plan$order], count, scrambling, engine_settings("Integrating"))
}

# A search and a figure of the user's bring one draw at a time, and would each pay for a full run.
recent_anchors <- new.env(parent = emptyenv())

recent_anchor <- function(model, level, shortfall, paths, seed) {
  model$parameters <- side_by_side(lapply(model$parts, `[[`, "parameters"), 1L)
  key <- list(model, level, shortfall, paths, seed, engine_settings()$simd)
  entry <- Find(function(entry) identical(entry$key, key), recent_anchors$entries)
  if (is.null(entry)) {
    entry <- list(key = key, anchor = new_anchor(model, level, shortfall, paths, seed))
    recent_anchors$entries <- c(list(entry), utils::head(recent_anchors$entries, 15L))
  }
  entry$anchor
}

# Each study starts at the estimate, and a law of the user's may read values that have changed.
forget_anchors <- function(model) {
  is_other <- function(entry) !identical(entry$key[[1L]]$parts, model$parts)
  recent_anchors$entries <- Filter(is_other, recent_anchors$entries)
}

# NULL if the company has no figure at its estimates, or no spread.
new_anchor <- function(model, level, shortfall, paths, seed) {
  full <- allocate_capital(model, level, paths = paths, seed = seed)
  threshold <- attr(full, "value_at_risk")
  excess <- full[["scr"]][nrow(full)]
  if (!isTRUE(excess > 0 && is.finite(threshold[[1L]]))) {
    return(NULL)
  }
  law <- company_law(model)
  figure <- if (shortfall) total_of(full) else threshold
  total_at <- function(score) sum(vapply(law$marginals, typical_value, 1, score))
  middle <- total_at(0)
  list(
    law = law, risks = company_draws(model, law$marginals), level = level, shortfall = shortfall,
    paths = paths %||% 2^17, seed = seed, estimate = figure[[1L]], mc_se = figure[[2L]],
    threshold = threshold[[1L]], means = marginal_field(law$marginals, "mean"),
    spread = max(abs(figure[[1L]] - middle), total_at(1) - middle, 1e-3 * excess),
    plans = new.env(parent = emptyenv())
  )
}

# A draw with a heavier tail needs more oversampling for its shortfall. Grade g has 1.5 times 2^g of
# the anchor's power, so that the draws near the anchor share a grade.
graded_power <- function(marginal, level, grade) {
  1.5 * 2^grade * oversampling_power(marginal$index, level)
}

tail_grades <- function(model, anchor) {
  grades <- numeric(nrow(model$parameters))
  parts <- parts_of(model)
  for (name in if (anchor$shortfall) model$estimated) {
    if (!inherits(parts[[name]], "estrisk_chain_ladder")) {
      needed <- oversampling_power(1 / tail_shape(risk_law(parts[[name]])), anchor$level)
      ratio <- needed / graded_power(anchor$law$marginals[[name]], anchor$level, 0)
      grades <- pmax(grades, ceiling(log2(ratio)))
    }
  }
  grades
}

# A conditional_plan() with the rest of a DrawsJob of src/models/company/draws.h.
scenario_plan <- function(anchor, grade) {
  name <- as.character(grade)
  if (is.null(anchor$plans[[name]])) anchor$plans[[name]] <- new_scenario_plan(anchor, grade)
  anchor$plans[[name]]
}

new_scenario_plan <- function(anchor, grade) {
  law <- anchor$law
  for (i in which(lengths(anchor$risks) > 0L & anchor$shortfall)) {
    power <- graded_power(law$marginals[[i]], anchor$level, grade)
    law$marginals[[i]]$index <- power / (power - 1)
  }
  plan <- conditional_plan(law, anchor$level) %||%
    conditional_plan(with_normal_risk(law, 1e-6 * anchor$spread), anchor$level)
  taken <- c("seed", "threshold", "shortfall", "spread")
  plan[c(taken, "tail", "scramblings", "lead")] <- c(anchor[taken], 1 - anchor$level, 8L, 0)
  # The points double until independent sets of them agree at the anchor.
  goal <- scenario_error * anchor$spread * sqrt(2^17 / anchor$paths)
  most <- max(4096, min(anchor$paths / 4, 2^22 / length(law$marginals)))
  for (points in 2^(10:floor(log2(most)))) {
    plan[c("points", "pilot")] <- points / c(1, 16)
    sets <- seq_len(if (2 * points > most) 1L else plan$scramblings) - 1L
    figures <- vapply(sets, function(set) on_scenarios(plan, anchor$risks, 1L, set), 1)
    if (isTRUE(stats::sd(figures) <= goal)) break
  }
  pilot <- replace(plan, c("points", "shortfall"), list(plan$pilot, FALSE))
  plan$lead <- anchor$threshold - on_scenarios(pilot, anchor$risks, 1L)
  plan$correction <- anchor$estimate - figures[[1L]]
  plan
}

# As a share of the figure's distance from the middle of the total, at the default paths.
scenario_error <- 1e-4

# An independent risk too small to matter gives the plan a direction to integrate.
with_normal_risk <- function(law, scale) {
  count <- length(law$marginals)
  copula <- diag(count + 1L)
  copula[seq_len(count), seq_len(count)] <- law$copula
  list(marginals = c(law$marginals, list(new_marginal("normal", 0, scale))), copula = copula)
}
