# The law of a fund's return in one year, and other models' laws as its assets.

asset_distribution <- function(model, ..., call) {
  check_no_dots(..., call = call)
  moments <- model$parameters
  scaled_returns(moments[, 1L], moments[, 2L], standard_asset(moments[, 3L]))
}

# Two terms a (exp(s Z - s^2 / 2) - 1) whose scores have the correlation r have the covariance
# a1 a2 (exp(r s1 s2) - 1).
fund_distribution <- function(model, ..., call) {
  check_no_dots(..., call = call)
  classes <- shocked_classes(model)
  terms <- fund_terms(fund_moments(model), model$weights, classes)
  variance <- 0
  for (i in seq_along(classes)) {
    shapes <- model$correlation[classes, classes[[i]]] * terms$shape *
      rep(terms$shape[i, ], each = length(classes))
    variance <- variance + terms$amplitude[i, ] * colSums(terms$amplitude * expm1(shapes))
  }
  list(mean = c(terms$offset), variance = variance, labels = rownames(model$weights))
}

fund_outcomes <- function(model, paths, seed, call) {
  weights <- model$weights
  check_result_size(paths, nrow(weights), call)
  lapply(stats::setNames(nm = rownames(weights)), function(allocation) {
    model$weights <- weights[allocation, , drop = FALSE]
    structure(c(draw_fund_returns(model, 1L, paths, seed)), gain = TRUE)
  })
}

is_normal_law <- function(x) {
  inherits(x, c("estrisk_return_law", "estrisk_loss")) && identical(x[["family"]], "normal") &&
    nrow(x$parameters) == 1L && (x[["threshold"]] %||% 0) == 0 && is.null(x[["fixed"]])
}

# A normal law is an asset whose skewness is known to be 0.
normal_asset <- function(law, call) {
  moments <- c(unname(coef(law)), 0)
  check_asset_moments(moments, decimal_return_hint, call)
  asset <- new_asset(moments, free = 1:2)
  if (!inherits(law, "estrisk_fit")) {
    return(asset)
  }
  values <- law$data[["values"]]
  new_asset_fit(
    asset, vcov(law) / tcrossprod(c(1, moments[[2L]])),
    methods = c(if (!is.null(values)) "bootstrap", "delta", "normal"), data = list(values = values),
    log_lik = law$log_lik, nobs = law$nobs
  )
}

asset_lacks <- function(model, name) {
  if (name %in% data_verbs && is.null(model$data[["values"]])) {
    "Its moments came without their data."
  } else if (name %in% c("profile", "posterior") && model$log_lik == -Inf) {
    "Its estimated law rules out an observed return."
  }
}
