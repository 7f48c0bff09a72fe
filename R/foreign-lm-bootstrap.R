# What a regression gains from its data: the bootstrap, and likelihood-ratio tests.

regression_record <- function() {
  list(
    offers = c("bootstrap", "anova"), lacks = regression_lacks, nesting = regression_nesting,
    draw_bootstrap = regression_bootstrap,
    observed = function(fit) regression_data(fit$original)[c("response", "weights")]
  )
}

# NULL if the fit kept no model frame, and its data have changed or gone.
regression_data <- function(x) {
  frame <- tryCatch(stats::model.frame(x), error = function(error) NULL)
  design <- tryCatch(stats::model.matrix(x), error = function(error) NULL)
  predictor <- unname(x[["linear.predictors"]] %||% x$fitted.values)
  offset <- as.double(x[["offset"]] %||% numeric(length(predictor)))
  weights <- if (inherits(x, "glm")) x$prior.weights else x[["weights"]]
  if (identical(dim(design), c(length(predictor), length(x$coefficients))) &&
        isTRUE(all.equal(c(unname(design) %*% x$coefficients) + offset, predictor, 1e-6))) {
    list(
      design = unname(design), offset = offset, mean = unname(x$fitted.values),
      weights = as.double(weights %||% rep(1, length(predictor))),
      response = as.double(x[["y"]] %||% stats::model.response(frame))
    )
  }
}

regression_lacks <- function(model, name) {
  if (!name %in% family_of(model)$offers) {
    return(foreign_lacks(model, name))
  }
  original <- model$original
  data <- regression_data(original)
  if (is.null(data)) {
    "Its data have changed or gone. Fit it again with `model = TRUE`."
  } else if (name == "bootstrap") {
    why_no_responses(original, data$weights)
  } else if (is.na(model$log_lik)) {
    "It has no likelihood."
  }
}

why_no_responses <- function(x, weights) {
  law <- response_law(x)
  if (!law %in% names(response_simulators())) {
    paste0("Responses cannot be simulated from the family \"", law, "\".")
  } else if (!identical(x[["method"]] %||% "glm.fit", "glm.fit")) {
    "It was fitted by another method than `glm.fit()`."
  } else if (law == "binomial" && any(abs(weights - round(weights)) > 1e-8)) {
    "Its weights are not whole numbers of trials."
  } else if (law == "negbin" && !all(weights %in% 0:1)) {
    "Negative binomial responses cannot be simulated with weights."
  }
}

# Each draws the mean of `weights` observations, which has the variance that the fit assumes.
response_simulators <- function() {
  list(
    gaussian = function(mean, weights, x, sigma) {
      stats::rnorm(length(mean), mean, sigma / sqrt(weights))
    },
    poisson = function(mean, weights, ...) stats::rpois(length(mean), mean * weights) / weights,
    binomial = function(mean, weights, ...) {
      stats::rbinom(length(mean), round(weights), mean) / round(weights)
    },
    Gamma = function(mean, weights, x, sigma) {
      stats::rgamma(length(mean), weights / sigma^2, weights / sigma^2 / mean)
    },
    negbin = function(mean, weights, x, sigma) stats::rnbinom(length(mean), x$theta, mu = mean)
  )
}

regression_bootstrap <- function(fit, first, count, seed) {
  x <- fit$original
  data <- regression_data(x)
  data <- lapply(data[names(data) != "response"], some_rows, data$weights > 0)
  draw <- response_simulators()[[response_law(x)]]
  refit <- if (inherits(x, "glm")) glm_refitter(x, data) else lm_refitter(data)
  scale <- sigma(fit)
  progress <- new_progress("Refitting", environment())
  refits <- for_replicates(first, count, seed, function(i) {
    progress(i / count)
    refit(draw(data$mean, data$weights, x, scale))
  })
  `colnames<-`(do.call(rbind, refits), colnames(fit$parameters))
}

# Each refitter is a function from responses to the coefficients and the scale.
lm_refitter <- function(data) {
  root <- sqrt(data$weights)
  decomposed <- qr(data$design * root, LAPACK = TRUE)
  triangle <- qr.R(decomposed)
  own <- seq_len(ncol(triangle))
  unpivot <- order(decomposed$pivot)
  function(response) {
    effects <- qr.qty(decomposed, (response - data$offset) * root)
    c(backsolve(triangle, effects[own])[unpivot], sqrt(mean(effects[-own]^2)))
  }
}

glm_refitter <- function(x, data) {
  control <- x$control
  control$trace <- FALSE
  refit <- function(response, family) {
    family$aic <- function(...) 0
    stats::glm.fit(
      data$design, response, data$weights, unname(x$coefficients),
      offset = data$offset, family = family, control = control, intercept = FALSE
    )
  }
  search <- if (inherits(x, "negbin")) with_own_theta(refit) else refit
  unit <- has_unit_scale(x)
  function(response) {
    found <- tryCatch(suppressWarnings(search(response, x$family)), error = function(error) NULL)
    if (!isTRUE(found$converged) || anyNA(found$coefficients)) {
      return(rep(NaN, length(x$coefficients) + 1L))
    }
    dispersion <- if (unit) 1 else sum(found$weights * found$residuals^2) / found$df.residual
    c(found$coefficients, sqrt(dispersion))
  }
}

# The coefficients are orthogonal to theta, so two rounds settle them.
with_own_theta <- function(refit) {
  function(response, family) {
    found <- refit(response, family)
    for (round in 1:2) {
      log_lik <- function(log_theta) {
        sum(stats::dnbinom(response, exp(log_theta), mu = found$fitted.values, log = TRUE))
      }
      theta <- exp(stats::optimize(log_lik, c(-10, 15), maximum = TRUE)$maximum)
      family$variance <- function(mu) mu + mu^2 / theta
      family$dev.resids <- function(y, mu, wt) {
        2 * wt * (y * log(ifelse(y > 0, y / mu, 1)) - (y + theta) * log((y + theta) / (mu + theta)))
      }
      found <- refit(response, family)
    }
    found
  }
}

# The smaller fit's predictors, and any difference of offsets, must be sums of the larger's.
regression_nesting <- function(larger, smaller) {
  kind <- function(x) c(response_law(x), x[["family"]]$link %||% "identity")
  if (!identical(kind(larger$original), kind(smaller$original))) {
    return("none")
  }
  wide <- regression_data(larger$original)
  narrow <- regression_data(smaller$original)
  wanted <- cbind(narrow$design, narrow$offset - wide$offset)
  left <- qr.resid(qr(wide$design), wanted)
  if (all(colSums(left^2) <= 1e-12 * colSums(wanted^2))) "inside" else "none"
}
