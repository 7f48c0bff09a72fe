# What a chain ladder expects of each cell, and the law of its next year.

#' The completed triangle, fitted values and residuals of a chain ladder
#'
#' `predict()` fills in the future of the triangle with the estimated factors. `fitted()` gives the
#' amount before each link times its factor, where a link is the step from one cumulative amount to
#' the next. `residuals()` gives the difference from that in standard deviations, or `NA` for a link
#' that starts from 0 or whose step is certain. [augment()][update.estrisk_fit] sets both beside the
#' origin and the development period at which each link ends.
#'
#' @param object A result of [fit_chain_ladder()].
#' @param ... Must be empty.
#' @return A matrix of cumulative amounts for `predict()`, and otherwise a numeric vector.
#' @examples
#' fit <- fit_chain_ladder(triangles$MW2008)
#' round(predict(fit)[7:9, 6:9])
#' head(augment(fit))
#' @export
predict.estrisk_chain_ladder <- function(object, ...) {
  check_no_dots(...)
  cells <- array(object$triangle, dim(object$triangle), dimnames(object$triangle))
  factors <- parameter_block(object, "factor")[1L, ]
  for (j in seq_along(factors)) {
    open <- object$ages <= j
    cells[open, j + 1L] <- cells[open, j] * factors[[j]]
  }
  cells
}

#' @rdname predict.estrisk_chain_ladder
#' @export
fitted.estrisk_chain_ladder <- function(object, ...) {
  check_no_dots(...)
  links <- ladder_links(object)
  links$from * object$steps$factor[links$step]
}

#' @rdname predict.estrisk_chain_ladder
#' @export
residuals.estrisk_chain_ladder <- function(object, ...) {
  links <- ladder_links(object)
  sd <- (object$steps$factor * object$steps$sigma)[links$step] * sqrt(pmax(links$from, 0))
  ifelse(sd > 0, (links$to - fitted(object, ...)) / sd, NA_real_)
}

ladder_links <- function(model) {
  from <- model$triangle[, -ncol(model$triangle), drop = FALSE]
  to <- model$triangle[, -1L, drop = FALSE]
  seen <- which(!is.na(from + to), arr.ind = TRUE, useNames = FALSE)
  list(row = seen[, 1L], step = seen[, 2L], from = from[seen], to = to[seen])
}

ladder_observations <- function(fit) {
  links <- ladder_links(fit)
  data.frame(
    origin = rownames(fit$triangle)[links$row],
    development = colnames(fit$triangle)[links$step + 1L],
    previous = links$from, value = links$to
  )
}

ladder_arguments <- function(fit) {
  chains <- fit[["chains"]]
  given <- list(
    triangle = new_triangle(fit$triangle),
    prior_bound = if (length(fit$prior_bound) > 0L) fit$prior_bound
  )
  if (!is.null(chains)) {
    given <- c(
      given, list(estimator = "metropolis", draws = nrow(chains$sigma), seed = chains$seed)
    )
  }
  list(fitter = "fit_chain_ladder", given = given, nullable = "prior_bound")
}

# With each sigma at its estimate, a step's amounts are gamma, and their shapes add up to one over
# the variance of the log of its factor.
ladder_likelihood <- function(fit) {
  working <- working_of(fit)
  shapes <- 1 / diag(working$vcov)
  function(values) {
    falls <- working$coef - t(values)
    colSums(shapes * (falls - expm1(falls)))
  }
}

ladder_lacks <- function(model, name) {
  if (name == "profile" && length(working_of(model)$coef) == 0L) "Every factor is certain."
}

ladder_distribution <- function(model, ..., call) {
  check_no_dots(..., call = call)
  warn_of_supplied(model)
  one_year_moments(model)
}

ladder_outcomes <- function(model, paths, seed, call) {
  warn_of_supplied(model)
  list(draw_one_year(model, paths, seed, call))
}
