test_that("every reference value of bounded Brownian motion is met", {
  law <- function(start, time, level) {
    model <- carr_model(start)
    c(
      mean(model), variance(model, time), density(model, level, time), cdf(model, level, time),
      quantile(model, c(0.005, 0.5), time), option_price(model, level, time),
      option_price(model, level, time, "put"), option_delta(model, level, time),
      absorption_probability(model, time), density(model, level, time, absorbed = TRUE),
      option_price(model, level, time, "put", absorbed = TRUE)
    )
  }
  fitted <- function(fit) c(coef(fit), sqrt(vcov(fit)), logLik(fit))
  model <- carr_model()
  path <- c(3, 3.4, 3.1, 2.5, 2.9, 3.8)
  values <- c(
    growth_rate(2, 10), critical_time(model), law(3, 1, 4), law(3, 10, 4), law(9, 0.1, 8.5),
    option_price(model, 9, 0.1), density(carr_model(5), 1, critical_time(model)),
    option_price(model, 4, 1e4), density(model, 9, 0.001, log = TRUE),
    hitting_probability(model, 7, 1), green_function(model, 4, c(1, 7), "local_time"),
    green_function(model, 4, c(1, 7)), mean_exit_time(model, c(1, 7)),
    butterfly_price(model, 4, 1, c(1, 7)), butterfly_price(model, 4, 1, c(1, 7), "local_time"),
    sum(diag(density(carr_model(path[-6]), path[-1], 0.1, log = TRUE))),
    coef(fit_bounded(path, upper = 10, dt = 0.1)),
    fitted(fit_bounded(house_forecast, dt = 1 / 365)),
    fitted(fit_bounded(recent_dollar(), 7.75, 7.85))
  )
  reference <- read_reference("bounded")
  expect_length(values, nrow(reference))
  for (i in seq_along(values)) {
    with(reference[i, ], expect_near(values[[i]], value, tolerance, paste(case, quantity)))
  }
})

test_that("Carr's ledger differs exactly where it gives a reason", {
  ledger <- replicate_paper("carr")
  expect_identical(ledger$verdict, ifelse(ledger$reason == "", "reproduces", "differs"))
})
