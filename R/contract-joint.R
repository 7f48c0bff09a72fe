# A model made of other models, whose parameters stand side by side in its own. If any part is a
# fit, so is the whole: the parts are taken to have been fitted to independent data.

# The fits that a fit was built from, or NULL.
fitted_parts <- function(fit) if (inherits(fit, "estrisk_joint")) fit[["data"]][["fits"]]

# The models and fits that a fit was built from.
given_parts <- function(fit) replace(fit$parts, fit$estimated, fitted_parts(fit))

new_joint <- function(class, title, parts, ..., call = caller_env()) {
  fits <- Filter(function(part) inherits(part, "estrisk_fit"), parts)
  parts[names(fits)] <- lapply(fits, as_model)
  blocks <- lapply(parts, `[[`, "parameters")
  sets <- common_length(lapply(blocks, function(block) seq_len(nrow(block))), call)
  if (sets > 1L && length(fits) > 0L) {
    abort_input("A fit cannot be joined with a model of several parameter sets.", call = call)
  }
  for (name in names(parts)) parts[[name]]$parameters <- blocks[[name]][1L, , drop = FALSE]
  model <- new_model(
    c(class, "estrisk_joint"), title, side_by_side(blocks, sets),
    parts = parts, estimated = names(fits), ...
  )
  if (length(fits) == 0L) model else new_joint_fit(model, fits)
}

side_by_side <- function(blocks, sets) {
  unname(do.call(cbind, lapply(unname(blocks), function(block) {
    if (nrow(block) == sets) block else block[rep(1L, sets), , drop = FALSE]
  })))
}

# Consecutive ranges of these sizes, under their names.
ranges_of <- function(sizes) {
  Map(function(end, size) end - size + seq_len(size), cumsum(sizes), sizes)
}

# The parts, each with as many parameter sets as the whole.
parts_of <- function(model) {
  ranges <- ranges_of(vapply(model$parts, function(part) ncol(part$parameters), 1L))
  Map(model$parts, ranges, f = function(part, columns) {
    part$parameters <- `colnames<-`(
      model$parameters[, columns, drop = FALSE], colnames(part$parameters)
    )
    part$is_draw <- model[["is_draw"]]
    part
  })
}

part_of <- function(model, name) parts_of(model)[[name]]

# Only the estimated parts have coefficients, if there are any.
shown_parts <- function(model) {
  if (length(model$estimated) > 0L) model$estimated else names(model$parts)
}

joint_coefficients <- function(model) {
  blocks <- lapply(parts_of(model)[shown_parts(model)], function(part) coef_matrix(part))
  values <- do.call(cbind, unname(blocks))
  if (anyDuplicated(colnames(values)) > 0L) {
    colnames(values) <- paste0(rep(names(blocks), vapply(blocks, ncol, 1L)), ".", colnames(values))
  }
  values
}

joint_boundaries <- function(model) {
  counts <- lapply(parts_of(model)[model$estimated], function(part) count_boundaries(part))
  if (anyDuplicated(unlist(lapply(counts, names))) == 0L) names(counts) <- NULL
  c(numeric(), unlist(counts))
}

new_joint_fit <- function(model, fits) {
  working <- join_estimates(lapply(fits, working_of))
  # Figures of such models come from grids, whose last digits a shorter step would magnify.
  working$step <- 1 / 16
  public <- join_estimates(lapply(fits, function(fit) estimate_in(fit, NULL)))
  bayesian <- all(vapply(fits, function(fit) fit$methods[[1L]] == "posterior", NA))
  ranked <- c(if (bayesian) "posterior", "bootstrap", "delta", "normal")
  new_fit(
    model, list(natural = list(coef = coef(model), vcov = public$vcov), working = working),
    working = "working", methods = ranked,
    data = list(values = lapply(fits, function(fit) fit$data$values), fits = fits),
    log_lik = sum(vapply(fits, `[[`, 1, "log_lik")), nobs = sum(vapply(fits, nobs, 1))
  )
}

join_estimates <- function(estimates) {
  ranges <- ranges_of(vapply(estimates, function(estimate) length(estimate$coef), 1L))
  joined <- function(name, default = NULL) {
    unlist(lapply(estimates, function(own) rep_len(own[[name]] %||% default, length(own$coef))))
  }
  vcov <- diag(0, sum(lengths(ranges)))
  for (name in names(ranges)) vcov[ranges[[name]], ranges[[name]]] <- estimates[[name]]$vcov
  list(
    coef = joined("coef"), vcov = vcov, lower = joined("lower", -Inf), upper = joined("upper", Inf)
  )
}

# The whole's parameters, where `of_fit(fit, name)` gives those of each estimated part.
join_parameters <- function(fit, sets, of_fit) {
  blocks <- lapply(fit$parts, `[[`, "parameters")
  blocks[fit$estimated] <- Map(of_fit, fit$data$fits, fit$estimated)
  side_by_side(blocks, sets)
}

describe_joint_data <- function(fit) {
  paste(vapply(fit$data$fits, `[[`, "", "data_title"), collapse = ", and ")
}

joint_with_coefficients <- function(model, values) {
  shown <- model$parts[shown_parts(model)]
  ranges <- ranges_of(vapply(shown, function(part) length(coef(part)), 1L))
  blocks <- lapply(model$parts, `[[`, "parameters")
  blocks[names(shown)] <- Map(shown, ranges, f = function(part, columns) {
    with_coefficients(part, `colnames<-`(values[, columns, drop = FALSE], names(coef(part))))
  })
  side_by_side(blocks, nrow(values))
}
