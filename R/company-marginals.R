# Each risk of a company as a function of its normal score: a Marginal of
# src/models/company/company.h. R adds its `mean`, the `index` of a tail that falls as a power, and
# `shortfall`, a function of the level.

new_marginal <- function(kind, origin = 0, scale = 0, shape = 0, extra = 0, table = no_table) {
  list(
    kind = kind, code = code_of("MarginalKind", kind), origin = origin, scale = scale,
    shape = shape, extra = extra, table = table, index = Inf
  )
}

no_table <- matrix(0, 0L, 2L)

marginal_field <- function(marginals, name, type = 1) vapply(marginals, `[[`, type, name)

is_lognormal <- function(marginals) {
  marginal_field(marginals, "kind", "") %in% c("lognormal", "mixture")
}

company_marginals <- function(company, call) {
  risks <- parts_of(company)
  Map(risks, names(risks), f = function(risk, name) {
    if (!inherits(risk, "estrisk_chain_ladder")) {
      return(loss_marginal(risk, name, call))
    }
    reserve_marginal(one_year_moments(risk), company$spreads[[name]], name, call)
  })
}

risk_law <- function(risk, call = NULL) {
  if (inherits(risk, "estrisk_compound")) compound_law(risk) else law_of(risk, NULL, call)
}

loss_mean <- function(risk, law) {
  compound <- inherits(risk, "estrisk_compound")
  c(if (compound) claim_moments(law, 1L) else evaluate_law(law, "shortfall", 0))
}

loss_marginal <- function(risk, name, call) {
  compound <- inherits(risk, "estrisk_compound")
  law <- risk_law(risk, call)
  mean <- loss_mean(risk, law)
  if (is.na(mean)) {
    abort_input(c(
      "The risk {.val {name}} has no law for its smaller losses.",
      i = "For a year's losses above a threshold, pass it through {.fn compound_model}."
    ), "undefined", call)
  }
  if (is.infinite(mean)) {
    abort_input(c(
      "The risk {.val {name}} has an infinite mean, and so has the company's expected shortfall.",
      i = "Give it an upper end or a limit."
    ), c("infinite", "undefined"), call)
  }
  marginal <- if (compound) compound_marginal(risk, law) else law_marginal(law)
  marginal$mean <- mean
  marginal$index <- 1 / tail_shape(law)
  marginal$shortfall <- function(level) expected_shortfall(risk, level)
  marginal
}

score_quantiles <- function(law, scores) {
  evaluate_law(law, "quantile", stats::pnorm(scores, lower.tail = FALSE, log.p = TRUE))
}

# For each parameter set, the one value that the loss takes, or NA if it varies.
constant_values <- function(law) {
  ends <- score_quantiles(law, c(-1, 1))
  same <- ends[, 1L] == ends[, 2L]
  if (any(same, na.rm = TRUE)) same <- same & ends[, 1L] == c(score_quantiles(law, Inf))
  ifelse(same, ends[, 1L], NA_real_)
}

law_marginal <- function(law) {
  constant <- constant_values(law)
  if (!is.na(constant)) {
    return(new_marginal("normal", constant))
  }
  closed <- kernel_of(law)[["marginal"]]
  if (!is.null(closed)) {
    return(do.call(new_marginal, closed(c(law$parameters), law$shift)))
  }
  scores <- seq(-6, stats::qnorm(table_tail, lower.tail = FALSE), length.out = 8192L)
  shortfall <- c(evaluate_law(law, "shortfall", log(table_tail)))
  table_marginal(scores, c(score_quantiles(law, scores)), shortfall, tail_shape(law))
}

# The probability past the last knot of a table.
table_tail <- 2e-7

# Of the generalised Pareto tail past `last` that has this mean.
tail_scale <- function(last, shortfall, shape) pmax((1 - shape) * (shortfall - last), 1e-300)

table_marginal <- function(scores, values, shortfall, shape) {
  last <- values[[length(values)]]
  scale <- tail_scale(last, shortfall, shape)
  new_marginal("table", last, scale, shape, -log(table_tail), cbind(scores, values))
}

compound_marginal <- function(risk, law) {
  pairs <- matrix(survival_table_cpp(kernel_law(law), table_tail, engine_settings()), 2L)
  end <- grid_accuracy(risk, 1 - table_tail)$estimate
  # Sorting evens out the ripples beside a sharp feature, and keeps the mean.
  survival <- sort(pairs[2L, ], decreasing = TRUE)
  inside <- survival < 1 - 1e-7 & survival > table_tail & pairs[1L, ] <= end[[1L]]
  scores <- stats::qnorm(c(survival[inside], table_tail), lower.tail = FALSE)
  table_marginal(scores, c(pairs[1L, inside], end[[1L]]), end[[2L]], tail_shape(law))
}

