reference <- read_reference("truncation")
number_after <- function(label, text) {
  as.double(sub(paste0(".*\\b", label, "=([0-9.]+).*"), "\\1", text))
}

# The law that leaves this share of losses below 195,000.
scenario <- function(case) {
  law <- function(scale) {
    if (startsWith(case, "table3")) {
      loss_model("lomax", 3.5, scale)
    } else if (grepl("alpha", case)) {
      loss_model("lomax", number_after("alpha", case), scale)
    } else {
      loss_model("exponential", scale)
    }
  }
  share <- number_after("Ft", case)
  threshold <- if (share > 0) 195000 else 0
  list(
    model = law(if (share > 0) threshold / quantile(law(1), share) else 1), threshold = threshold
  )
}

test_that("Tables 1 and 2, asymptotic and exact", {
  rows <- reference[grepl("^table[12]", reference$case), ]
  values <- mapply(rows$case, rows$quantity, FUN = function(case, quantity) {
    with(scenario(case), overestimation_probability(
      model, number_after("beta", quantity), number_after("c", quantity), 100, threshold,
      if (startsWith(case, "table1")) "empirical" else sub(".* ", "", case),
      if (grepl("exact", case)) "exact" else "asymptotic"
    ))
  })
  expect_length(values, 51)
  expect_near(values, rows$value, rows$tolerance)
})

test_that("Table 3 and its shares of edges", {
  level <- c(0.995, 0.995, 0.95, 0.999)
  factor <- c(1, 1.2, 1.5, 2)
  for (share in c(0, 0.5, 0.9)) {
    case <- paste0("table3 10000 runs Ft=", share)
    study <- with(
      scenario(case),
      overestimation_study(model, level, factor, round(100 / (1 - share)), threshold, seed = 1)
    )
    for (approach in if (share > 0) unique(study$approach) else "truncated") {
      values <- setNames(
        study$estimate[study$approach == approach], sprintf("H c=%g beta=%g", factor, level)
      )
      expect_case("truncation", paste(case, approach), values)
    }
  }
  edges <- attr(study, "boundary")
  expect_case("truncation", case, c(
    share_exponential_truncated = edges[["truncated", 1]],
    share_pareto_truncated = edges[["truncated", 2]],
    share_exponential_naive = edges[["naive", 1]]
  ))
})

test_that("the figures that follow from the paper's printed estimates", {
  fits <- legal_fits()
  for (case in unique(grep("t=195000", reference$case, value = TRUE))) {
    fit <- fits[[sub("^(\\S+ \\S+).*", "\\1", case)]]
    capital <- as.data.frame(
      estimation_risk(fit, value_at_risk, c(0.95, 0.995, 0.999), method = "delta")
    )
    values <- c(
      setNames(capital$estimate, c("VaR0.95", "VaR0.995", "VaR0.999")),
      VaR0.95_delta_lower = capital$lower[1], VaR0.95_delta_upper = capital$upper[1],
      VaR0.995_lower = capital$lower[2], VaR0.995_upper = capital$upper[2],
      setNames(vcov(fit)[c(1, 4, 2)], c("var_alpha", "var_theta", "cov")), Ft = cdf(fit, 195000)
    )
    if (fit$approach != "shifted") {
      below <- as.data.frame(
        estimation_risk(fit, unrecorded_losses, 150000, 175000, method = "delta")
      )
      names <- paste0(below$figure, rep(c("", "_lower", "_upper"), each = 3))
      values <- c(
        values, setNames(unlist(below[c(2, 5, 6)]), names), N = 54 + unrecorded_losses(fit)[[1]]
      )
    }
    expect_case("truncation", case, values)
  }
})

test_that("fits to real and to tiny samples, with their edges", {
  samples <- list(
    "year=89" = Filter(function(x) x > 1000, fire_of(1989)), "year=72" = fire_of(1972),
    "year=75" = fire_of(1975), secura = secura$loss, danishuni = danish_fire$loss,
    "13 15 20" = c(11, 12, 13, 15, 20), "14 20 200" = c(11, 12, 14, 20, 200),
    "45 110" = c(11, 12, 15, 18, 22, 30, 45, 110)
  )
  status <- c(interior = "regular", pareto = "Pareto edge", exponential = "exponential edge")
  cases <- unique(grep("::|^losses", reference$case, value = TRUE))
  expect_length(cases, 15)
  for (case in cases) {
    words <- tail(strsplit(case, " ")[[1]], 3)
    x <- samples[[which(vapply(names(samples), grepl, NA, case, fixed = TRUE))]]
    fit <- without_boundary(fit_severity(x, words[1], number_after("t", case), words[2]))
    expect_identical(fit$status, status[[words[3]]])
    expect_case("truncation", case, c(
      coef(fit),
      loglik = logLik(fit), VaR0.995 = value_at_risk(fit, 0.995),
      setNames(suppressWarnings(goodness_of_fit(fit, 2, 1))$statistic, c("ks", "ad"))
    ))
  }
  expect_near(coef(fit_severity(fire_of(1975), "lognormal", 500)), c(-156.8, 11.63), c(0.05, 0.005))
})
