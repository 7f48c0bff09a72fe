# The parameters of a calibration: which are free, and the scale on which they are sought.

# A model with the held parameters in place, which names the others in `free`.
calibration_model <- function(given, call = caller_env()) {
  free <- names(Filter(is.null, given))
  if (length(free) == 0L) {
    abort_input("Nothing is left to estimate: set a parameter to {.code NULL}.", call = call)
  }
  checks <- list(
    assets = check_positive, recovery = check_not_negative, barrier = check_not_negative,
    volatility = check_positive, gamma = check_numbers
  )
  for (name in setdiff(names(checks), free)) checks[[name]](given[[name]], TRUE, name, call)
  if (isTRUE(given$assets <= given$barrier)) {
    abort_input(
      "{.arg assets} must be above {.arg barrier}, or the firm has defaulted and has no premium.",
      call = call
    )
  }
  placeholders <- list(
    assets = 2 * max(given$face, given$barrier), recovery = 0, barrier = 0, volatility = 0.2,
    gamma = 0
  )
  given[free] <- placeholders[free]
  model <- do.call(credit_model, given)
  model$free <- free
  class(model) <- c("estrisk_calibrated", class(model))
  model
}

# In the working parameters, which have neither units nor bounds.
calibration_starts <- list(
  assets = log(c(0.1, 0.5, 2, 5)), recovery = log(c(0.2, 0.7)), barrier = c(-1, -0.1),
  volatility = log(c(0.05, 0.2, 0.8)), gamma = c(0, 1)
)

calibrated_parameters <- function(model, working) {
  free <- model$free
  colnames(working) <- free
  firms <- model$parameters[rep(1L, nrow(working)), , drop = FALSE]
  face <- firms[, "face"]
  if ("recovery" %in% free) firms[, "recovery"] <- face * exp(working[, "recovery"])
  if ("volatility" %in% free) firms[, "volatility"] <- exp(working[, "volatility"])
  if ("gamma" %in% free) firms[, "gamma"] <- working[, "gamma"]
  if ("barrier" %in% free) {
    scale <- exp(working[, "barrier"])
    firms[, "barrier"] <- if ("assets" %in% free) face * scale else firms[, "assets"] * exp(-scale)
  }
  if ("assets" %in% free) {
    scale <- exp(working[, "assets"])
    merton <- !"barrier" %in% free && model$parameters[[1L, "barrier"]] == 0
    firms[, "assets"] <- if (merton) face * scale else firms[, "barrier"] * exp(scale)
  }
  firms
}

weighted_curve <- function(model, quotes) {
  model$is_draw <- TRUE
  function(working) {
    model$parameters <- to_parameters(model, working, "working")
    premiums <- cds_premium(model, quotes$maturity, quotes$accrual, quotes$frequency)
    matrix(premiums, nrow(working)) * rep(sqrt(quotes$weights), each = nrow(working))
  }
}
