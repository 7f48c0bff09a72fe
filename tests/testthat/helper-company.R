lognormal <- function(...) loss_model("lognormal", ...)

# The paper's fifth peril has an infinite variance.
without_infinite <- function(code) suppressWarnings(code, classes = "estrisk_warning_infinite")

# Every estimator, as arguments of allocate_capital().
capital_estimators <- list(
  conditional = list(), plain = list(estimator = "plain"), splitting = list(estimator = "smc"),
  paper = list(estimator = "smc", sampler = "paper")
)

allocate_by <- function(name, company, ..., seed = 1) {
  arguments <- c(list(company, ..., seed = seed), capital_estimators[[name]])
  without_infinite(do.call(allocate_capital, arguments))
}

# Within so many Monte Carlo errors, beside what the truth itself leaves open.
expect_within_errors <- function(result, truth, errors = 4, slack = 0) {
  expect_near(result$estimate, truth, errors * result$mc_se + slack)
}
