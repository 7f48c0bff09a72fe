# Calibrated capital for any fit of a loss, from its posterior or its bootstrap.
#
# `curves` takes a model, and gives its functions survival(x) and quantile(tail). They give a
# matrix with one row for each parameter set. The fit's record needs the entry `history`. `efforts`
# are those of pose_capital().

sampled_capital_problem <- function(fit, level, plugin, curves, efforts) {
  estimators <- if (!is.null(why_not(fit, "posterior"))) {
    "bootstrap"
  } else if (seems_improper(fit)) {
    c("bootstrap", "predictive")
  } else {
    c("predictive", "bootstrap")
  }
  failure <- 1 - level
  force(curves)
  capital_of <- function(own, estimator, draws, seed) {
    find <- if (estimator == "predictive") predictive_quantile else stricter_quantile
    find(own, curves, failure, draws, seed)
  }
  list(
    figure = "Value at risk", plugin = unname(plugin), estimators = estimators, efforts = efforts,
    calibrate = function(estimator, draws, seed) {
      found <- capital_of(fit, estimator, draws, seed)
      judge_sampler(attr(found, "posterior"), draws)
      ifelse(is.finite(found), c(found), NA)
    },
    failures = function(rule, first, count, draws, seed) {
      capitals <- if (rule == "plugin") {
        curves(under_draws(fit, draw_bootstrap(fit, first, count, seed)))$quantile(failure)
      } else {
        vapply(first + seq_len(count) - 1, function(replicate) {
          history <- family_of(fit)$history(fit, replicate, seed)
          own_seed <- replicate_seed(seed, 2^40 + replicate)
          if (is.null(history)) NaN else capital_of(history, rule, draws, own_seed)[[1L]]
        }, 1)
      }
      c(curves(as_model(fit))$survival(c(capitals)))
    }
  )
}

# The amount that the loss exceeds with probability `failure`, on average over the posterior.
predictive_quantile <- function(fit, curves, failure, draws, seed) {
  parameters <- draw_posterior(fit, 0, draws, seed, block = min(draws, 1000L))
  record <- attr(parameters, "posterior")
  model <- under_draws(fit, parameters, complete = TRUE)
  marks <- c(curves(as_model(fit))$quantile(failure * c(1, 0.5)))
  width <- max(diff(marks), 1e-3 * abs(marks[[1L]]))
  found <- solve_mean(curves(model)$survival, failure, marks[[1L]], width)
  share <- min(rbind(record)[, "effective"], draws) / draws
  structure(c(found$root, found$se / sqrt(share)), posterior = record)
}

# The plug-in capital at the level at which those of the refits would fail as often as they should.
stricter_quantile <- function(fit, curves, failure, draws, seed) {
  refits <- curves(under_draws(fit, draw_bootstrap(fit, 0, draws, seed), complete = TRUE))
  truth <- curves(as_model(fit))
  failures <- function(strictness) {
    if (strictness > 34) 0 else truth$survival(c(refits$quantile(exp(-strictness))))
  }
  found <- solve_mean(failures, failure, -log(failure), 0.5)
  if (!isTRUE(found$root < 33.9)) {
    return(c(NaN, NaN))
  }
  capitals <- c(truth$quantile(exp(-found$root - c(0, -1, 1) * sum(found$se, na.rm = TRUE))))
  c(capitals[[1L]], (capitals[[3L]] - capitals[[2L]]) / 2)
}

# Where the mean of `chances(x)`, which falls, is `goal`, and the standard error of that.
solve_mean <- function(chances, goal, start, step) {
  last <- NULL
  gap <- function(x, cells) {
    last <<- c(chances(x))
    log(goal / mean(last, na.rm = TRUE))
  }
  root <- find_roots(gap, start, step, 1e-5)
  if (!is.finite(root)) {
    return(list(root = root, se = NaN))
  }
  spread <- stats::sd(last, na.rm = TRUE) / sqrt(sum(!is.na(last))) / goal
  list(root = root, se = spread * 0.1 * step / gap(root + 0.1 * step))
}
