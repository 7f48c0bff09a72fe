# Tables of a chain ladder.

#' Tables of a chain ladder
#'
#' @section Tables:
#' `tidy()` gives the data frame named by `type`:
#' * `"parameters"`: the factors, with Mack's standard errors and their intervals.
#' * `"origins"`: the `latest` amount, the `ultimate` and the `reserve` of each origin, and in the
#'   last row of the `"total"`. The reserve's `se` is that of [reserve_se()]. Its square is the sum
#'   of the squares of `process_se`, from future payments, and `parameter_se`, from the factors.
#' * `"steps"`: the number of `links`, the `volume`, the `factor`, the estimate `sigma`, its
#'   `posterior_mean` and its posterior interval from `lower` to `upper`, the posterior mean `psi`,
#'   and the `critical_bound`: the prior bound from which `psi` is infinite. After
#'   Metropolis-Hastings there are also the `acceptance` rate, the effective sample size `ess` and
#'   `psi_mc_se`, and the draws are in `x$chains$sigma`.
#'
#' @param x A result of [fit_chain_ladder()].
#' @param type One of the tables below.
#' @param ... For `"origins"`, `horizon` and `sigma` of [reserve_se()]. For `"parameters"`, those of
#'   [confint()][estrisk_fit].
#' @param conf The level of the intervals.
#' @return A data frame. `glance()` adds to [the usual columns][estrisk_fit] the `reserve`, the
#'   `prior_bound` and the `critical_bound`, below which the one-year msep is finite.
#' @inherit fit_chain_ladder references
#' @examples
#' fit <- fit_chain_ladder(triangles$GenIns)
#' tidy(fit, type = "origins", horizon = "ultimate", sigma = "plugin")
#' tidy(fit, type = "steps")
#' @export
tidy.estrisk_chain_ladder_fit <- function(x, conf = 0.95, type = "parameters", ...) {
  if (is.character(conf)) abort_input("Name the table: {.code type = {describe_value(conf)}}.")
  check_level(conf, scalar = TRUE)
  call <- environment()
  switch(check_choice(type, c("parameters", "origins", "steps")),
    parameters = tidy.estrisk_fit(x, conf, ...),
    origins = origin_table(x, ..., call = call),
    steps = step_table(x, conf, ..., call = call)
  )
}

origin_table <- function(fit, ..., horizon = "one_year", sigma = "posterior", call = NULL) {
  check_no_dots(..., call = call)
  horizon <- check_choice(horizon, c("one_year", "ultimate"), call = call)
  sigma <- check_choice(sigma, c("posterior", "plugin"), call = call)
  rows <- vapply(c(seq_along(fit$ages), list(NULL)), function(origin) {
    unlist(predict_claims(fit, horizon, sigma, origin))
  }, numeric(4L))
  latest <- c(fit$latest, sum(fit$latest))
  data.frame(
    origin = c(rownames(fit$triangle), "total"), latest, ultimate = latest + rows["reserve", ],
    reserve = rows["reserve", ], se = sqrt(rows["msep", ]), process_se = sqrt(rows["process", ]),
    parameter_se = sqrt(rows["parameter", ])
  )
}

step_table <- function(fit, conf, ..., call) {
  check_no_dots(..., call = call)
  steps <- fit$steps
  ends <- sigma_quantiles_cpp(fit$triangle, fit$prior_bound, interval_probabilities(conf))
  list2DF(c(
    list(step = step_labels(fit)), steps[c("links", "volume", "factor", "sigma")],
    list(
      posterior_mean = steps$posterior_sigma, lower = ends[1L, ], upper = ends[2L, ],
      psi = steps$psi, critical_bound = critical_bounds(steps)
    ),
    fit[["chains"]][c("acceptance", "ess", "psi_mc_se")]
  ))
}

#' @rdname tidy.estrisk_chain_ladder_fit
#' @export
glance.estrisk_chain_ladder_fit <- function(x, ...) {
  cbind(
    NextMethod(),
    reserve = reserve(x), prior_bound = c(x$prior_bound, NA)[[1L]],
    critical_bound = largest_finite_bound(x$steps, taken_next_year(x))
  )
}

# An uncertain step has a factor, and a sigma of its own unless that is extrapolated.
#' @export
logLik.estrisk_chain_ladder_fit <- function(object, ...) {
  links <- object$steps$links[object$steps$sigma > 0]
  structure(object$log_lik, df = sum(pmin(links, 2)), nobs = object$nobs, class = "logLik")
}

# The factors are uncorrelated, the certain ones included.
#' @export
summary.estrisk_chain_ladder_fit <- function(object, ...) {
  result <- NextMethod()
  result$correlation[] <- diag(nrow(result$correlation))
  result
}

#' @export
print.estrisk_chain_ladder_fit <- function(x, digits = 4L, ...) {
  print_wrapped(c(fit_heading(x), ""))
  table <- origin_table(x)
  plugin <- function(horizon) origin_table(x, horizon = horizon, sigma = "plugin")$se
  amounts <- c(table[c("latest", "ultimate", "reserve")], list(
    "one-year se" = table$se, "Merz-Wuthrich" = plugin("one_year"), Mack = plugin("ultimate")
  ))
  print_columns(c(table["origin"], lapply(amounts, format_number, digits)))
  critical <- largest_finite_bound(x$steps, taken_next_year(x))
  print_wrapped(c(
    if (table$se[[nrow(table)]] == Inf) {
      paste("The one-year se is finite for prior bounds below", format_number(critical, 6L))
    },
    if (!is.null(x[["chains"]])) {
      paste(
        "From", format_count(nrow(x$chains$sigma)), "Metropolis-Hastings draws, the total one-year",
        "se has a Monte Carlo error of", format_number(attr(reserve_se(x), "mc_se"), 2L)
      )
    }
  ))
  print_status(x$status)
  invisible(x)
}
