# Families and figures of one's own, against the loops that a user would write, and against our own
# kernels.
need_peers("fitdistrplus")
draws <- 10000

refits_of <- function(fit, figure = coef, count = draws) {
  function() {
    suppressWarnings(estimation_risk(
      fit, figure, method = "bootstrap", draws = count, seed = 1
    ))$values
  }
}

# A slow baseline does a part of the refits, and its time is scaled up.
scaled_row <- function(job, ours, theirs, share, baseline, target) {
  seconds <- time_in_turns(ours, theirs, rounds = 3L) / c(1, share)
  ratio <- seconds[[2L]] / seconds[[1L]]
  result_row(job, "speed-up", ratio, paste("at least", target), ratio >= target, baseline, seconds)
}

burr <- model_family(
  "Burr", c(a = "positive", b = "positive", s = "positive"),
  log_density = ~ log(a * b / s) + (b - 1) * log(x / s) - (a + 1) * log1p((x / s)^b),
  cdf = ~ 1 - (1 + (x / s)^b)^-a, quantile = ~ s * ((1 - p)^(-1 / a) - 1)^(1 / b),
  start = c(a = 1, b = 2, s = 5)
)
burr_fit <- function(size) {
  fit_model(burr, simulate(loss_model(burr, 1.5, 2, 5), size, seed = 1)[1:size])
}
losses <- burr_fit(200)
best <- coef(losses)

# fitdistrplus finds a law's functions by their names, in the workspace.
local(envir = globalenv(), {
  dburr <- function(x, a, b, s) a * b / s * (x / s)^(b - 1) * (1 + (x / s)^b)^-(a + 1)
  pburr <- function(q, a, b, s) 1 - (1 + (q / s)^b)^-a
  rburr <- function(n, a, b, s) s * (stats::runif(n)^(-1 / a) - 1)^(1 / b)
})
burr_by_nlminb <- function(x) {
  exp(stats::nlminb(log(best), function(u) {
    v <- exp(u)
    z <- x / v[[3L]]
    -sum(u[[1L]] + u[[2L]] - u[[3L]] + (v[[2L]] - 1) * log(z) - (v[[1L]] + 1) * log1p(z^v[[2L]]))
  })$par)
}
burr_loop <- function() {
  replicate(500, burr_by_nlminb(rburr(200, best[[1L]], best[[2L]], best[[3L]])))
}
check_agreement(
  refits_of(losses, count = 50)() / t(apply(simulate(losses, 50, 1), 2L, burr_by_nlminb)), 1, 1e-3
)
peer <- fitdistrplus::fitdist(losses$data$values, "burr", start = as.list(best))
check_agreement(peer$estimate / best, 1, 1e-3)
by_bootdist <- function() suppressWarnings(fitdistrplus::bootdist(peer, niter = 100))

censored <- model_family(
  "Censored lognormal", c(level = "real", slope = "real", gap = "real", spread = "positive"),
  ~ ifelse(
    event, dlnorm(time, level + slope * age + gap * group, spread, log = TRUE),
    plnorm(time, level + slope * age + gap * group, spread, lower.tail = FALSE, log.p = TRUE)
  ),
  simulate = function(par, data) {
    life <- stats::rlnorm(
      nrow(data), par$level + par$slope * data$age + par$gap * data$group, par$spread
    )
    data$time <- pmin(life, data$end)
    data$event <- life <= data$end
    data
  }
)
lives <- data.frame(age = stats::rnorm(200), group = 0:1, end = stats::rlnorm(200, 2, 0.5))
regression <- fit_model(
  censored, censored$simulate(list(level = 1, slope = 0.5, gap = 0.3, spread = 0.8), lives)
)
line <- coef(regression)
censored_by_nlminb <- function(data) {
  y <- log(data$time)
  dead <- data$event
  design <- cbind(1, data$age, data$group)
  found <- stats::nlminb(c(line[1:3], log(line[[4L]])), function(u) {
    z <- (y - design %*% u[1:3]) / exp(u[[4L]])
    sum(z[dead]^2) / 2 + sum(dead) * u[[4L]] - sum(stats::pnorm(-z[!dead], log.p = TRUE))
  })$par
  c(found[1:3], exp(found[[4L]]))
}
censored_loop <- function() {
  replicate(500, censored_by_nlminb(censored$simulate(as.list(line), lives)))
}
check_agreement(
  refits_of(regression, count = 50)(), t(sapply(simulate(regression, 50, 1), censored_by_nlminb)),
  1e-4
)

own_laws <- list(
  gpd = model_family(
    "GPD", c(scale = "positive", shape = "real"),
    ~ -log(scale) - (1 + 1 / shape) * log1p(shape * x / scale),
    start = c(scale = 1, shape = 0.1), quantile = ~ scale * ((1 - p)^-shape - 1) / shape
  ),
  lognormal = model_family(
    "Lognormal", c(meanlog = "real", sdlog = "positive"), ~ dlnorm(x, meanlog, sdlog, log = TRUE),
    quantile = ~ qlnorm(p, meanlog, sdlog)
  )
)
heavy <- c(simulate(loss_model("gpd", 1, 0.3), 200, seed = 1))
kernel_rows <- Map(own_laws, names(own_laws), f = function(family, name) {
  own <- refits_of(fit_model(family, heavy))
  kernel <- refits_of(fit_severity(heavy, name))
  check_agreement(own(), kernel(), 1e-6)
  speed_row(paste0("10,000 refits, ", family$name), own, kernel, "our kernel", 0.33)
})

rates <- fit_vasicek(fed_yields$m3[1:320])
bonds <- zero_bonds(10, 0.678)
formula_figure <- refits_of(rates, ~ 100 * scr(model, bonds), 1e5)
our_figure <- function() {
  estimation_risk(rates, scr, bonds, method = "bootstrap", draws = 1e5, seed = 1)$values
}
check_agreement(formula_figure(), 100 * our_figure(), 1e-12)

growth <- time_in_turns(
  few = refits_of(burr_fit(2000), count = 2000), many = refits_of(burr_fit(20000), count = 2000)
)

rbind(
  scaled_row("10,000 refits, Burr", refits_of(losses), burr_loop, 0.05, "a loop of nlminb()", 40),
  scaled_row(
    "10,000 refits, Burr", refits_of(losses), by_bootdist, 0.01, "fitdistrplus::bootdist()", 300
  ),
  scaled_row(
    "10,000 refits, censored regression", refits_of(regression), censored_loop, 0.05,
    "a loop of nlminb()", 40
  ),
  do.call(rbind, unname(kernel_rows)),
  speed_row(
    "100,000 Vasicek refits, a formula figure", formula_figure, our_figure, "scr itself", 0.5
  ),
  result_row(
    "2,000 refits of 20,000 Burr losses", "time ratio", growth[[2L]] / growth[[1L]], "at most 12",
    growth[[2L]] <= 12 * growth[[1L]], "2,000 losses", rev(growth)
  )
)
