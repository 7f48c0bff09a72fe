# The cost of gainsharing.

#' The cost of gainsharing
#'
#' Each year a fund pays its members `share * max(S - hurdle, 0)` of its opening assets, where `S`
#' is the mean of its last `smoothing` returns before sharing. The cost is the expected fall in its
#' geometric mean return over `years`. That is a real-world reduction of the expected return, and no
#' market price.
#'
#' With the returns \eqn{R_t} and the payouts \eqn{P_t} of \eqn{T} years, it is
#' \deqn{E\left[\prod_t (1 + R_t)^{1/T} - \prod_t (1 + R_t - P_t)^{1/T}\right].}
#'
#' Every combination of `hurdle`, `share`, `smoothing` and the model's allocations is a design. All
#' designs use the same paths, and memory does not grow with the paths.
#'
#' @section The first years:
#' Until `smoothing` years have passed, `start` decides `S`:
#' * `"expanding"`: the mean of the years so far. This matches the paper's costs best.
#' * `"wait"`: nothing is paid.
#' * `"simulated"`: the earlier years are simulated too.
#' * Numbers: the fund's earlier returns, oldest first, or one return for all of them.
#'
#' @section Total losses:
#' A return law can give less than -100%, and a smoothed payout can exceed what a bad year has left.
#' The fund then loses all that it has and no more. The path is kept, with a geometric mean return
#' of -100%. The result gives the share of such paths, and warns if there is any or, for the exact
#' estimator, if the probability exceeds one in a million.
#'
#' @section Estimators:
#' * `"plain"` is the mean over simulated paths. `mc_se` comes from the pathwise differences.
#' * `"exact"` needs `smoothing = 1` and at most five risky classes in an allocation. Years are then
#'   independent, so the mean geometric return over \eqn{T} years is \eqn{E[(1 + R)^{1/T}]^T - 1}.
#'   The quadrature is refined until the results settle to 1e-9, and warns if they miss 1e-7,
#'   as they may for four or five strongly correlated classes.
#'
#' [estimation_risk()] passes on its `seed`, so all parameter draws share their paths. With
#' `paths = NULL` and more than 100 draws, a draw's cost is that of the fit plus the change on the
#' first 4,096 paths. That leaves a relative error of about 0.5% in `se` for the paper's designs,
#' and more where payouts are rare. Give `paths` to use that many for every draw.
#'
#' @param model A result of [fund_model()].
#' @param hurdle The returns above which gains are shared, as decimals.
#' @param share The parts of the gain that are paid out, from 0 to 1.
#' @param smoothing The numbers of years averaged, at most 50. The three vectors may make at most
#'   10,000 combinations.
#' @param years The horizon, at most 200.
#' @param paths The number of paths, from 100 to 10 billion. `NULL` is 100,000.
#' @param start,estimator See below.
#' @inheritParams estimation_risk
#' @return A data frame with one row for each design:
#'   * `allocation`, if there are several, `hurdle`, `share` and `smoothing`;
#'   * `estimate` and `mc_se`: the cost and its Monte Carlo error;
#'   * `before` and `after`: the expected geometric mean returns;
#'   * `sd_before`, `sd_after` and `sd_cost`: standard deviations across paths. Dividing by the root
#'     of `paths` gives the Monte Carlo error of each mean;
#'   * `payout`: the mean yearly payout that the rule calls for, which is not the cost;
#'   * `ruined_before` and `ruined_after`: the shares of paths that lose everything.
#'
#'   The attributes `seed` and `paths` record a simulation's settings. Several parameter sets add
#'   rows and a column `set`. `plot()` shows the cost against the first part of the design that
#'   varies.
#' @seealso [gainsharing_path()] applies the rule to given returns.
#' @references Rietz, R. J., Cronick, E., Mathers, S. and Pollie, M. (2017). Effects of gainsharing
#'   provisions on the selection of a discount rate for a defined benefit pension plan. *Risks*
#'   5(2), 32. \doi{10.3390/risks5020032}
#' @examples
#' classes <- list(stocks = asset_model(0.12, 0.2, nobs = 84), cash = 0.03)
#' fund <- fund_model(classes, c(stocks = 0.7, cash = 0.3))
#' costs <- gainsharing_cost(fund, 9:15 / 100, 0.5, smoothing = c(1, 3, 5), seed = 1)
#' plot(costs)
#' gainsharing_cost(fund, 0.1, 0.5, estimator = "exact")
#' estimation_risk(fund, gainsharing_cost, hurdle = 0.1, share = 0.5, smoothing = 5, seed = 1)
#' @export
gainsharing_cost <- function(model, hurdle, share, smoothing = 1, years = 30, paths = NULL,
                             seed = NULL, start = "expanding", estimator = c("plain", "exact")) {
  check_class(model, "estrisk_fund", "a result of {.fn fund_model}")
  rules <- check_sharing_rules(hurdle, share, smoothing)
  check_count(years, 1L, 200L)
  if (!is.null(paths)) check_count(paths, 100L, 1e10)
  start <- check_window_start(start, max(smoothing), enumerations$WindowStart[1:3])
  exact <- check_choice(estimator, c("plain", "exact")) == "exact"
  sets <- nrow(model$parameters)
  check_result_size(sets, 15 * nrow(rules) * nrow(model$weights))
  seed <- if (!exact || !is.null(seed)) resolve_seed(seed)

  values <- if (exact) {
    exact_sharing(model, rules, years)
  } else if (is.null(paths) && is_draw(model) && sets > 100L) {
    anchored_sharing(model, rules, years, seed, start)
  } else {
    simulated_sharing(model, rules, years, paths %||% default_fund_paths, seed, start)
  }
  rows <- sharing_table(model, rules, values)
  warn_of_fund_ruin(rows$ruined_after, if (exact) 1e-6 else 0, sets)
  if (exact) rows else structure(rows, seed = seed, paths = paths %||% default_fund_paths)
}
attr(gainsharing_cost, "all_draws") <- TRUE
attr(gainsharing_cost, "simulated") <- TRUE

