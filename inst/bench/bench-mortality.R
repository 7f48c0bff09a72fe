need_peers(c("survival", "eha", "flexsurv"))

# Invented lives of a Gompertz law, observed for up to ten years.
draw_lives <- function(count) {
  female <- rbinom(count, 1, 0.5)
  enter <- runif(count, 60, 90)
  beta <- 0.09 + 0.01 * female
  time <- log1p(beta * rexp(count) / exp(-9.1 - female + beta * enter)) / beta
  data.frame(
    enter, exit = enter + pmin(time, 10), event = time < 10, female, pension = rlnorm(count)
  )
}

lives <- draw_lives(1e5)
strata <- survival::strata
ours <- function() fit_mortality(Surv(enter, exit, event) ~ female, lives)
peers <- list(
  eha = function() {
    eha::phreg(
      survival::Surv(enter, exit, event) ~ strata(female), lives, dist = "gompertz", param = "rate"
    )
  },
  flexsurv = function() {
    flexsurv::flexsurvreg(
      survival::Surv(enter, exit, event) ~ female, list(shape = ~female), lives, dist = "gompertz"
    )
  }
)
fit <- ours()
check_agreement(c(peers$eha()$loglik[[2L]], peers$flexsurv()$loglik), logLik(fit), 0.05)

# The same compression: 16 ages for each sex, with the lives' interpolation weights as pensions.
portfolio <- transform(lives[1:1e4, ], age = exit)
plain_reserves <- function(draws = 1e4) {
  parameters <- t(coef(fit) + crossprod(chol(vcov(fit)), matrix(rnorm(4 * draws), 4L)))
  angles <- pi * (1:16 - 0.5) / 16
  total <- 0
  for (female in 0:1) {
    own <- portfolio[portfolio$female == female, ]
    ends <- range(own$age)
    moments <- own$pension %*% cos(outer(acos(2 * (own$age - ends[[1L]]) / diff(ends) - 1), 0:15))
    weights <- c(moments * c(1, rep(2, 15L)) / 16) %*% cos(outer(0:15, angles))
    ages <- mean(ends) + diff(ends) / 2 * cos(angles)
    beta <- parameters[, 3L] + female * parameters[, 4L]
    hazards <- -exp(parameters[, 1L] + female * parameters[, 2L] + outer(beta, ages)) / beta
    for (time in 0:69) {
      total <- total + 1.03^-time * tcrossprod(exp(hazards * expm1(beta * time)), weights)
    }
  }
  quantile(total, 0.995) / mean(total) - 1
}
our_reserves <- function() {
  misestimation_capital(estimation_risk(fit, reserve, portfolio, 0.03, seed = 1))
}
check_agreement(our_reserves(), plain_reserves(), 6 * attr(our_reserves(), "mc_se"))

# Each sex has its own law, whose level has a closed form given the slope. The baseline is handed
# its simulated records, and we draw ours.
old_fit <- fit_mortality(Surv(enter, exit, event) ~ sex, oldmort)
histories <- simulate(old_fit, 200, seed = 1)
histories <- split(histories, list(oldmort$sex[histories$record], histories$sim))
plain_refits <- function() {
  slopes <- vapply(histories, function(own) {
    deaths <- sum(own$event)
    ages <- sum(own$exit[own$event])
    profile <- function(beta) {
      beta * ages - deaths * log(sum(exp(beta * own$exit) - exp(beta * own$enter)) / beta)
    }
    optimize(profile, c(0.05, 0.15), maximum = TRUE, tol = 1e-8)$maximum
  }, 1)
  matrix(slopes, 2L)[1L, ]
}
our_refits <- function() {
  risk <- estimation_risk(old_fit, coef, method = "bootstrap", draws = 200, seed = 1)
  as.matrix(risk)[, "beta:Intercept"]
}
check_agreement(our_refits(), plain_refits(), 1e-6)

whole_job <- function(lives) {
  fit <- fit_mortality(Surv(enter, exit, event) ~ female, lives)
  estimation_risk(fit, reserve, lives, 0.03, "exit", seed = 1)
}
million <- draw_lives(1e6)
seconds <- time_in_turns(function() whole_job(million), function() whole_job(lives), rounds = 3L)
growth <- seconds[[1L]] / seconds[[2L]]
memory <- do.call(peak_memory, list(bquote({
  lives <- .(draw_lives)(1e6)
  .(whole_job)(lives)
})))

rbind(
  speed_row("Fit of 100,000 lives", ours, peers$eha, "eha", 30, rounds = 3L),
  speed_row("Fit of 100,000 lives", ours, peers$flexsurv, "flexsurv", 30, rounds = 3L),
  speed_row("10,000 lives under 10,000 draws", our_reserves, plain_reserves, "plain R", 10),
  speed_row("200 bootstrap refits of 6,495 records", our_refits, plain_refits, "plain R", 8),
  result_row(
    "Fit and revalue a million lives", "time ratio", growth, "about 10", growth < 15,
    "100,000 lives", seconds
  ),
  memory_row("The same", memory, 1000)
)
