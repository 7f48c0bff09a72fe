# The 99.5% value at risk of the next loss. Each sample is a set of quantiles, so that its fit,
# which plays the truth, is near the law named.
# The bootstrap gives no capital for some histories, which its rows leave out with a warning: about
# 40% at 30 losses for the GPD and for any loss of a truncated lognormal.
quantiles_of <- function(law, count, ...) quantile(law, ppoints(count), ...)

# The shape of this fit is 0.3 to ten digits, and no failure probability depends on the scale.
exact_tail <- function(excesses, losses) {
  fit_at <- function(shape) {
    tail <- quantiles_of(loss_model("gpd", 1, shape), excesses)
    fit_pot(c(numeric(losses - excesses), 1 + tail), threshold = 1)
  }
  fit_at(uniroot(function(x) coef(fit_at(x))[["shape"]] - 0.3, c(0.2, 0.6), tol = 1e-12)$root)
}

# `paths` names the estimators, the default first. Each runs on its own number of histories.
rows <- function(model, sample, fit, paths, ...) {
  default <- attr(calibrated_capital(fit, ..., draws = 1000, paths = 0, seed = 1), "estimator")
  stopifnot(default == names(paths)[[1L]])
  first <- failure_rows(model, sample, fit, ..., estimators = default, paths = paths[[1L]])
  if (length(paths) == 1L) {
    return(first)
  }
  other <- failure_probability(
    fit, ...,
    capital = "calibrated", estimator = names(paths)[[2L]], paths = paths[[2L]], seed = 1
  )
  rbind(first, data.frame(
    model, sample,
    capital = names(paths)[[2L]], default = FALSE, failure = signif(other$estimate, 4L),
    mc_se = signif(other$mc_se, 2L)
  ))
}

severity <- function(model, law, paths, threshold = 0, above = NULL) {
  do.call(rbind, lapply(c(30, 100), function(count) {
    losses <- quantiles_of(law, count, above = threshold)
    fit <- fit_severity(losses, law$family, threshold)
    fewer <- pmax(round(paths * 60 / (count + 30)), 2)
    rows(model, paste(count, "losses"), fit, fewer, above = above)
  }))
}

maxima <- function(count, paths) {
  fit <- fit_gev(quantiles_of(loss_model("gev", 0, 1, 0.1), count))
  rows("GEV", paste(count, "maxima"), fit, paths)
}

lognormal <- loss_model("lognormal", 0, 1)
weibull <- loss_model("weibull", 0.7, 1)
tail_paths <- c(bootstrap = 6000, predictive = 20000)
rbind(
  rows("GP tail", "30 excesses in 300", exact_tail(30, 300), tail_paths),
  rows("GP tail", "100 excesses in 1,000", exact_tail(100, 1000), tail_paths),
  maxima(30, c(predictive = 4000, bootstrap = 600)),
  maxima(65, c(predictive = 3000, bootstrap = 400)),
  severity("Exponential or Pareto", loss_model("exponential", 1), c(exact = 2)),
  severity("Normal or lognormal", lognormal, c(exact = 2)),
  severity("Gamma", loss_model("gamma", 2, 1), c(predictive = 2000, bootstrap = 600)),
  severity("Weibull", weibull, c(predictive = 20000, bootstrap = 1500)),
  severity("Lomax", loss_model("lomax", 3, 2), c(predictive = 20000, bootstrap = 3000)),
  severity("GPD", loss_model("gpd", 1, 0.3), c(predictive = 20000, bootstrap = 3000)),
  severity(
    "Truncated lognormal, recorded loss", lognormal, c(bootstrap = 3000, predictive = 1500), 1, 1
  ),
  severity("Truncated lognormal, any loss", lognormal, c(predictive = 1500, bootstrap = 1000), 1),
  severity(
    "Truncated Weibull, recorded loss", weibull, c(bootstrap = 1200, predictive = 20000), 0.6, 0.6
  )
)
