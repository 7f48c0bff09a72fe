# The means and variances of a law whose density has a tape, for all parameter sets at once.
#
# The density is integrated outwards from a centre by Takahasi and Mori's double-exponential rule.
# A result counts only if the rule with half the nodes agrees, and if the density's own integral is
# the probability that the cdf gives. The others are NaN, and are left to law-derived-moments.R.

# The nodes u, their weights, and those weights less the weights of the rule with half the nodes.
outward_rule <- function() {
  t <- seq(-3.75, 5.75, by = 1 / 32)
  u <- exp(pi / 2 * sinh(t))
  weight <- u * pi / 2 * cosh(t) / 32
  list(u = u, weight = weight, error = weight * (-1)^seq_along(t))
}

# Node u lies y = step u / (1 + shrink u) from the centre, so a `shrink` above 0 gives the range an
# end. `far` is step + shrink centre, which is exactly 0 if that end is. The outputs are the sums
# for the powers 0, 1 and 2 of y, and then their errors.
moment_tape <- function(plain) {
  formula <- plain$family$log_density
  parameters <- names(plain$family$parameters)
  kept_tape(list("moments", formula, parameters, plain$column), {
    graph <- new_graph(for_search = TRUE)
    nodes <- input_nodes(graph, parameters, FALSE)
    scope <- list2env(c(
      input_nodes(
        graph, c("centre", "step", "shrink", "far", "log_mass"), FALSE, length(nodes) + 1L
      ),
      input_nodes(graph, c("u", "weight", "error"), TRUE, length(nodes) + 6L)
    ))
    read <- function(code) read_code(graph, code, scope)
    scope$r <- read(quote(1 / (1 + shrink * u)))
    nodes[c("x", plain$column)] <- read(quote(centre * r + far * (u * r)))
    scope$f <- read_formula(graph, formula, nodes)
    scope$f <- read(quote(exp(f - log_mass)))
    scope$y <- read(quote(step * (u * r)))
    scope$f <- read(quote(.choose(is.na(f), 0, f) * r * r))
    terms <- list(scope$f, read(quote(f * y)), read(quote(f * y * y)))
    as_tape(graph, mapply(node, terms, rep(c(scope$weight, scope$error), each = 3L),
      MoreArgs = list(graph = graph, name = "dot")
    ))
  })
}

# Those six numbers over the losses between `centre` and `end`, as a matrix. The density is divided
# by exp(log_mass).
outward_moments <- function(bound, rows, centre, end, unit, log_mass) {
  reach <- abs(end - centre)
  step <- sign(end - centre) * unit
  shrink <- unit / reach
  inputs <- cbind(
    bound$parameters[rows, , drop = FALSE], centre, step, shrink,
    ifelse(reach == Inf, step, shrink * end), log_mass
  )
  sums <- matrix(0, length(rows), 6L)
  open <- which(reach > 0)
  rule <- remembered("outward_rule", outward_rule())
  sums[open, ] <- unit[open] *
    sum_tape_cpp(moment_tape(bound$plain), inputs[open, , drop = FALSE], rule, engine_settings())
  sums[, 4:6] <- abs(sums[, 4:6])
  sums
}

# The `mean` of min(X, cap) over the losses from `from` up, whose probability is exp(log_mass), and
# their `variance`.
taped_moments <- function(bound, rows, from, log_mass, cap = Inf) {
  none <- rep(NaN, length(rows))
  if (!bound$has_taped_density || bound$discrete || length(rows) == 0L) {
    return(list(mean = none, variance = none))
  }
  at <- function(p) bound$quantile(p + numeric(length(rows)), rows)
  if (bound$has_quantile) {
    lower <- pmax(from, at(0))
    upper <- pmin(cap, at(1))
  } else {
    lower <- pmax(from, ifelse(bound$cdf(numeric(length(rows)), rows) == 0, 0, -Inf))
    upper <- cap + numeric(length(rows))
  }
  middle <- ifelse(log_mass > -log(2), pmax(at(0.5), lower), lower)
  unit <- plain_quantile(bound, pmin(log_mass, -log(2)) - log(2), rows) - middle
  centre <- pmin(middle, upper)
  left <- outward_moments(bound, rows, centre, pmin(lower, centre), unit, log_mass)
  right <- outward_moments(bound, rows, centre, upper, unit, log_mass)
  sums <- left + right
  beyond <- if (all(cap == Inf)) {
    0 * log_mass
  } else {
    exp(plain_log_survival(bound, cap, rows) - log_mass)
  }
  size <- abs(left[, 2L]) + abs(right[, 2L])
  sound <- abs(sums[, 1L] + beyond - 1) < 1e-9 & sums[, 5L] < 1e-8 * size & lower < upper
  shift <- sums[, 2L] + ifelse(beyond > 0, beyond * (cap - centre), 0)
  list(
    mean = ifelse(sound, centre + shift, NaN),
    variance = ifelse(sound & sums[, 6L] < 1e-8 * sums[, 3L], sums[, 3L] - shift^2, NaN)
  )
}
