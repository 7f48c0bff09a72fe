# The ledger of Rietz's paper.

# Table 1, before sharing.
rietz_returns <- c(
  23.58, 2.89, -13.10, 5.58, -5.08, 14.50, 7.54, 11.14, 14.24, 15.36, 13.85, 18.24, 2.43, 27.04,
  6.80, 23.86, 6.63, 21.30, -2.52, -2.34, 4.29, 15.62, 30.59, -8.44, 7.73, 19.34, 18.58, 12.44,
  12.39, 16.14
) / 100

# The paper gives the parameters in per cent.
rietz_law <- function(mu, sigma, gamma, ...) {
  asset_model(meanlog = mu - log(100), sdlog = sigma, shift = gamma / 100, ...)
}

# The inputs that match the printed costs. The vignette says which are inferred.
rietz_fund <- function(weights = c(0.6, 0.25, 0.1, 0.05), mu = 6.5876, bills = 0, nobs = NULL) {
  fund_model(list(
    stocks = rietz_law(mu, 0.02834, -714.18, nobs = nobs),
    bonds = rietz_law(3.576, 0.24905, -31.033, nobs = nobs),
    alternatives = list(like = "stocks", excess = 0.02, scale = 1.1), bills = bills
  ), weights)
}

# Table 4.
rietz_allocations <- rbind(
  c(55, 35, 5, 5), c(60, 25, 10, 5), c(65, 15, 15, 5), c(70, 10, 15, 5)
) / 100

recompute_rietz <- function(seed) {
  paths <- 2e5
  fund <- rietz_fund()
  grid <- gainsharing_cost(fund, 9:15 / 100, 0.5, 1:5, paths = paths, seed = seed)
  mixes <- gainsharing_cost(rietz_fund(rietz_allocations), 0.1, 0.5, 5, paths = paths, seed = seed)
  costs <- function(item, rows) ledger_rows(item, rows$estimate, rows$mc_se, paths)
  means <- function(place, rows) {
    rbind(
      ledger_rows(paste0(place, ", before"), rows$before, rows$sd_before / sqrt(paths), paths),
      ledger_rows(paste0(place, ", after"), rows$after, rows$sd_after / sqrt(paths), paths),
      costs(paste0(place, ", cost"), rows)
    )
  }
  at_ten <- grid[grid$hurdle == 0.1, ]
  # Geometric means are nearly normal, so an SD has the error sd / sqrt(2 paths).
  spreads <- unlist(at_ten[1L, c("sd_before", "sd_after", "sd_cost")])
  three <- c("before", "after", "cost")
  rbind(
    rietz_examples(),
    costs(paste("Abstract:", c("lowest cost", "highest cost")), grid[c(35L, 1L), ]),
    means("Section 2.1: 5,000 paths", at_ten[1L, ]),
    ledger_rows(
      paste("Section 2.1: 5,000 paths, SD", three), spreads, spreads / sqrt(2 * paths), paths
    ),
    costs(sprintf("Section 2.1: cost at hurdle %d%%", c(9L, 15L)), grid[c(1L, 7L), ]),
    costs(sprintf("Section 2.3: cost at smoothing %d", c(1L, 5L)), at_ten[c(1L, 5L), ]),
    costs(sprintf("Table 2: smoothing %g, hurdle %g%%", grid$smoothing, 100 * grid$hurdle), grid),
    means(paste("Table 3: smoothing", 1:5), at_ten),
    means(paste("Table 5:", mixes$allocation), mixes)
  )
}

# The numbers that need no simulation.
rietz_examples <- function() {
  path <- gainsharing_path(rietz_returns, 0.1, 0.5)
  one_year <- gainsharing_path(0.1654, 0.1, 0.5)
  six <- gainsharing_path(c(17.54, -11.06, 7.23, 20.48, 17.27, 16.08) / 100, 0.1, 0.5, 5, "wait")
  three <- c("before", "after", "cost")
  rbind(
    ledger_rows(sprintf("Table 1: year %d, after", path$year), path$after),
    ledger_rows(
      paste("Section 2.1: one path,", three),
      unlist(path[30L, c("mean_before", "mean_after", "cost")])
    ),
    ledger_rows(
      paste("Section 2.1: one path, SD", three),
      vapply(path[c("before", "after", "payout")], stats::sd, 1)
    ),
    ledger_rows(
      paste("Section 2.1: a return of 16.54%,", c("payout", "after")),
      c(one_year$payout, one_year$after)
    ),
    ledger_rows(
      paste("Section 2.3:", c("excess in year 5", "payout in year 5", "excess in year 6")),
      # The last is 0 but for rounding.
      round(c(six$smoothed[[5L]] - 0.1, six$payout[[5L]], six$smoothed[[6L]] - 0.1), 15L)
    ),
    ledger_rows(paste("Section 4: mean of", c("stocks", "bonds")), c(
      coef(rietz_law(6.588, 0.02834, -714.18))[["mean"]],
      coef(rietz_law(3.576, 0.024905, -31.033))[["mean"]]
    ))
  )
}
