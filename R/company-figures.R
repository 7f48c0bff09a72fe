# Figures of a company.

#' Figures of a company
#'
#' The value at risk, the expected shortfall and the solvency capital requirement of the total loss,
#' by the estimators of [allocate_capital()].
#'
#' The Swiss Solvency Test's requirement is the expected shortfall of minus the year's result:
#' \deqn{SCR = ES_p(S) + costs - premium - reserves,}
#' where \eqn{S} is the total loss and \eqn{reserves} the mean of the company's reserve risks.
#' Without a `premium`, the other risks are taken to be covered at their mean too.
#'
#' @section Estimation risk:
#' In [estimation_risk()], the estimate is a full run, and all parameter draws share one smaller set
#' of the conditional estimator's points. A draw's figure is the estimate plus the change on those
#' points, in which most of their error cancels. There are 1,024 to 32,768 of them: enough for an
#' error, before it cancels, of about 1e-4 of the figure's distance from the middle of the total.
#' More `paths` tighten that, and allow more points. The standard error and the interval typically
#' move by under a thousandth of the standard error, where 10,000 draws leave a hundredth open.
#'
#' With `estimator = "smc"` or `"plain"`, and for [allocate_capital()] as the figure, each draw is a
#' full run under one seed. Ask for few `draws` then.
#'
#' @param model A result of [company_model()]. `value_at_risk()` and `expected_shortfall()` also
#'   take one of [allocate_capital()].
#' @param level Levels. Each is a run of its own, under the same seed.
#' @param premium,costs Next year's earned premium and administrative costs. Vectors are summed.
#' @param ... Further arguments of [allocate_capital()], such as `estimator` and `paths`.
#' @inheritParams estimation_risk
#' @return A data frame with `level`, `estimate` and `mc_se`.
#' @seealso [outcome_figures] for the total's mean, variance, quantiles and distribution function.
#' @inherit company_model references
#' @examples
#' value_at_risk(sst_company, c(0.99, 0.999), seed = 1)
#' scr(sst_company, seed = 1)
#' scr(sst_company, premium = 2805.87, costs = 500, seed = 1)
#' @name company_figures
NULL

#' @rdname company_figures
#' @export
value_at_risk.estrisk_company <- function(model, level, ..., seed = NULL) {
  company_figure(model, level, seed, FALSE, NULL, ...)
}

#' @rdname company_figures
#' @export
expected_shortfall.estrisk_company <- function(model, level, ..., seed = NULL) {
  company_figure(model, level, seed, TRUE, NULL, ...)
}

#' @rdname company_figures
#' @export
scr.estrisk_company <- function(model, premium = NULL, costs = 0, level = 0.99, ..., seed = NULL) {
  if (!is.null(premium)) check_not_negative(premium)
  check_not_negative(costs)
  covered <- function(means) {
    own <- is.null(premium) | names(model$parts) %in% model$reserves
    rowSums(means[, own, drop = FALSE]) + sum(premium) - sum(costs)
  }
  company_figure(model, level, seed, TRUE, covered, ...)
}

company_distribution <- function(model, ..., call) {
  check_no_dots(..., call = call)
  parts <- lapply(parts_of(model), function(risk) {
    if (inherits(risk, "estrisk_chain_ladder")) one_year_moments(risk)$mean else mean(risk)
  })
  list(mean = Reduce(`+`, parts), variance = function() {
    vapply(seq_len(nrow(model$parameters)), function(row) {
      model$parameters <- model$parameters[row, , drop = FALSE]
      if (anyNA(model$parameters)) NaN else total_variance(model, call)
    }, 1)
  })
}

# By Mehler's formula, as in match_copula().
total_variance <- function(company, call) {
  sd <- sqrt(vapply(parts_of(company), function(risk) {
    if (inherits(risk, "estrisk_chain_ladder")) one_year_moments(risk)$variance else variance(risk)
  }, 1))
  linked <- which(sd > 0 & rowSums(company$copula != 0) > 1)
  if (length(linked) == 0L || any(sd == Inf)) {
    return(sum(sd^2))
  }
  marginals <- company_marginals(company, call)[linked]
  series <- mapply(hermite_series, marginals, names(marginals), list(call))
  copula <- `diag<-`(company$copula[linked, linked, drop = FALSE], 0)
  sum(sd^2, vapply(seq_len(hermite_terms), function(k) {
    sum(copula^k * tcrossprod(series[k, ] * sd[linked]))
  }, 1))
}

company_outcomes <- function(model, paths, seed, call) list(rowSums(simulate(model, paths, seed)))

#' @export
value_at_risk.estrisk_allocation <- function(model, level = attr(model, "level"), ...) {
  held_figure(model, level, attr(model, "value_at_risk"), ...)
}

#' @export
expected_shortfall.estrisk_allocation <- function(model, level = attr(model, "level"), ...) {
  held_figure(model, level, total_of(model), ...)
}

held_figure <- function(allocation, level, values, ..., call = caller_env()) {
  check_no_dots(..., call = call)
  if (!is_whole_allocation(allocation) || !identical(level, attr(allocation, "level"))) {
    abort_input(
      "A whole allocation holds this figure, and only at its own {.arg level}.", call = call
    )
  }
  as_table(data.frame(level, estimate = values[[1L]], mc_se = values[[2L]]))
}

total_of <- function(table) c(table$estimate[[nrow(table)]], table$mc_se[[nrow(table)]])

# The figure is less `covered()` of the risks' means, which have one row for each parameter set.
company_figure <- function(model, level, seed, shortfall, covered, ..., call = caller_env()) {
  check_level(level, call = call)
  passed <- rlang::names2(rlang::enexprs(...))
  unknown <- setdiff(passed, c("", names(formals(allocate_capital))))
  if (length(unknown) > 0L) abort_input("Unknown argument{?s}: {.arg {unknown}}.", call = call)
  seed <- resolve_seed(seed, call)
  if (!is_draw(model)) forget_anchors(model)
  find <- if (is_draw(model)) figures_of_draws else figures_in_full
  values <- do.call(rbind, lapply(level, function(own) {
    found <- find(model, own, shortfall, seed, ...)
    less <- if (is.null(covered)) 0 else covered(found[, -(1:2), drop = FALSE])
    cbind(found[, 1L] - ifelse(is.finite(found[, 1L]), less, 0), found[, 2L])
  }))
  table <- list2DF(list(
    level = rep(c(level), each = nrow(model$parameters)), estimate = values[, 1L],
    mc_se = values[, 2L]
  ))
  structure(as_table(table), seed = seed, labels = paste("level", level))
}

# A run of its own for each parameter set, as a row of the figure, its error and each risk's mean.
figures_in_full <- function(model, level, shortfall, seed, ...) {
  count <- length(model$parts)
  in_parts(nrow(model$parameters), 1L, task = "Evaluating the figure", function(done, size) {
    model$parameters <- some_of(model$parameters, done + 1L)
    if (anyNA(model$parameters) && is_draw(model)) {
      return(matrix(NaN, 1L, 2L + count))
    }
    table <- allocate_capital(model, level, ..., seed = seed)
    figure <- if (shortfall) total_of(table) else attr(table, "value_at_risk") %||% c(NaN, NaN)
    matrix(c(figure, table[["mean"]][seq_len(count)] %||% rep(NaN, count)), 1L)
  })
}
