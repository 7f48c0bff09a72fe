# Zero-coupon bonds and barrier probabilities. Our times include building and checking the model.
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
  result_row("50 million bonds", "memory over the result", growth, "under 1.2", growth < 1.2)
)
