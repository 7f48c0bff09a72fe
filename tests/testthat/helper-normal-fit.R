# A model that joins the core from outside the package, with answers known in closed form: normal
# data whose mean is estimated, or else known to be 0.
fit_normal <- function(x, known_mean = FALSE) {
  n <- length(x)
  centre <- if (known_mean) 0 else mean(x)
  spread <- sqrt(mean((x - centre)^2))
  free <- if (known_mean) "sd" else c("mean", "sd")
  estimate <- c(mean = centre, sd = spread)[free]
  variance <- c(mean = spread^2 / n, sd = spread^2 / (2 * n))[free]
  new_fit(
    new_model("test_normal", "Normal model", t(estimate)),
    estimates = list(natural = list(coef = estimate, vcov = diag(variance, length(free)))),
    working = "natural", methods = c("normal", "delta"), data = list(values = x),
    log_lik = sum(stats::dnorm(x, centre, spread, log = TRUE)), nobs = n
  )
}

name_columns <- function(fit, values, ...) `colnames<-`(values, names(coef(fit)))
registerS3method("to_parameters", "test_normal", name_columns, asNamespace("estrisk"))

# Its mean is 10, and the standard error of that is 0.5.
normal_fit <- fit_normal(10 + 5 * rep(c(-1, 1), 50))

mean_of <- function(model) coef(model)[["mean"]]