default_fund_paths <- 1e5

# Returns a matrix with one row for each combination.
check_sharing_rules <- function(hurdle, share, smoothing, scalar = FALSE, call = caller_env()) {
  check_yearly_rate(hurdle, scalar, call = call)
  check_numbers(share, scalar, call = call)
  check_each(share, share >= 0 & share <= 1, "from 0 to 1", "Write 50% as 0.5.", call = call)
  check_numbers(smoothing, scalar, call = call)
  whole <- smoothing >= 1 & smoothing == round(smoothing)
  check_each(smoothing, whole, "a whole number of years from 1 up", call = call)
  check_limit(max(smoothing), 50L, "The smoothing period", call)
  axes <- lapply(list(hurdle = hurdle, share = share, smoothing = smoothing), as.double)
  check_limit(prod(lengths(axes)), 1e4, "The number of sharing rules", call)
  as.matrix(expand.grid(axes, KEEP.OUT.ATTRS = FALSE))
}

# Returns the rule's name and the returns before the first year, latest first.
check_window_start <- function(start, smoothing, choices, call = caller_env()) {
  if (is.character(start)) {
    return(list(name = check_choice(start, choices, call = call), earlier = numeric()))
  }
  values <- check_yearly_returns(start, call = call)$values
  if (length(values) > 1L && length(values) < smoothing - 1L) {
    abort_input(
      "{.arg start} must hold one return or at least {smoothing - 1}, but has {length(values)}.",
      call = call
    )
  }
  list(name = "given", earlier = rep_len(rev(values), smoothing - 1L))
}

