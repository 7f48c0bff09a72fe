# A normal, Student t or skew-normal return.

#' A normal, Student t or skew-normal return
#'
#' The law of one asset's return over one period, for the exact [omega_ratio()] and
#' [sharpe_ratio()].
#'
#' | `family` | Coefficients | Law |
#' |---|---|---|
#' | `"normal"` | `mean`, `sd` | as in [dnorm()] |
#' | `"t"` | `mean`, `scale`, `df` | `mean + scale * T`, with `T` as in [dt()] |
#' | `"skew_normal"` | `mean`, `sd`, `skewness` | `2 dnorm(z) pnorm(a z)`, moved and scaled |
#'
#' The skew-normal's shape \eqn{a} follows from its skewness, which is
#' \deqn{\frac{4 - \pi}{2} \frac{m^3}{(1 - m^2)^{3/2}}, \quad m = a \sqrt{2 / (\pi (1 + a^2))}.}
#'
#' @param family One of the names in the table.
#' @param mean,sd The mean and the standard deviation, as decimals. A mean above 1 in size, or a
#'   spread above 2, gets a warning that it may be in per cent. Here and below, vectors give one
#'   parameter set for each element.
#' @param df The degrees of freedom, above 1. `Inf` gives the normal law.
#' @param skewness The third standardised moment. A skew-normal's is below 0.99527 in size.
#' @param scale For `"t"`, instead of `sd`: it is `sd * sqrt(1 - 2 / df)`. With `df` of 2 or less
#'   only `scale` will do, because the variance is infinite. The Sharpe ratio is then 0.
#' @return A model, which also answers [simulate()][simulate.estrisk_return_law] and
#'   [plot()][autoplot.estrisk_ratio].
#' @seealso [fit_return_law()] estimates one. A pension fund takes [asset_model()] instead.
#' @references Metel, M. R., Pirvu, T. A. and Wong, J. (2017). Risk management under Omega measure.
#'   *Risks* 5(2), 27. Section 7 takes the skew-normal law from Azzalini (2005), cited there.
#' @examples
#' skewed <- return_law("skew_normal", mean = 0.1, sd = 0.3, skewness = c(-0.9, 0, 0.9))
#' sharpe_ratio(skewed, threshold = 0.01)
#' omega_ratio(skewed, threshold = 0.01)
#' @export
return_law <- function(family, mean, sd = NULL, df = NULL, skewness = NULL, scale = NULL) {
  family <- check_return_family(family)
  check_numbers(mean)
  given <- list(mean = mean, sd = sd, scale = scale, df = df, skewness = skewness)
  given <- Filter(Negate(is.null), given)
  wanted <- return_families[[family]]$parameters
  if (family == "t" && is.null(scale)) wanted[[2L]] <- "sd"
  if (!identical(names(given), wanted)) {
    abort_input(c(
      "The {.val {family}} family takes {.arg {wanted}}, but was given {.arg {names(given)}}.",
      i = if (family == "t") "Give either {.arg sd} or {.arg scale}."
    ))
  }
  check_positive(given[[2L]], arg = wanted[[2L]])
  if (family == "t") check_degrees(df, by_sd = is.null(scale))
  if (family == "skew_normal") {
    check_numbers(skewness)
    check_each(skewness, abs(skewness) < max_skewness, "below 0.99527 in size",
      hint = "No skew-normal law is more skewed. {.fn asset_model} goes further."
    )
  }
  common_length(given)
  warn_per_cent_moments(mean, given[[2L]], wanted[[2L]])
  parameters <- do.call(cbind, lapply(given, as.double))
  if (family == "t" && is.null(scale)) parameters[, 2L] <- parameters[, 2L] * sqrt(1 - 2 / c(df))
  new_return_law(family, parameters)
}

return_families <- list(
  normal = list(title = "Normal", parameters = c("mean", "sd")),
  t = list(title = "Student t", parameters = c("mean", "scale", "df")),
  skew_normal = list(title = "Skew-normal", parameters = c("mean", "sd", "skewness"))
)

# Just inside the half-normal's 0.9952717.
max_skewness <- 0.99527

