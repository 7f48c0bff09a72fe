# The ledger of the slides on mis-estimation risk.

recompute_misestimation <- function(seed) {
  models <- rep(c("Age*Gender", "Age*(Gender+Size)"), each = 2L)
  lives <- estrisk::oldmort
  fit <- fit_mortality(Surv(enter, exit, event) ~ 1, lives)
  # In the log hazard at 75 and the slope, which are nearly uncorrelated.
  cost <- function(p) {
    hazard <- function(age) exp(p[[1L]] + p[[2L]] * (age - 75))
    sum(hazard(lives$exit) - hazard(lives$enter)) / p[[2L]] -
      sum(log(hazard(lives$exit[lives$event])))
  }
  estimate <- c(sum(coef(fit) * c(1, 75)), coef(fit)[[2L]])
  information <- stats::optimHess(estimate, cost, control = list(ndeps = c(1e-4, 1e-5)))
  rbind(
    ledger_rows(paste0(models, c(": reserve", ": capital")), NA),
    ledger_rows(
      "Formula: standard error from the information", sqrt(vcov(fit)[[2L, 2L]]),
      formula = sqrt(solve(information)[[2L, 2L]])
    )
  )
}
