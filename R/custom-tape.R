# The likelihood of a family of formulas as a tape, and its refits in C++.

# The columns of the data that the log-density uses.
used_columns <- function(record, rows) {
  columns <- as.list(data_columns(rows))
  columns[intersect(all.vars(record$log_density), names(columns))]
}

# The tape of the log-likelihood, with its gradient and Hessian if it is `expanded`. Its inputs are
# the working parameters, and then the used columns. It is NULL if the family has no formula.
likelihood_tape <- function(model, rows, expanded = FALSE) {
  record <- law_record(model)
  if (!inherits(record$log_density, "formula")) {
    return(NULL)
  }
  if (isTRUE(model[["in_r"]])) {
    return(list(obstacle = "a value that R rounds differently"))
  }
  numeric <- vapply(used_columns(record, rows), is_plain_numbers, NA)
  threshold <- model[["truncation"]] %||% -Inf
  key <- list(
    record[c("log_density", "cdf", "parameters")], model[["fixed"]], numeric, threshold, expanded
  )
  kept_tape(key, {
    graph <- new_graph(for_search = TRUE)
    working <- input_nodes(graph, free_parameters(model), FALSE)
    term <- likelihood_node(graph, model, working, numeric, threshold)
    as_tape(
      graph,
      if (expanded) expansion_nodes(graph, term, unlist(working)) else total_node(graph, term)
    )
  })
}

# Each range's map from a working parameter u, which is NaN where custom_height() gives -Inf.
range_codes <- list(
  real = alist(u, 0), positive = alist(exp(u), .needs(abs(u) <= 700)),
  unit = alist(.plogis(u), .needs(abs(u) <= 36))
)

likelihood_node <- function(graph, model, working, numeric, threshold) {
  record <- law_record(model)
  mapped <- function(which) {
    Map(working, free_ranges(model), f = function(u, range) {
      read_code(graph, range_codes[[range]][[which]], list2env(list(u = u)))
    })
  }
  parameters <- c(mapped(1L), lapply(model[["fixed"]], constant_node, graph = graph))
  columns <- input_nodes(graph, names(numeric), TRUE, length(working) + 1L)
  columns[!numeric] <- sprintf(
    "the column `%s`, which is not plain numbers", names(which(!numeric))
  )
  formula <- record$log_density
  if (rlang::is_call(formula[[2L]], "sum", 1L)) formula[[2L]] <- formula[[2L]][[2L]]
  term <- read_formula(graph, formula, c(parameters, columns))
  if (!graph$by_row[[term]]) obstacle("no column of the data")
  same_in_all <- c(mapped(2L), if (threshold > -Inf) {
    recording_node(graph, record$cdf, c(parameters, x = constant_node(graph, threshold)))
  })
  Reduce(function(a, b) node(graph, "add", a, b), same_in_all, term)
}

# Minus the log of the probability of being recorded. It is NaN where one minus the cdf has too few
# digits, and R then finds it from the density.
recording_node <- function(graph, cdf, nodes) {
  if (!inherits(cdf, "formula")) {
    obstacle("a threshold, and the family has no formula for its `cdf`")
  }
  scope <- list2env(list(p = read_formula(graph, cdf, nodes)))
  read_code(graph, bquote(.needs(p >= 0 & 1 - p > .(small_tail)) - log1p(-p)), scope)
}

is_truncated <- function(model) isTRUE(model[["truncation"]] > -Inf)

# The log-likelihood of `rows`, as a function of a matrix of working parameters.
custom_heights <- function(model, rows) {
  in_r <- plain_height(model, rows)
  by_set <- function(values) {
    vapply(seq_len(nrow(values)), function(i) {
      if (anyNA(values[i, ])) -Inf else in_r(unname(values[i, ]))
    }, 1)
  }
  tape <- likelihood_tape(model, rows)
  if (!is_tape(tape)) {
    return(by_set)
  }
  columns <- lapply(used_columns(law_record(model), shifted_rows(rows, model$shift)), as.double)
  engine <- engine_settings()
  truncated <- is_truncated(model)
  function(values) {
    totals <- c(sum_tape_cpp(tape, values, columns, engine))
    doubtful <- which(totals == Inf | (truncated & is.na(totals)))
    if (length(doubtful) > 0L) totals[doubtful] <- by_set(values[doubtful, , drop = FALSE])
    replace(totals, is.na(totals), -Inf)
  }
}

