cases <- every_fit()
all_methods <- c("delta", "normal", "bootstrap", "profile", "posterior")

test_that("every fitting function is among the cases", {
  fitters <- grep("^fit_", getNamespaceExports("estrisk"), value = TRUE)
  expect_setequal(setdiff(fitters, all.names(body(every_fit))), "fit_volatility_bands")
})

for (name in names(cases)) {
  case <- cases[[name]]
  fit <- case$fit

  test_that(paste("each method works or names those that do:", name), {
    se <- risk_of_case(case, "delta")$summary$se
    for (method in fit$methods) {
      risk <- risk_of_case(case, method)
      table <- as.data.frame(risk)
      expect_named(table, c("figure", "estimate", "bias", "se", "lower", "upper", "mc_se"))
      width <- (table$upper - table$lower) / (2 * qnorm(0.975) * se)
      expect_near(log(width), 0, log(4), paste("The log of the relative width by", method))
      expect_output(print(risk), "Estimation risk")
    }
    for (method in setdiff(all_methods, fit$methods)) {
      error <- expect_error(risk_of_case(case, method), class = "estrisk_error_input")
      for (other in fit$methods) expect_match(conditionMessage(error), other)
    }
  })

  test_that(paste("the generics of a fit agree with each other:", name), {
    terms <- names(coef(fit))
    expect_identical(dimnames(vcov(fit)), list(terms, terms))
    table <- tidy(fit, method = "delta")
    expect_identical(table$term, terms)
    expect_equal(table$std.error, sqrt(diag(vcov(fit))), ignore_attr = TRUE)
    expect_equal(table$conf.low, confint(fit, method = "delta")[, 1L], ignore_attr = TRUE)
    expect_identical(glance(fit)$nobs, nobs(fit))
    expect_identical(c(class(table), class(glance(fit))), rep("data.frame", 2L))
    expect_output(print(fit), "fitted to")
    expect_output(print(summary(fit)), "fitted to")
    expect_identical(coef(unserialize(serialize(fit, NULL))), coef(fit))
  })

  test_that(paste("every other generic answers or refuses with a class:", name), {
    generics <- c(
      "AIC", "anova", "as.data.frame", "autoplot", "density", "fitted", "logLik", "mean", "median",
      "predict", "quantile", "residuals", "simulate", "update", "variance"
    )
    for (generic in generics) {
      answer <- tryCatch(do.call(generic, list(quote(fit))), estrisk_error = conditionMessage)
      expect_gt(length(answer), 0L, generic)
    }
  })
}