check_return_family <- function(family, call = caller_env()) {
  check_class(family, "character", "the name of a family, such as {.val t}", call = call)
  check_family(family, names(return_families), call)
}

check_degrees <- function(df, by_sd, call = caller_env()) {
  check_amounts(df, call = call)
  check_each(df, !is.na(df) & df > 1, "above 1", "Otherwise the law has no mean.", call = call)
  if (by_sd) {
    check_each(df, df > 2, "above 2 for a finite {.arg sd}", "Give {.arg scale}.", call = call)
  }
}

new_return_law <- function(family, parameters) {
  form <- return_families[[family]]
  dimnames(parameters) <- list(NULL, form$parameters)
  new_model("estrisk_return_law", paste(form$title, "return"), parameters, family = family)
}

return_law_with_coefficients <- function(model, values) {
  parameters <- replace_coefficients(model, values)
  unless_invalid(parameters, cbind(parameters[, 2L] <= 0, switch(model$family,
    t = parameters[, 3L] <= 1,
    skew_normal = abs(parameters[, 3L]) >= max_skewness
  )))
}

return_law_boundaries <- function(model) {
  if (model$family != "t") {
    return(numeric())
  }
  c("normal edge" = sum(model$parameters[, 3L] == Inf, na.rm = TRUE))
}

return_law_distribution <- function(model, ..., call) {
  check_no_dots(..., call = call)
  law <- model$parameters
  scaled_returns(law[, 1L], law[, 2L], switch(model$family,
    normal = standard_student(Inf),
    t = standard_student(law[, 3L]),
    skew_normal = standard_skew_normal(law[, 3L])
  ))
}

#' Simulate returns from a law
#'
#' Each return is a standard variate, moved and scaled. With independent standard normals \eqn{Z}
#' and \eqn{Z'}, that of a t law is \eqn{Z / \sqrt{V / df}} for a chi-squared \eqn{V}, and that of
#' a skew-normal law of shape \eqn{a} is \eqn{(a |Z'| + Z) / \sqrt{1 + a^2}}.
#'
#' @param object A [return_law()] of one parameter set, or a fit of one.
#' @param nsim The number of samples.
#' @param periods The number of independent returns in each. `NULL` is as many as a fit has data,
#'   and otherwise 1.
#' @inheritParams estimation_risk
#' @param ... Must be empty.
#' @return A matrix with one sample in each column, and the attribute `seed`.
#' @inherit return_law references
#' @examples
#' law <- return_law("t", mean = 0.01, sd = 0.05, df = 5)
#' omega_ratio(simulate(law, nsim = 3, seed = 1, periods = 120))
#' omega_ratio(law)
#' @export
simulate.estrisk_return_law <- function(object, nsim = 1, seed = NULL, periods = NULL, ...) {
  check_no_dots(...)
  if (nrow(object$parameters) > 1L) abort_input("{.arg object} must have one parameter set.")
  periods <- periods %||% object[["nobs"]] %||% 1
  check_count(nsim, 1L, max_result_size)
  check_count(periods, 1L, max_result_size)
  check_result_size(periods, nsim)
  seed <- resolve_seed(seed)
  seeds <- derive_seeds(seed, 2L)
  count <- periods * nsim
  law <- unname(object$parameters[1L, ])
  scores <- draw_variates("normal", count, seeds[[1L]])
  if (object$family == "t" && law[[3L]] < Inf) {
    half <- law[[3L]] / 2
    scores <- scores * sqrt(half / draw_variates("gamma", count, seeds[[2L]], half))
  } else if (object$family == "skew_normal") {
    form <- skew_normal_form(law[[3L]])
    folded <- abs(draw_variates("normal", count, seeds[[2L]]))
    scores <- form$scale * (form$delta * folded + sqrt(1 - form$delta^2) * scores - form$mean)
  }
  structure(matrix(law[[1L]] + law[[2L]] * scores, periods), seed = seed)
}

return_law_study <- function(model) {
  list(
    size = model[["nobs"]], draw = function(n, seed) c(simulate(model, 1, seed, periods = n)),
    refit = function(x) refit_like(model, "fit_return_law", returns = x, family = model$family)
  )
}
