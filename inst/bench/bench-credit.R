# Bonds, barrier probabilities and refits. Our times include building and checking the model.
need_peers("CreditRisk")
set.seed(1)

random_book <- function(count) {
  draw <- function(lower, upper) runif(count, lower, upper)
  list(
    assets = draw(90, 200), recovery = draw(20, 80), face = draw(50, 100), barrier = draw(30, 85),
    rate = draw(-0.02, 0.08), volatility = draw(0.1, 0.5), gamma = draw(-0.5, 1.5)
  )
}

# Vectorised over firms, with the power of K / A added to the log of its normal probability.
plain_prices <- function(assets, recovery, face, barrier, rate, volatility, gamma, maturity) {
  s <- volatility * sqrt(maturity)
  y <- log(barrier / assets)
  distance <- log(assets / pmax(face, barrier)) / s
  mirror <- 2 * y / s
  share <- function(kappa) {
    d <- distance + kappa * s / 2
    pnorm(d, lower.tail = FALSE) + exp(kappa * y + pnorm(d + mirror, log.p = TRUE))
  }
  kappa <- 2 * rate / volatility^2 - 1
  face * exp(-rate * maturity) * (1 - share(kappa)) + recovery * share(kappa + 2 * gamma)
}

book <- random_book(1e6)
our_bonds <- function() bond_price(do.call(credit_model, book), 5)
plain_bonds <- function() do.call(plain_prices, c(book, maturity = 5))
check_agreement(our_bonds(), plain_bonds(), 1e-11)

firms <- random_book(2000)
maturity <- c(1, 3, 5, 7, 10)
our_probabilities <- function() {
  default_probability(do.call(credit_model, firms), maturity, event = "barrier")
}
# The peer takes one firm a call. Its gamma is the growth rate of the barrier.
peer_probabilities <- function() {
  survival <- function(assets, barrier, volatility, rate) {
    CreditRisk::BlackCox(barrier, barrier, assets, volatility, rate, 0, maturity)$Survival
  }
  1 - t(mapply(survival, firms$assets, firms$barrier, firms$volatility, firms$rate))
}
check_agreement(our_probabilities(), peer_probabilities(), 1e-13)

# The premium where the barrier is the face value of 1, the recovery is 0.4 and gamma is 0.
plain_premium <- function(assets, volatility, maturity, rate = 0.0014) {
  s <- volatility * sqrt(maturity)
  y <- log(assets)
  share <- function(kappa) {
    pnorm(-y / s - kappa * s / 2) + exp(-kappa * y) * pnorm(kappa * s / 2 - y / s)
  }
  probability <- share(2 * rate / volatility^2 - 1)
  hit <- assets * share(2 * rate / volatility^2 + 1)
  rate * (hit - 0.4 * probability) / (1 - hit - exp(-rate * maturity) * (1 - probability))
}
calibrated <- with(unicredit_cds, fit_credit(premium, maturity, rate = 0.0014))
plain_refits <- function() {
  curve <- fitted(calibrated)
  noise <- sqrt(sum(residuals(calibrated)^2) / 8)
  start <- list(a = log(log(coef(calibrated)[["assets"]])), b = log(coef(calibrated)[[2L]]))
  replicate(2000L, {
    quotes <- list(premium = curve + rnorm(10L, sd = noise), maturity = unicredit_cds$maturity)
    tryCatch(
      exp(coef(nls(premium ~ plain_premium(exp(exp(a)), exp(b), maturity), quotes, start))[["b"]]),
      error = function(error) NA
    )
  })
}
our_refits <- function() {
  as.matrix(estimation_risk(calibrated, coef, draws = 2000, seed = 1))[, "volatility"]
}
quartiles <- function(x) quantile(x, 1:3 / 4, na.rm = TRUE)
check_agreement(quartiles(our_refits()), quartiles(plain_refits()), 0.15 * IQR(our_refits()))

# Beyond a process that holds the model alone, over the size of the result.
idle <- peak_memory(model <- credit_model(seq(90, 200, length.out = 1e6), 60, 80, 60, 0, 0.25, 0.6))
busy <- peak_memory({
  model <- credit_model(seq(90, 200, length.out = 1e6), 60, 80, 60, 0, 0.25, 0.6)
  prices <- bond_price(model, 1:50)
})
growth <- (busy - idle) / 400

rbind(
  speed_row("A million bonds", our_bonds, plain_bonds, "plain R", 5),
  speed_row(
    "2,000 firms by 5 maturities", our_probabilities, peer_probabilities, "CreditRisk", 100
  ),
  speed_row("2,000 refits of 10 quotes", our_refits, plain_refits, "nls()", 10, rounds = 3L),
  result_row("50 million bonds", "memory over the result", growth, "under 1.2", growth < 1.2)
)