# What the C++ takes of `count` samples. Each of the `columns` holds theirs one after another.
given_samples <- function(columns, count, ragged = FALSE) {
  list(columns = columns, count = count, rows = length(columns[[1L]]) / count, ragged = ragged)
}

# The same of a list of data like `rows`, or NULL if some are no longer plain numbers.
stacked_samples <- function(model, rows, samples) {
  used <- names(used_columns(law_record(model), rows))
  if (!is.data.frame(rows) || length(rows) == 1L) {
    samples <- lapply(samples, function(own) data_columns(shifted_rows(own, model$shift)))
  }
  columns <- lapply(used, function(name) unlist(lapply(samples, .subset2, name), use.names = FALSE))
  whole <- lengths(columns) == NROW(rows) * length(samples)
  if (all(whole, vapply(columns, is_plain_numbers, NA))) {
    given_samples(lapply(columns, as.double), length(samples))
  }
}

# For each sample: its `summit` and the working `point`, and with `curvature` the `height` and the
# `factor` of the covariance. `peak` holds the `coef` and the `factor` or `spreads` of an earlier
# one. `known` are maxima that need no search.
refit_by_tape <- function(model, rows, peak, samples, curvature = FALSE,
                          known = matrix(0, 0L, 0L)) {
  size <- length(peak$coef)
  factor <- unname(search_factor(peak, NROW(rows)))
  scales <- sqrt(rowSums(factor^2))
  earlier <- list(
    point = unname(peak$coef), factor = c(factor),
    information = c(crossprod(solve(factor / scales, tol = 0)) / tcrossprod(scales)),
    widest = widest_steps(free_ranges(model)), smooth = !isTRUE(model[["rough"]])
  )
  tapes <- list(
    height = likelihood_tape(model, rows), expansion = likelihood_tape(model, rows, TRUE)
  )
  found <- refit_tape_cpp(tapes, earlier, samples, known, curvature, engine_settings("Refitting"))
  list(
    summit = name_of("Summit", found[, 1L]), point = found[, 1L + seq_len(size), drop = FALSE],
    height = if (curvature) found[, 2L + size],
    factor = if (curvature) found[, -seq_len(2L + size), drop = FALSE]
  )
}

# The peak that differences have `found`, with exact derivatives. NULL if those tell of another
# curvature, as they do where the likelihood has many small kinks.
exact_peak <- function(model, rows, found) {
  peak <- list(coef = found$point, factor = found$factor)
  exact <- refit_by_tape(
    model, rows, peak, stacked_samples(model, rows, list(rows)), curvature = TRUE
  )
  factor <- matrix(exact$factor, length(found$point))
  if (exact$summit == "smooth" && !anyNA(factor)) {
    scales <- sqrt(rowSums(factor^2))
    ratios <- svd(solve(factor / scales, found$factor / scales, tol = 0))$d
    if (all(abs(ratios - 1) < 0.02) && abs(exact$height - found$height) < 1e-4) {
      list(point = c(exact$point), height = exact$height, factor = factor)
    }
  }
}

# One message on all the formulas that run in R.
tell_of_obstacles <- function(model, rows) {
  record <- law_record(model)
  tapes <- list(
    log_density = likelihood_tape(model, rows), cdf = part_tape(record, "cdf"),
    quantile = part_tape(record, "quantile")
  )
  obstacles <- unlist(lapply(tapes, `[[`, "obstacle"))
  if (length(obstacles) > 0L) {
    lines <- sprintf("The formula of {.arg %s} runs in R, because it uses {obstacles[[%d]]}.",
      names(obstacles), seq_along(obstacles))
    cost <- if ("log_density" %in% names(obstacles)) {
      "Refits then take about 50 times as long, on one thread."
    } else {
      "Simulated data and figures then take several times as long, on one thread."
    }
    inform_of_speed(c(lines, i = paste(cost, "{.code ?model_family} lists what runs in C++.")))
  }
}
