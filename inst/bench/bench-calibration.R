# The nested study: 1,000 histories of 320 months, each calibrated on 1,000 refits of its own.
need_peers("future")
rates <- fed_yields$m3[1:320]
fit <- fit_vasicek(rates)
bonds <- zero_bonds(10, 0.678)

ours <- function(paths = 1000, draws = 1000) {
  failure_probability(fit, bonds, capital = "calibrated", paths = paths, draws = draws, seed = 1)
}

# The plain version is vectorised over the histories of one truth, and keeps running sums.
plain_model <- function(alpha, beta, sigma1) {
  k <- -12 * log(beta)
  list(
    alpha = alpha, beta = beta, sigma1 = sigma1, k = k, drift = alpha * k / (1 - beta),
    variance = sigma1^2 * 2 * k / (1 - beta^2)
  )
}

plain_refits <- function(truth, count) {
  x <- rep(rates[[1L]], count)
  sum_x <- sum_xx <- sum_xy <- 0
  for (month in 1:319) {
    y <- rnorm(count, truth$alpha + truth$beta * x, truth$sigma1)
    sum_x <- sum_x + x
    sum_xx <- sum_xx + x * x
    sum_xy <- sum_xy + x * y
    x <- y
  }
  sum_y <- sum_x - rates[[1L]] + x
  products <- sum_xy - sum_x * sum_y / 319
  beta <- products / (sum_xx - sum_x^2 / 319)
  squares <- sum_xx - rates[[1L]]^2 + x^2 - sum_y^2 / 319 - beta * products
  c(plain_model((sum_y - beta * sum_x) / 319, beta, sqrt(squares / 319)), list(rate = x))
}

plain_loadings <- function(model, tau) {
  b <- -expm1(-model$k * tau) / model$k
  c <- (tau - b) / model$k
  list(b = b, c = c, convexity = model$variance * (c - b^2 / 2) / (2 * model$k))
}

# The risk-neutral drift that matches the price, and the law of the log price in a year.
plain_year <- function(model, rate, log_price) {
  now <- plain_loadings(model, 10)
  later <- plain_loadings(model, 9)
  priced <- (now$convexity - now$b * rate - log_price) / now$c
  decay <- exp(-model$k)
  next_rate <- rate * decay + model$drift * (1 - decay) / model$k
  list(
    priced = priced, mean = later$convexity - later$b * next_rate - priced * later$c,
    sd = later$b * sqrt(model$variance * (1 - decay^2) / (2 * model$k))
  )
}

plain_histories <- function(truth, priced, count) {
  refits <- plain_refits(truth, count)
  now <- plain_loadings(truth, 10)
  log_price <- now$convexity - now$b * refits$rate - priced * now$c
  real <- plain_year(truth, refits$rate, log_price)
  used <- plain_year(refits, refits$rate, log_price)
  list(
    refits = refits, priced = used$priced,
    failure = function(z) pnorm((used$mean - z * used$sd - real$mean) / real$sd)
  )
}

plain <- function() {
  truth <- do.call(plain_model, as.list(coef(fit, "regression")))
  outer <- plain_histories(truth, plain_year(truth, rates[[320L]], log(0.678))$priced, 1000L)
  scores <- vapply(1:1000, function(i) {
    inner <- plain_histories(lapply(outer$refits, `[[`, i), outer$priced[[i]], 1000L)
    excess <- function(z) mean(inner$failure(z)) - 0.005
    uniroot(excess, c(2.5, 5), extendInt = "downX", tol = 1e-8)$root
  }, numeric(1L))
  mean(outer$failure(scores))
}

found <- ours()
check_agreement(found$estimate, plain(), 4 * sqrt(2) * found$mc_se)
nested <- speed_row("1,000 histories of 1,000 refits", ours, plain, "plain R", 20, rounds = 3L)

small <- peak_memory(failure_probability(
  fit_vasicek(fed_yields$m3[1:320]), zero_bonds(10, 0.678),
  capital = "calibrated", paths = 1000, draws = 1000, seed = 1
))
large <- peak_memory(failure_probability(
  fit_vasicek(fed_yields$m3[1:320]), zero_bonds(10, 0.678),
  capital = "calibrated", paths = 5000, draws = 5000, seed = 1
))

# A figure in R that takes some milliseconds a draw.
slow_figure <- function(model) {
  integrate(Vectorize(function(level) scr(model, bonds, level)), 0.99, 0.999)$value / 0.009
}
slow_risk <- function(draws) {
  estimation_risk(fit, slow_figure, method = "normal", draws = draws, seed = 1)
}
local_answer <- slow_risk(20)

# Starting the workers and loading the package on them is not timed.
seconds_on <- function(workers) {
  future::plan(future::multisession, workers = I(workers))
  previous <- options(estrisk.backend = "future")
  on.exit({
    options(previous)
    future::plan(future::sequential)
  })
  stopifnot(identical(slow_risk(20), local_answer))
  system.time(slow_risk(2000))[["elapsed"]]
}
seconds <- apply(replicate(5L, c(seconds_on(2L), seconds_on(1L))), 1L, median)
ratio <- seconds[[2L]] / seconds[[1L]]
spread <- result_row(
  "A slow figure in R, two future workers", "speed-up", ratio, "at least 1.6", ratio >= 1.6,
  "one worker", seconds
)

rbind(
  nested,
  result_row(
    "25 times the histories times refits", "peak memory ratio", large / small, "about 1",
    large / small < 1.2
  ),
  spread
)
