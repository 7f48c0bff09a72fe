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
  term <- read_formula(graph, without_sum(record$log_density), c(parameters, columns))
  if (!graph$by_row[[term]]) obstacle("no column of the data")
  same_in_all <- c(mapped(2L), if (threshold > -Inf) {
    recording_node(graph, record, c(parameters, x = constant_node(graph, threshold)))
  })
  Reduce(function(a, b) node(graph, "add", a, b), same_in_all, term)
}

# Minus the log of the probability of being recorded. If that must come from one minus the cdf, it
# is NaN where too few digits are left.
recording_node <- function(graph, record, nodes) {
  if (!inherits(record$cdf, "formula")) {
    obstacle("a threshold, and the family has no formula for its `cdf`")
  }
  p <- read_formula(graph, record$cdf, nodes)
  exact <- if (is_tape(tail_tape(record))) log_complement_node(graph, p)
  if (is.null(exact)) {
    code <- bquote(.needs(p >= 0 & 1 - p > .(small_tail)) - log1p(-p))
    return(read_code(graph, code, list2env(list(p = p))))
  }
  read_code(graph, quote(.needs(tail <= 0 & tail > -Inf) - tail), list2env(list(tail = exact)))
}

# Whether R must take over where the tape has no probability of being recorded.
has_short_tape <- function(model) {
  isTRUE(model[["truncation"]] > -Inf) && !is_tape(tail_tape(law_record(model)))
}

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
  short <- has_short_tape(model)
  function(values) {
    totals <- c(sum_tape_cpp(tape, values, columns, engine))
    doubtful <- which(totals == Inf | (short & is.na(totals)))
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

# A smooth peak on a bent ridge, which differences could not tell from a corner, or NULL. Where a
# ridge only levels off, Newton's steps stay long however often they are repeated.
hidden_peak <- function(model, rows, found) {
  if (!is.finite(found$height)) {
    return(NULL)
  }
  samples <- stacked_samples(model, rows, list(rows))
  size <- length(found$point)
  peak <- list(coef = found$point, spreads = 0.01 * pmax(abs(found$point), 0.1))
  for (pass in 1:4) {
    exact <- refit_by_tape(model, rows, peak, samples, curvature = TRUE)
    if (exact$summit != "smooth" || anyNA(exact$factor)) {
      return(NULL)
    }
    moves <- abs(c(exact$point) - peak$coef)
    peak <- list(coef = c(exact$point), factor = matrix(exact$factor, size))
  }
  errors <- sqrt(rowSums(peak$factor^2))
  settled <- moves <= 1e-7 * pmin(errors, 1 + abs(peak$coef))
  if (
    all(settled, errors < 30 * widest_steps(free_ranges(model))) && falls_around(model, rows, peak)
  ) {
    list(point = peak$coef, height = exact$height, factor = peak$factor)
  }
}

# Whether the likelihood falls as the curvature says, a short way along each axis. It does not where
# rounding alone made the curvature, as between parameters that the data cannot tell apart.
falls_around <- function(model, rows, peak) {
  heights <- custom_heights(model, rows)
  # The shorter step suits a ridge that bends sharply.
  any(vapply(c(2e-3, 2e-4), function(step) {
    around <- heights(t(peak$coef + step * cbind(0, peak$factor, -peak$factor)))
    falls <- rowSums(matrix(around[[1L]] - around[-1L], ncol = 2L)) / step^2
    isTRUE(all(abs(falls - 1) < 0.5))
  }, NA))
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
      "Refits then take about 200 times as long, on one thread."
    } else {
      "Simulated data and figures then take several times as long, on one thread."
    }
    inform_of_speed(c(lines, i = paste(cost, "{.code ?model_family} lists what runs in C++.")))
  }
}
