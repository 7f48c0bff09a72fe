# A family of one's own, in plain R, against the loop that a user would write, and against our own
# kernel for the same law. All run on one thread.
options(estrisk.threads = 1L)
own <- model_family(
  "own Weibull", c(shape = "positive", scale = "positive"),
  log_density = ~ dweibull(x, shape, scale, log = TRUE),
  quantile = ~ qweibull(p, shape, scale),
  simulate = function(theta, data) stats::rweibull(length(data), theta$shape, theta$scale)
)
losses <- stats::rweibull(200, 0.8, 10)
ours <- fit_model(own, losses)
built_in <- fit_severity(losses, "weibull")
check_agreement(coef(ours) / coef(built_in), 1, 1e-6)

draws <- 1000
quantiles <- function(fit, method) {
  function() {
    risk <- estimation_risk(fit, value_at_risk, 0.99, method = method, draws = draws, seed = 1)
    c(as.matrix(risk))
  }
}
optim_loop <- function() {
  best <- coef(ours)
  replicate(draws, {
    x <- stats::rweibull(length(losses), best[[1L]], best[[2L]])
    minus_log_lik <- function(u) -sum(stats::dweibull(x, exp(u[[1L]]), exp(u[[2L]]), log = TRUE))
    refit <- exp(stats::optim(log(best), minus_log_lik)$par)
    stats::qweibull(0.99, refit[[1L]], refit[[2L]])
  })
}
our_bootstrap <- quantiles(ours, "bootstrap")
# The two use different samples, so their means agree to four standard errors of the difference.
plain <- optim_loop()
check_agreement(mean(our_bootstrap()), mean(plain), 4 * stats::sd(plain) * sqrt(2 / draws))

profile_of <- function(fit) {
  function() c(confint(estimation_risk(fit, value_at_risk, 0.99, method = "profile")))
}
check_agreement(profile_of(ours)() / profile_of(built_in)(), 1, 1e-4)

refits <- "1,000 refits of 200 losses"
rbind(
  speed_row(refits, our_bootstrap, optim_loop, "a loop of optim()", NA, rounds = 3L),
  speed_row(
    paste0(refits, ", built in"), quantiles(built_in, "bootstrap"), our_bootstrap, "own family", NA,
    rounds = 3L
  ),
  speed_row(
    "One profile interval, built in", profile_of(built_in), profile_of(ours), "own family", NA,
    rounds = 3L
  )
)
