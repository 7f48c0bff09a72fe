# Simulating from a chain ladder.

#' Simulate from a chain ladder
#'
#' `"triangles"` are like the data, under the estimated parameters. Each link ratio that the fit
#' used is drawn anew, and the cells that end none, such as the first column, are kept.
#' `"one_year"` draws the next year's payments plus the reserve then estimated, with the
#' parameters drawn from their posterior.
#'
#' @param object A result of [fit_chain_ladder()].
#' @param nsim The number of simulations.
#' @param type What to simulate.
#' @param ... Must be empty.
#' @inheritParams estimation_risk
#' @return A list of triangles, or a numeric vector, with the attribute `seed`.
#' @inherit fit_chain_ladder references
#' @examples
#' fit <- fit_chain_ladder(triangles$MW2008)
#' simulate(fit, seed = 1)[[1]]
#' sd(simulate(fit, 1e5, seed = 1, type = "one_year"))
#' reserve_se(fit)
#' @export
simulate.estrisk_chain_ladder <- function(object, nsim = 1, seed = NULL,
                                          type = c("triangles", "one_year"), ...) {
  check_no_dots(...)
  check_count(nsim, 1L, max_result_size)
  type <- check_choice(type, c("triangles", "one_year"))
  seed <- resolve_seed(seed)
  if (type == "one_year") {
    return(structure(draw_one_year(object, nsim, seed, environment()), seed = seed))
  }
  check_result_size(length(object$triangle), nsim)
  drawn <- draw_triangles(
    object$triangle, parameter_block(object, "factor")[1L, ],
    parameter_block(object, "sigma")[1L, ], nsim, seed
  )
  structure(drawn, seed = seed)
}

draw_triangles <- function(cells, factors, sigmas, count, seed) {
  drawn <- simulate_triangles_cpp(cells, factors, sigmas, count, seed, engine_settings("Drawing"))
  observed <- which(!is.na(cells))
  lapply(seq_len(count), function(i) new_triangle(replace(cells, observed, drawn[i, observed])))
}

#' Generate a triangle with a given reserve
#'
#' The generator of Appendix C of Peters, Targino and Wüthrich (2017). Each origin's expected
#' ultimate claims are `1 + inflation` times those of the next, so older origins are the larger, as
#' in the paper. They are scaled so that the expected future payments total `reserve`. The first
#' column is lognormal, and later ones follow the gamma model of [fit_chain_ladder()].
#'
#' With the inflation \eqn{r}, and the share \eqn{g_i} that origin \eqn{i} has paid so far, its
#' expected ultimate is
#' \deqn{U_i = reserve \cdot \frac{(1 + r)^{-i}}{\sum_k (1 + r)^{-k} (1 - g_k)}.}
#'
#' The appendix calls its pattern cumulative, but its formulas give the stated reserves only with
#' the incremental one.
#'
#' @param reserve The expected total of the future payments.
#' @param pattern The share of the claims that is paid in each development period. The shares must
#'   add up to 1 within 0.01, and are scaled to do so exactly. Zeros at the end are dropped.
#' @param sd Mack's standard deviation for each step, in the square root of the currency unit.
#' @param cv The coefficient of variation of the first column, at most 100.
#' @param origins The number of origins, no fewer than the periods. `NULL` is that number, or 10 if
#'   that is more.
#' @param inflation The rate by which an origin exceeds the next.
#' @inheritParams estimation_risk
#' @return A [triangle][as_triangle] with the attribute `seed`.
#' @inherit fit_chain_ladder references
#' @examples
#' property <- sst_lines[3, ]
#' with(property, simulate_triangle(reserve, pattern[[1]], sd[[1]], cv, seed = 1))
#' @export
simulate_triangle <- function(reserve, pattern, sd, cv, origins = NULL, inflation = 0.02,
                              seed = NULL) {
  check_positive(reserve, scalar = TRUE)
  check_each(reserve, reserve >= 1e-75 && reserve <= 1e75, "from 1e-75 to 1e75")
  pattern <- check_pattern(pattern)
  periods <- length(pattern)
  check_not_negative(sd)
  if (length(sd) != periods - 1L) {
    abort_input("{.arg sd} has length {length(sd)}, but {.arg pattern} has {periods - 1} step{?s}.")
  }
  check_not_negative(cv, scalar = TRUE)
  check_each(cv, cv <= 100, "at most 100")
  origins <- origins %||% max(periods, 10L)
  check_count(origins, periods, max_triangle_side)
  check_numbers(inflation, scalar = TRUE)
  check_each(inflation, abs(inflation) < 0.5, "between -0.5 and 0.5", "Write 2% as 0.02.")
  seed <- resolve_seed(seed)

  paid <- cumsum(pattern)
  ages <- pmin(origins:1, periods)
  sizes <- (1 + inflation)^(origins - seq_len(origins))
  ultimates <- reserve * sizes / sum(sizes * (paid[[periods]] - paid[ages]))
  sdlog <- sqrt(log1p(cv^2))
  shocks <- exp(sdlog * draw_variates("normal", origins, seed) - sdlog^2 / 2)
  cells <- outer(ultimates * shocks, paid)
  cells[col(cells) > ages] <- NA
  dimnames(cells) <- list(origin = seq_len(origins), development = seq_len(periods) - 1L)
  factors <- paid[-1L] / paid[-periods]
  structure(draw_triangles(cells, factors, sd / factors, 1L, seed)[[1L]], seed = seed)
}

check_pattern <- function(pattern, call = caller_env()) {
  check_not_negative(pattern, call = call)
  if (abs(sum(pattern) - 1) > 0.01) {
    abort_input(c(
      "{.arg pattern} must add up to 1, but adds up to {format_number(sum(pattern))}.",
      i = "Give the share paid in each period, not the cumulative share, and write 30% as 0.3."
    ), call = call)
  }
  pattern <- pattern[seq_len(max(which(pattern > 0)))]
  if (pattern[[1L]] == 0 || length(pattern) < 2L) {
    abort_input("{.arg pattern} must pay in the first period and in a later one.", call = call)
  }
  as.double(pattern) / sum(pattern)
}

ladder_study <- function(model) {
  list(
    size = nrow(model$triangle), only_its_size = TRUE,
    draw = function(n, seed) simulate(model, 1, seed)[[1L]],
    refit = function(triangle) refit_like(model, "fit_chain_ladder", triangle = triangle),
    in_state = function(triangle) {
      latest <- new_chain_ladder(unclass(triangle), model$prior_bound)
      `[[<-`(latest, "parameters", model$parameters)
    }
  )
}
