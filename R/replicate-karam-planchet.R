# The ledger of Karam and Planchet's paper.

recompute_karam_planchet <- function(seed) {
  yields <- estrisk::fed_yields
  today <- yields[320L, ]
  prices <- exp(-c(5, 10) * c(today$y5, today$y10))
  samples <- lapply(list(1:320, 235:320), function(rows) {
    karam_planchet_sample(yields$m3[rows], today$y1, seed)
  })
  rows <- do.call(rbind, samples)
  table_2 <- rows[startsWith(rows$item, "Table 2"), ]
  rbind(
    rows,
    ledger_rows(paste("Table 1:", c("P(0, 60)", "P(0, 120)", "P")), c(prices, sum(prices))),
    # The four share their draws, so the mean of their errors bounds the error of their mean.
    ledger_rows(
      "Section 3.3: mean of Table 2", mean(table_2$computed), mean(table_2$mc_se), table_2$draws[1L]
    )
  )
}

karam_planchet_sample <- function(rates, spot, seed) {
  # Twenty times the paper's draws, so that a verdict does not turn on our seed.
  draws <- 2e6
  fit <- fit_vasicek(rates, dt = 1 / 12)
  one <- zero_bonds(10, 0.678)
  two <- zero_bonds(c(5, 10), c(0.854, 0.678))
  understated <- function(bonds, estimator) {
    # The vignette takes up how far these draws are from the first-order answer.
    risk <- suppressWarnings(classes = "estrisk_warning_disagreement", estimation_risk(
      fit, scr, bonds,
      spot = spot, drift = "risk_neutral", estimator = estimator,
      method = "normal", parametrisation = "paper", draws = draws, seed = seed
    ))
    as.data.frame(prob_understated(risk, by = 0.03))
  }
  table_2 <- rbind(understated(one, "exact"), understated(two, "fenton_wilkinson"))
  covariance <- vcov(fit, parametrisation = "paper")
  cells <- which(upper.tri(covariance, diag = TRUE), arr.ind = TRUE)
  item <- function(place, names) sprintf("%s, n = %d: %s", place, length(rates), names)
  rbind(
    ledger_rows(
      item("Table 1", c("r0", "k", "theta", "sigma", "lambda")),
      c(fit$r0, coef(fit), market_price_of_risk(fit, one))
    ),
    ledger_rows(item("Matrix", sprintf("[%d, %d]", cells[, 1L], cells[, 2L])), covariance[cells]),
    ledger_rows(item("Table 2", c("one bond", "two bonds")), table_2$estimate, table_2$mc_se, draws)
  )
}
