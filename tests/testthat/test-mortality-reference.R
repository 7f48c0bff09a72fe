reference <- read_reference("mortality")

test_that("hazards and annuities of the six laws match the references", {
  for (case in unique(grep("alpha=-10", reference$case, value = TRUE))) {
    law <- sub(" .*", "", case)
    model <- mortality_model(
      law, -10, 0.1, if (grepl("makeham", law)) -5, if (grepl("beard", law)) 0.5
    )
    annuity <- function(frequency) {
      reserve(model, data.frame(age = 65, pension = 1), 0.03, frequency = frequency)
    }
    expect_case("mortality", case, c(
      hazard_at_90 = predict(model, age = 90),
      cumhaz_70_to_95 = predict(model, type = "cumulative_hazard", age = 70, years = 25),
      annuity_due_65_i3pct = annuity(1), annuity_continuous_65_i3pct = annuity(Inf),
      annuity_monthly_due_65_i3pct = annuity(12)
    ))
  }
})

test_that("fits, reserves and capitals match the references", {
  skip_if_not_installed("survival")
  for (case in unique(grep("Age", reference$case, value = TRUE))) {
    words <- strsplit(case, " ")[[1L]]
    data <- reference_lives(words[[1L]])
    fit <- without_boundary(
      fit_lives(data, if (grepl("Size", case)) "female + high" else "female", words[[2L]])
    )
    terms <- names(coef(fit))
    values <- c(
      loglik = c(logLik(fit)), coef(fit), setNames(sqrt(diag(vcov(fit))), paste("se", terms)),
      setNames(c(vcov(fit)), outer(paste("cov", terms), terms, paste))
    )
    if (grepl("pension", case)) {
      lives <- data[data$in_force, ]
      pension <- 1 + 9 * grepl("high", case) * lives$high
      risk <- function(...) estimation_risk(fit, reserve, lives, 0.03, "exit", pension, ...)
      values <- c(
        reserve = reserve(fit, lives, 0.03, "exit", pension),
        capital_delta = c(misestimation_capital(risk(method = "delta"))),
        capital_simulated_n1e5 = c(misestimation_capital(risk(draws = 1e5, seed = 1)))
      )
    }
    expect_case("mortality", case, values)
  }
})

test_that("boundaries are named, and weak parameters warned of", {
  skip_if_not_installed("survival")
  expect_warning(
    fit <- fit_lives(oldmort, law = "makeham"), "eps at -Inf.*gompertz",
    class = "estrisk_warning_boundary"
  )
  expect_identical(fit$status, "eps at -Inf")
  expect_relative(coef(fit)[1:4], coef(fit_lives(oldmort)), 1e-12)
  data <- reference_lives("flchain")
  expect_warning(fit_lives(data, "female", "beard"), "rho at -Inf.*gompertz")
  weak <- fit_lives(data, "female", "makeham_beard")
  expect_near(c(coef(weak)[["rho"]], sqrt(vcov(weak)[["rho", "rho"]])), c(-1.76, 3.18), 0.005)
  expect_warning(
    risk <- without_disagreement(
      estimation_risk(weak, reserve, data[data$in_force, ], 0.03, "exit", 1, seed = 1)
    ),
    "little about rho"
  )
  expect_warning(capital <- misestimation_capital(risk), "1.87% to first order")
  expect_near(capital, 1.32, 4 * attr(capital, "mc_se"))
})
