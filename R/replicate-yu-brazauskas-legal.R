# The rows of Yu and Brazauskas's ledger on their legal losses.

# The paper's 54 legal losses are not public. But its expected information, delta intervals and
# parametric bootstraps depend on the data only through their number and the estimates. So these
# fits are to invented samples that have the printed mean or the printed Lomax estimates.
legal_fits <- function() {
  shaped <- function(shape) quantile(loss_model("gpd", 1, shape), midpoints(54L))
  # A sample, raised by `lift` times its mean, whose Lomax estimates are alpha and theta.
  with_estimates <- function(alpha, theta, lift) {
    sample <- function(shape) shaped(shape) + lift * mean(shaped(shape))
    miss <- function(shape) coef(fit_pot(sample(shape), 0))[["shape"]] - 1 / alpha
    x <- sample(stats::uniroot(miss, c(0.3, 0.9), tol = 1e-13)$root)
    x * theta / coef(fit_severity(x, "lomax"))[["theta"]]
  }
  # The paper rounds alpha to two decimals. The further digits are implied by its Table 6.
  above <- legal_threshold + with_estimates(1.9074, 346234, 0)
  samples <- list(
    exponential = legal_threshold + shaped(0) * 351021 / mean(shaped(0)),
    truncated = above, shifted = above, naive = with_estimates(22.514, 11735899, 0.6)
  )
  case <- expand.grid(
    approach = c("truncated", "naive", "shifted"), family = c("exponential", "lomax"),
    stringsAsFactors = FALSE
  )
  fits <- Map(case$family, case$approach, f = function(family, approach) {
    x <- samples[[if (family == "lomax") approach else family]]
    fit_severity(x, family, legal_threshold, approach, information = "expected")
  })
  stats::setNames(fits, paste(case$family, case$approach))
}

legal_rows <- function(fit, name, seed) {
  rows <- function(place, items, ...) ledger_rows(sprintf("%s, %s: %s", place, name, items), ...)
  covariance <- vcov(fit)
  rbind(
    if (fit$family == "exponential") {
      rows("Table 4", c("sigma", "variance"), c(coef(fit), covariance))
    } else {
      items <- c("alpha", "theta", "variance of alpha", "variance of theta", "covariance")
      rows("Table 4", items, c(NA, NA, diag(covariance), covariance[1L, 2L]))
    },
    legal_tests(fit, name, seed, rows),
    legal_capital(fit, seed, rows),
    if (fit$approach != "shifted") legal_predictions(fit, rows)
  )
}

# Five times the paper's bootstrap runs.
legal_draws <- 5e4

# The p-values of the printed statistics.
legal_tests <- function(fit, name, seed, rows) {
  stored <- read_replication("yu-brazauskas")
  statistics <- as.double(
    stored$printed[match(sprintf("Table 5, %s: %s", name, c("KS", "AD")), stored$item)]
  )
  null <- attr(goodness_of_fit(fit, legal_draws, seed), "draws")
  p_value <- colMeans(null >= rep(statistics, each = legal_draws))
  mc_se <- sqrt(p_value * (1 - p_value) / legal_draws)
  rbind(
    rows("Table 5", c("KS", "AD"), NA),
    rows("Table 5", c("p of KS", "p of AD"), p_value, mc_se, legal_draws)
  )
}

legal_capital <- function(fit, seed, rows) {
  level <- c(0.95, 0.995, 0.999)
  method <- if (fit$family == "lomax") "bootstrap" else "delta"
  risk <- suppressWarnings(classes = "estrisk_warning_disagreement", estimation_risk(
    fit, value_at_risk, level,
    method = method, draws = legal_draws, seed = seed
  ))
  end_rows <- function(end, probability) {
    mc_se <- if (method == "delta") NA else quantile_with_error(risk$values, probability)$mc_se
    rows("Table 6", paste("VaR", level, end), risk$summary[[end]] / 1e6, mc_se / 1e6, legal_draws)
  }
  rbind(
    rows("Table 6", paste("VaR", level), risk$summary$estimate / 1e6),
    end_rows("lower", 0.025), end_rows("upper", 0.975)
  )
}

legal_predictions <- function(fit, rows) {
  table <- estimation_risk(fit, unrecorded_losses, 150000, 175000, method = "delta")$summary
  items <- paste0(table$figure, rep(c("", " lower", " upper"), each = 3L))
  all_losses <- nobs(fit) + unrecorded_losses(fit)[["count"]]
  rbind(
    rows("Section 3.5", c("F(t)", "N"), c(cdf(fit, legal_threshold), all_losses)),
    rows("Table 8", items, unlist(table[c("estimate", "lower", "upper")]))
  )
}
