# R's functions that a tape builds from simpler ones.
#
# Each is code for util-tape-read.R, and is never run by R. It is a function, or else an expression
# in the arguments of R's function of that name. Where a parameter is on the end of its range, as
# with a scale of 0, a law may give NaN in place of R's limit.

tape_function <- function(arguments, code) {
  arguments <- stats::setNames(rep(list(rlang::missing_arg()), length(arguments)), arguments)
  rlang::new_function(arguments, substitute(code), baseenv())
}

tape_logic <- list(
  ">" = tape_function(c("a", "b"), b < a),
  ">=" = tape_function(c("a", "b"), b <= a),
  "!=" = tape_function(c("a", "b"), 1 - (a == b)),
  "!" = tape_function("a", a == 0),
  "&" = tape_function(c("a", "b"), .gate(a != 0, b != 0)),
  "|" = tape_function(c("a", "b"), 1 - .gate(a == 0, b == 0)),
  sign = tape_function("x", (x > 0) - (x < 0)),
  ceiling = tape_function("x", -floor(-x)),
  log = tape_function(c("x", "base"), if (.given(base)) .log(x) / .log(base) else .log(x)),
  log2 = tape_function("x", log(x, 2)),
  log10 = tape_function("x", log(x, 10)),
  lfactorial = quote(lgamma(x + 1)),
  lbeta = quote(lgamma(pmin(a, b)) - .log_rise(pmax(a, b), pmin(a, b)) + .needs(pmin(a, b) > 0))
)

# What the laws share. Adding a term of 0, -Inf or NaN leaves a sum over rows free to be split.
tape_helpers <- list(
  .needs = tape_function("valid", .choose(valid, 0, NaN)),
  .outside = tape_function("out", .choose(out, -Inf, 0)),
  .is_scale = tape_function("a", .needs(a > 0) + 0 * a),
  .no_size = tape_function("x", (x < 0) + (x == Inf)),
  .no_count = tape_function(
    "x", .no_size(x) | abs(x - floor(x + 0.5)) > 1e-7 * pmax(1, abs(x))
  ),
  .density = tape_function(c("value", "log"), if (log) value else exp(value)),
  .log1m_exp = tape_function("x", .choose(x > -0.693, log(-expm1(x)), log1p(-exp(x)))),
  .side = tape_function(c("z", "lower"), if (lower) z else -z),
  # A probability from the cumulative hazard, and back.
  .of_hazard = tape_function(c("h", "lower", "log"), {
    if (lower) (if (log) .log1m_exp(-h) else -expm1(-h)) else .density(-h, log)
  }),
  .hazard = tape_function(c("p", "lower", "log"), {
    h <- if (lower) (if (log) -.log1m_exp(p) else -log1p(-p)) else if (log) -p else -log(p)
    h + .needs(h >= 0)
  })
)

tape_continuous_densities <- alist(
  dnorm = .density(-0.5 * ((x - mean) / sd)^2 - (log(sd) + 0.91893853320467274), log),
  dlnorm = {
    y <- log(.choose(x <= 0, 1, x))
    .density(dnorm(y, meanlog, sdlog, TRUE) + (.outside(x <= 0) - y), log)
  },
  dexp = .density(log(rate) - rate * pmax(x, 0) + .outside(x < 0) + .is_scale(rate), log),
  dgamma = {
    y <- .choose(.no_size(x), 1, x)
    rest <- .is_scale(shape) + .is_scale(scale) - shape * log(scale) - lgamma(shape)
    .density(.gate(shape - 1, log(y)) - y / scale + rest + .outside(.no_size(x)), log)
  },
  dchisq = dgamma(x, df / 2, scale = 2, log = log),
  dweibull = {
    z <- .choose(.no_size(x), 1, x) / scale
    rest <- .is_scale(shape) + .is_scale(scale) + log(shape / scale)
    .density(.gate(shape - 1, log(z)) - z^shape + rest + .outside(.no_size(x)), log)
  },
  dlogis = {
    z <- abs((x - location) / scale)
    .density(2 * .log_plogis(z) - z - log(scale) + .is_scale(scale), log)
  },
  dcauchy = .density(-log1p(((x - location) / scale)^2) - log(pi * scale), log),
  dt = .density(.log_rise(df / 2, 0.5) - log(pi * df) / 2 - (df + 1) / 2 * log1p(x^2 / df), log),
  df = {
    y <- .choose(.no_size(x), 1, x)
    kernel <- .gate(df1 / 2 - 1, log(y)) - (df1 + df2) / 2 * log1p(df1 / df2 * y)
    rest <- df1 / 2 * log(df1 / df2) - lbeta(df1 / 2, df2 / 2)
    .density(kernel + rest + .outside(.no_size(x)), log)
  },
  dbeta = {
    out <- (x < 0) + (x > 1)
    y <- .choose(out, 0.5, x)
    rest <- .is_scale(shape1) + .is_scale(shape2) - lbeta(shape1, shape2)
    .density(.gate(shape1 - 1, log(y)) + .gate(shape2 - 1, log1p(-y)) + rest + .outside(out), log)
  },
  dunif = .density(.outside((x < min) + (x > max)) - log(max - min) + .is_scale(max - min), log)
)

