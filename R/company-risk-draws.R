# A company's risks under many parameter sets at once: the RiskDraws of src/models/company/draws.h.

# For each parameter set, with NaN or Inf where company_marginals() would refuse the risk.
risk_means <- function(risk) {
  if (!inherits(risk, "estrisk_chain_ladder")) {
    return(loss_mean(risk, risk_law(risk)))
  }
  moments <- one_year_moments(risk)
  ifelse(has_lognormal_match(moments), moments$mean, NaN)
}

# NULL for each risk that was not estimated. `marginals` are those at the estimates.
company_draws <- function(company, marginals) {
  Map(parts_of(company), marginals, names(marginals), f = function(risk, marginal, name) {
    if (name %in% company$estimated) risk_draws(risk, marginal)
  })
}

risk_draws <- function(risk, marginal) {
  if (inherits(risk, "estrisk_chain_ladder")) {
    return(reserve_draws(one_year_moments(risk), marginal))
  }
  law <- risk_law(risk)
  count <- nrow(law$parameters)
  if (inherits(risk, "estrisk_compound")) {
    return(new_risk_draws(count, "table", 0, 1, tail_shape(law), compound = kernel_law(law)))
  }
  closed <- kernel_of(law)[["marginal"]]
  draws <- if (is.null(closed)) {
    table_draws(law)
  } else {
    columns <- lapply(seq_len(ncol(law$parameters)), function(j) law$parameters[, j])
    do.call(new_risk_draws, c(count, closed(columns, law$shift)))
  }
  constant <- constant_values(law)
  draws$fields[!is.na(constant), 1:2] <- cbind(constant, 0)[!is.na(constant), ]
  draws
}

new_risk_draws <- function(count, kind, origin = 0, scale = 0, shape = 0, extra = 0,
                           scores = numeric(), values = no_table, compound = list()) {
  fields <- vapply(list(origin, scale, shape, extra), rep_len, numeric(count), count)
  list(
    code = code_of("MarginalKind", kind), fields = matrix(fields, count), scores = matrix(scores),
    values = values, compound = compound
  )
}

reserve_draws <- function(moments, marginal) {
  mean <- moments$mean
  varies <- moments$variance > 0
  sdlog <- ifelse(varies, sqrt(log1p(moments$variance / mean^2)), 0)
  origin <- ifelse(sdlog > 0, 0, mean)
  log_mean <- log(ifelse(varies, mean, 1))
  if (marginal$kind != "mixture") {
    return(new_risk_draws(length(mean), "lognormal", origin, sdlog, log_mean - sdlog^2 / 2))
  }
  factor <- spread_factors(log_spread(marginal), sdlog)
  new_risk_draws(length(mean), "mixture", origin, sdlog, log_mean, factor)
}

# Lines between these knots are good to about 3e-5 times the square of the law's log slope.
draw_knots <- 704L

table_draws <- function(law) {
  last <- stats::qnorm(table_tail, lower.tail = FALSE)
  score_of <- function(knot) -6 + (last + 6) * knot / draw_knots
  knots <- 0:draw_knots
  values <- if (!is_plain(law) && name_of("Family", law$code) == "gamma") {
    # Its quantile is slow to find and smooth in the score, so cubics join every eighth knot.
    coarse <- t(score_quantiles(law, score_of(8 * (-1:(draw_knots / 8 + 2)))))
    at <- function(offset) coarse[knots %/% 8L + 2L + offset, , drop = FALSE]
    u <- knots %% 8L / 8
    (u - 1) * (u - 2) / 6 * (3 * (u + 1) * at(0L) - u * at(-1L)) +
      u * (u + 1) / 6 * ((u - 1) * at(2L) - 3 * (u - 2) * at(1L))
  } else {
    t(score_quantiles(law, score_of(knots)))
  }
  top <- values[nrow(values), ]
  shape <- tail_shape(law)
  scale <- tail_scale(top, c(evaluate_law(law, "shortfall", log(table_tail))), shape)
  new_risk_draws(length(top), "table", top, scale, shape, -log(table_tail), score_of(knots), values)
}
