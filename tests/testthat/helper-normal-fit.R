# Normal data, whose answers are known in closed form.
normal_family <- model_family(
  "Normal", c(mean = "real", sd = "positive"), ~ dnorm(x, mean, sd, log = TRUE)
)

fit_normal <- function(x, known_mean = FALSE) {
  fit_model(normal_family, x, fixed = if (known_mean) c(mean = 0))
}

# The estimates from 100 values. Its mean is 10, and the standard error of that is 0.5.
normal_fit <- new_supplied_fit(
  new_model("test_normal", "Normal model", cbind(mean = 10, sd = 5)), diag(c(0.25, 0.125)),
  log_lik = 100 * stats::dnorm(5, 0, 5, log = TRUE), nobs = 100L, call = NULL
)

mean_of <- function(model) coef(model)[["mean"]]