tape_count_densities <- alist(
  dpois = {
    k <- .choose(.no_count(x), 0, floor(x + 0.5))
    rest <- .outside(.no_count(x)) - lgamma(k + 1)
    .density(.gate(k, log(lambda)) - lambda + .needs(lambda >= 0) + rest, log)
  },
  dbinom = {
    valid <- !.no_count(size)
    size <- floor(size + 0.5)
    out <- .no_count(x) + (x > size + 0.5)
    k <- .choose(out, 0, floor(x + 0.5))
    rest <- .log_rise(size - k + 1, k) - lgamma(k + 1) + .outside(out) + .needs(valid)
    terms <- .gate(k, log(prob)) + .gate(size - k, log1p(-prob)) + .needs(abs(prob - 0.5) <= 0.5)
    .density(terms + rest, log)
  },
  dnbinom = {
    k <- .choose(.no_count(x), 0, floor(x + 0.5))
    terms <- if (.given(mu)) {
      .gate(k, log(mu) - log(size + mu)) - size * log1p(mu / size) + .needs(mu >= 0) + 0 * mu
    } else {
      size * log(prob) + .gate(k, log1p(-prob)) + .needs(prob > 0 & prob <= 1)
    }
    rest <- .outside(.no_count(x)) - lgamma(k + 1)
    .density(.log_rise(size, k) + terms + .is_scale(size) + rest, log)
  },
  dgeom = {
    k <- .choose(.no_count(x), 0, floor(x + 0.5))
    rest <- log(prob) + .needs(prob > 0 & prob <= 1)
    .density(.gate(k, log1p(-prob)) + rest + .outside(.no_count(x)), log)
  }
)

tape_probabilities <- alist(
  pnorm = {
    z <- .side((q - mean) / (sd + .is_scale(sd)), lower.tail)
    if (log.p) .log_pnorm(z) else .pnorm(z)
  },
  qnorm = {
    z <- if (log.p) .lacks("`qnorm()` with `log.p`") else .side(.qnorm(p), lower.tail)
    mean + (sd + .is_scale(sd)) * z
  },
  plnorm = pnorm(log(pmax(q, 0)), meanlog, sdlog, lower.tail, log.p),
  qlnorm = exp(qnorm(p, meanlog, sdlog, lower.tail, log.p)),
  plogis = {
    z <- .side((q - location) / (scale + .is_scale(scale)), lower.tail)
    if (log.p) .log_plogis(z) else .plogis(z)
  },
  qlogis = {
    z <- .side(if (log.p) p - .log1m_exp(p) else log(p / (1 - p)), lower.tail)
    location + (scale + .is_scale(scale)) * z
  },
  pexp = .of_hazard((rate + .is_scale(rate)) * pmax(q, 0), lower.tail, log.p),
  qexp = .hazard(p, lower.tail, log.p) / (rate + .is_scale(rate)),
  pweibull = {
    h <- (pmax(q, 0) / scale)^shape + (.is_scale(shape) + .is_scale(scale))
    .of_hazard(h, lower.tail, log.p)
  },
  qweibull = {
    scale * .hazard(p, lower.tail, log.p)^(1 / shape) + (.is_scale(shape) + .is_scale(scale))
  }
)

tape_functions <- c(
  tape_logic, tape_helpers, tape_continuous_densities, tape_count_densities, tape_probabilities
)