has_lognormal_match <- function(moments) {
  moments$variance == 0 | (moments$variance < Inf & moments$mean > 0)
}

reserve_marginal <- function(moments, spread, name, call) {
  mean <- moments$mean
  if (!isTRUE(has_lognormal_match(moments))) {
    abort_input(c(
      "The risk {.val {name}} has no lognormal match: its reserve is {signif(mean)}, and its
      one-year standard error {signif(sqrt(moments$variance))}.",
      i = if (isTRUE(mean > 0)) "Lower its {.arg prior_bound}."
    ), "undefined", call)
  }
  sdlog <- if (moments$variance > 0) sqrt(log1p(moments$variance / mean^2)) else 0
  marginal <- if (sdlog == 0) {
    new_marginal("normal", mean)
  } else if (is.null(spread)) {
    new_marginal("lognormal", 0, sdlog, log(mean) - sdlog^2 / 2)
  } else {
    mixture_marginal(mean, sdlog, spread)
  }
  marginal$mean <- mean
  marginal$shortfall <- function(level) {
    if (sdlog == 0) mean else mean * mixture_shortfall(log_spread(marginal), level)
  }
  marginal
}

spread_scores <- seq(-4, 4, by = 0.0625)

# The quantiles of a chain ladder's sdlog at those scores, or NULL if it is certain.
posterior_spread <- function(fit) {
  sdlog <- sqrt(log1p(conditional_variances(fit, 2^16, 1) / one_year_moments(fit)$mean^2))
  if (isTRUE(max(sdlog) > min(sdlog))) {
    stats::quantile(sdlog, stats::pnorm(spread_scores), names = FALSE)
  }
}

# `sdlog` is that of the one lognormal with the same variance, and becomes the marginal's `scale`.
mixture_marginal <- function(mean, sdlog, spread) {
  marginal <- new_marginal("mixture", 0, sdlog, log(mean), table = cbind(spread_scores, spread))
  marginal$table[, 2L] <- spread * spread_factors(log_spread(marginal), sdlog)
  marginal
}

# The factors f on the nodes s that give each log E exp(f^2 s^2) = sdlog^2. That is convex in f^2,
# so Newton's steps fall to the root from the bound that the mean or the largest node gives.
spread_factors <- function(nodes, sdlog) {
  squares <- unique(nodes$sdlog)^2
  weight <- c(rowsum(nodes$weight, nodes$sdlog, reorder = FALSE))
  goal <- sdlog^2
  top <- which.max(squares)
  found <- pmin(goal / sum(weight * squares), (goal - log(weight[[top]])) / squares[[top]])
  open <- which(goal > 0)
  for (iteration in 1:100) {
    if (length(open) == 0L) break
    terms <- weight * expm1(outer(squares, found[open]))
    sums <- colSums(terms)
    step <- (log1p(sums) - goal[open]) * (1 + sums) / colSums((terms + weight) * squares)
    found[open] <- found[open] - step
    open <- open[which(step > 1e-8 * found[open])]
  }
  sqrt(found)
}

# The law of a lognormal or mixture risk's sdlog, as nodes and weights.
log_spread <- function(marginal) {
  if (marginal$kind == "lognormal") {
    return(list(sdlog = marginal$scale, weight = 1))
  }
  # Simpson's rule, whose panels end on the table's knots.
  scores <- seq(-7, 7, by = 0.03125)
  weight <- stats::dnorm(scores) * rep_len(c(2, 4), length(scores))
  sdlog <- stats::approx(marginal$table, xout = scores, rule = 2L)$y
  list(sdlog = sdlog, weight = weight / sum(weight))
}

# Of a mixture of lognormals of mean 1.
mixture_shortfall <- function(nodes, level) {
  s <- nodes$sdlog
  beyond <- function(log_value, side) sum(nodes$weight * stats::pnorm(side * s / 2 - log_value / s))
  bracket <- range(s * stats::qnorm(level) - s^2 / 2) + c(-1, 1) * 1e-3 * max(s)
  root <- stats::uniroot(function(x) beyond(x, -1) - (1 - level), bracket, tol = 1e-14)$root
  beyond(root, 1) / (1 - level)
}