simulated_sharing <- function(model, rules, years, paths, seed, start,
                              parameters = model$parameters) {
  funds <- fund_terms(fund_moments(model, parameters), model$weights, shocked_classes(model))
  settings <- fund_path_settings(model, years, paths, seed)
  count <- length(funds$offset)
  # So few funds at a time that their sums stay in the cache.
  chunks <- split(seq_len(count), (seq_len(count) - 1L) %/% ceiling(256 / nrow(rules)))
  engine <- engine_settings("Simulating")
  progress <- engine$progress
  means <- do.call(cbind, lapply(chunks, function(columns) {
    engine$progress <- function(done) progress((columns[[1L]] - 1 + done * length(columns)) / count)
    engine$progress(0)
    gainsharing_sums_cpp(
      some_funds(funds, columns), settings, rules, code_of("WindowStart", start$name),
      start$earlier, engine
    )
  })) / paths
  spread <- function(j) {
    sqrt(resolved_variance(means[j + 3L, ] - means[j, ]^2, means[j + 3L, ]) * paths / (paths - 1))
  }
  list(
    estimate = means[3L, ], mc_se = spread(3L) / sqrt(paths), before = means[1L, ],
    after = means[2L, ], sd_before = spread(1L), sd_after = spread(2L), sd_cost = spread(3L),
    payout = means[7L, ], ruined_before = means[8L, ], ruined_after = means[9L, ]
  )
}

# A difference of terms of this `size` that is only rounding is 0.
resolved_variance <- function(variance, size) ifelse(variance > 1e-13 * size, variance, 0)

# The fit's own cost is a control variate for that of each draw, which then needs few paths.
anchored_sharing <- function(model, rules, years, seed, start) {
  fitted <- side_by_side(lapply(model$parts, `[[`, "parameters"), 1L)
  run <- function(paths, ...) simulated_sharing(model, rules, years, paths, seed, start, ...)
  shift <- matrix(
    run(default_fund_paths, fitted)$estimate - run(4096, fitted)$estimate, nrow(rules)
  )
  values <- run(4096)
  values$estimate <- values$estimate +
    c(shift[, rep(seq_len(ncol(shift)), each = nrow(model$parameters))])
  values
}

sharing_table <- function(model, rules, values) {
  sets <- nrow(model$parameters)
  allocations <- rownames(model$weights)
  # The kernels run over rules, then sets, then allocations, but a figure runs over sets first.
  places <- array(seq_along(values$estimate), c(nrow(rules), sets, length(allocations)))
  places <- c(aperm(places, c(2L, 1L, 3L)))
  exists <- stats::complete.cases(model$parameters) & colSums(fund_moments(model)$sd < 0) == 0
  values <- lapply(values, function(value) replace(unname(value)[places], !exists, NaN))
  designs <- c(
    if (length(allocations) > 1L) list(allocation = rep(allocations, each = nrow(rules))),
    lapply(as.data.frame(rules), rep, times = length(allocations))
  )
  rows <- c(
    if (sets > 1L) list(set = rep_len(seq_len(sets), length(places))),
    lapply(designs, rep, each = sets), values
  )
  structure(
    list2DF(rows),
    labels = sharing_labels(designs), class = table_class("estrisk_gainsharing")
  )
}

warn_of_fund_ruin <- function(ruined, least, sets) {
  worst <- max(0, colMeans(matrix(ruined, sets), na.rm = TRUE), na.rm = TRUE)
  if (worst > least) {
    warn(c(
      "The fund loses everything on up to {format_percent(worst)} of a design's paths{if (sets > 1L)
      ', averaged over the parameter sets' else ''}.",
      i = "They count with a return of -100%. See {.field ruined_before} and {.field ruined_after}."
    ), "ruin")
  }
}

sharing_texts <- function(designs) {
  texts <- list(
    hurdle = paste("hurdle", format_percent(designs$hurdle, 6L)),
    share = paste("share", format_percent(designs$share, 6L)),
    smoothing = paste("smoothing", designs$smoothing)
  )
  texts$allocation <- designs[["allocation"]]
  texts
}

varying_texts <- function(texts) Filter(function(text) any(text != text[[1L]]), texts)

sharing_labels <- function(designs) {
  texts <- sharing_texts(designs)
  varying <- varying_texts(texts)
  do.call(paste, c(if (length(varying) > 0L) varying else texts, sep = ", "))
}
