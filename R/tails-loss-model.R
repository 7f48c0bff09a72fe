#' The law of a loss
#'
#' A model of one loss \eqn{X}, with given parameters. The last column is \eqn{P(X > x)}.
#'
#' | `family` | Parameters | Probability of exceeding x |
#' |---|---|---|
#' | `"exponential"` | `scale` | `exp(-x / scale)` |
#' | `"gamma"` | `shape`, `rate` | as in [pgamma()] |
#' | `"lognormal"` | `meanlog`, `sdlog` | as in [plnorm()] |
#' | `"normal"` | `mean`, `sd` | as in [pnorm()] |
#' | `"weibull"` | `shape`, `scale` | `exp(-(x / scale)^shape)` |
#' | `"lomax"` | `alpha`, `theta` | `(1 + x / theta)^-alpha` |
#' | `"pareto"` | `scale`, `alpha`, `upper = Inf` | `(x / scale)^-alpha`, truncated at `upper` |
#' | `"gpd"` | `scale`, `shape` | `(1 + shape x / scale)^(-1 / shape)` |
#' | `"gev"` | `location`, `scale`, `shape` | `1 - exp(-g(x - location))`, `g` as for `"gpd"` |
#' | `"constant"` | `value` | `x < value` |
#'
#' A positive `shape` of `"gpd"` and `"gev"` is a heavy tail, and 0 gives their exponential limits.
#'
#' @param family One of the names in the table.
#' @param ... Its parameters, by name or in order. Vectors give one parameter set for each element.
#' @return A model for [value_at_risk()], [expected_shortfall()], the [other figures of a
#'   loss][loss_figures], [simulate()][simulate.estrisk_loss] and [plot()][autoplot.estrisk_loss].
#' @seealso [fit_severity()], [fit_pot()] and [fit_gev()] estimate such laws.
#' @references Klugman, S. A., Panjer, H. H. and Willmot, G. E. (2012). *Loss Models: From Data to
#'   Decisions*, 4th edition. Wiley.
#' @examples
#' model <- loss_model("lomax", alpha = 3.5, theta = 890355)
#' value_at_risk(model, c(0.95, 0.995))
#' expected_shortfall(model, 0.995)
#' @export
loss_model <- function(family, ...) {
  family <- check_family(family, names(loss_families))
  form <- loss_families[[family]]
  given <- match_parameters(list(...), family)
  for (name in setdiff(form$parameters, "upper")) {
    check <- if (name %in% form$real) check_numbers else check_positive
    check(given[[name]], arg = name, call = environment())
  }
  if (family == "pareto") check_amounts(given$upper, arg = "upper")
  given <- lapply(given, as.double)
  common_length(given)
  if (family == "pareto" && !isTRUE(all(given$upper > given$scale))) {
    abort_input("{.arg upper} must be above {.arg scale}.")
  }
  new_loss(NULL, family, kernel_parameters(family, given))
}

new_loss <- function(class, family, parameters, shift = 0, ...) {
  title <- paste(loss_families[[family]]$title, "model")
  new_model(c(class, "estrisk_loss"), title, parameters, family = family, shift = shift, ...)
}

check_family <- function(family, choices, call = caller_env()) {
  check_class(family, "character", "the name of a family, such as {.val lognormal}", call = call)
  if (length(family) != 1L) abort_input("{.arg family} must be one name.", call = call)
  check_choice(family, choices, call = call)
}

match_parameters <- function(given, family, call = caller_env()) {
  wanted <- loss_families[[family]]$parameters
  names <- rlang::names2(given)
  names[names == ""] <- setdiff(wanted, names)[seq_len(sum(names == ""))]
  names(given) <- names
  if (family == "pareto" && !"upper" %in% names) given$upper <- Inf
  if (length(given) != length(wanted) || !setequal(names(given), wanted)) {
    abort_input("The {.val {family}} family takes {.arg {wanted}}.", call = call)
  }
  given[wanted]
}
