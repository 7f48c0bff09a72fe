# The two-bond SCR of Karam and Planchet under 100,000 parameter draws. The plain versions are
# vectorised over draws, store no paths, and end with the same summary as estimation_risk().
rates <- fed_yields$m3[1:320]
maturity <- c(5, 10)
price <- c(0.854, 0.678)
draws <- 1e5
fit <- fit_vasicek(rates)
bonds <- zero_bonds(maturity, price)

plain_scr <- function(alpha, beta, sigma1, risk_neutral) {
  k <- -12 * log(beta)
  drift <- alpha * k / (1 - beta)
  variance <- sigma1^2 * 2 * k / (1 - beta^2)
  loadings <- function(tau) {
    b <- -expm1(-k * tau) / k
    c <- (tau - b) / k
    list(b = b, c = c, convexity = variance * (c - b^2 / 2) / (2 * k))
  }
  r0 <- rates[[320L]]
  short <- loadings(maturity[[1L]])
  long <- loadings(maturity[[2L]])
  short_level <- short$convexity - short$b * r0
  long_level <- long$convexity - long$b * r0
  priced <- (long_level - log(price[[2L]])) / long$c
  repeat {
    short_price <- exp(short_level - priced * short$c)
    long_price <- exp(long_level - priced * long$c)
    step <- (short_price + long_price - sum(price)) / (short_price * short$c + long_price * long$c)
    priced <- priced + step
    if (max(abs(step)) < 1e-9) break
  }
  decay <- exp(-k)
  rate <- r0 * decay + (if (risk_neutral) priced else drift) * (1 - decay) / k +
    qnorm(0.995) * sqrt(variance * (1 - decay^2) / (2 * k))
  later <- function(tau) {
    bond <- loadings(tau - 1)
    exp(bond$convexity - bond$b * rate - priced * bond$c)
  }
  sum(price) - exp(-0.0218) * (later(maturity[[1L]]) + later(maturity[[2L]]))
}

plain_summary <- function(x) c(mean(x), sd(x), quantile(x, c(0.025, 0.5, 0.975), names = FALSE))

plain_bootstrap <- function() {
  line <- coef(fit, "regression")
  n <- length(rates) - 1L
  x <- rep(rates[[1L]], draws)
  sum_x <- sum_xx <- sum_xy <- 0
  for (i in seq_len(n)) {
    y <- rnorm(draws, line[["alpha"]], line[["sigma1"]]) + line[["beta"]] * x
    sum_x <- sum_x + x
    sum_xx <- sum_xx + x * x
    sum_xy <- sum_xy + x * y
    x <- y
  }
  sum_y <- sum_x - rates[[1L]] + x
  sum_yy <- sum_xx - rates[[1L]]^2 + x^2
  beta <- (n * sum_xy - sum_x * sum_y) / (n * sum_xx - sum_x^2)
  alpha <- (sum_y - beta * sum_x) / n
  plain_summary(plain_scr(alpha, beta, sqrt((sum_yy - alpha * sum_y - beta * sum_xy) / n), FALSE))
}

plain_normal <- function() {
  z <- matrix(rnorm(3 * draws), draws) %*% chol(vcov(fit, "paper"))
  centre <- coef(fit, "paper")
  beta <- centre[[1L]] + z[, 1L]
  plain_summary(
    plain_scr((centre[[2L]] + z[, 2L]) * (1 - beta), beta, centre[[3L]] + z[, 3L], TRUE)
  )
}

our_bootstrap <- function(size = draws) {
  estimation_risk(fit, scr, bonds, spot = 0.0218, method = "bootstrap", draws = size)
}

our_normal <- function() {
  estimation_risk(fit, scr, bonds,
    spot = 0.0218, drift = "risk_neutral", method = "normal", parametrisation = "paper",
    draws = draws
  )
}

check_agreement(
  scr(fit, bonds, spot = 0.0218), do.call(plain_scr, c(as.list(coef(fit, "regression")), FALSE)),
  tolerance = 1e-12
)
# Four standard errors of each difference between two runs.
noise <- c(0.0006, 0.0006, 0.0007, 0.0006, 0.003)
check_agreement(plain_summary(as.matrix(our_normal())), plain_normal(), noise)
normal <- speed_row("100,000 normal draws", our_normal, plain_normal, "plain R", 10, rounds = 9L)
check_agreement(plain_summary(as.matrix(our_bootstrap())), plain_bootstrap(), noise)

# Once the allocator holds spare memory, plain R no longer pays for faulting it in. Freeing every
# other one of many vectors leaves it such memory.
held <- lapply(1:400, function(i) numeric(draws))[c(TRUE, FALSE)]
warm <- speed_row("100,000 normal draws, warm heap", our_normal, plain_normal, "plain R", 10)
rm(held)

growth <- time_in_turns(function() our_bootstrap(2e7), function() our_bootstrap(2e6), rounds = 3L)
rbind(
  normal,
  warm,
  speed_row("100,000 bootstrap refits", our_bootstrap, plain_bootstrap, "plain R", 20),
  speed_row(
    "100,000 bootstrap refits, two threads", our_bootstrap,
    under_options(our_bootstrap, estrisk.threads = 1L), "one thread", 1.7,
    rounds = 201L, turn = 0
  ),
  result_row(
    "20 million bootstrap refits", "time ratio", growth[[1L]] / growth[[2L]], "about 10",
    growth[[1L]] / growth[[2L]] < 12, "2 million", growth
  ),
  memory_row("10 million bootstrap refits", target = 1500, peak_memory({
    fit <- fit_vasicek(fed_yields$m3[1:320])
    risk <- estimation_risk(fit, scr, zero_bonds(c(5, 10), c(0.854, 0.678)), draws = 1e7)
  }))
)
