# Losses as volume and time grow.

#' Losses as volume and time grow
#'
#' Mildenhall's five models of the total loss of a book whose expected loss is \eqn{x} a year,
#' insured for \eqn{t} years. Each has mean \eqn{x t}. They differ in how much of the risk a larger
#' book, or a longer term, diversifies.
#'
#' \eqn{X} is a process of claims with mean 1 and variance \eqn{\sigma^2} for each unit of its
#' argument. \eqn{Z} is a random clock with mean 1 and variance \eqn{\tau^2} a year. \eqn{C} is a
#' permanent factor with mean 1 and variance \eqn{c}. The three are independent.
#'
#' | `form` | Loss | Squared volatility |
#' |---|---|---|
#' | `"IM1"` | \eqn{X(x t)} | \eqn{\sigma^2 / (x t)} |
#' | `"IM2"` | \eqn{X(x Z(t))} | \eqn{\sigma^2 / (x t) + \tau^2 / t} |
#' | `"IM3"` | \eqn{X(x C t)} | \eqn{\sigma^2 / (x t) + c} |
#' | `"IM4"` | \eqn{X(x C Z(t))} | \eqn{\sigma^2 / (x t) + (1 + c) \tau^2 / t + c} |
#' | `"AM1"` | \eqn{x X(t)} | \eqn{\sigma^2 / t} |
#'
#' @param form One of the forms below.
#' @param sigma2 \eqn{\sigma^2}, in the unit of volume: the mean squared claim over the mean claim.
#'   For `"AM1"`, the model of an asset, it is the variance of one year's return.
#' @param tau2 \eqn{\tau^2}, for `"IM2"` and `"IM4"`.
#' @param contagion \eqn{c}, for `"IM3"` and `"IM4"`. Vectors give one parameter set an element.
#' @return A model for [volatility()], [variance()][volatility],
#'   [simulate()][simulate.estrisk_volume] and [plot()][autoplot.estrisk_volume].
#' @seealso [fit_volatility()]
#' @references Mildenhall, S. J. (2017). Actuarial geometry. *Risks* 5(2), 31.
#'   \doi{10.3390/risks5020031}
#' @examples
#' model <- volume_model("IM3", sigma2 = 800, contagion = 0.01)
#' volatility(model, volume = c(1e3, 1e5, Inf))
#' @export
volume_model <- function(form = "IM3", sigma2, tau2 = 0, contagion = 0) {
  form <- check_choice(form, names(volume_forms))
  check_not_negative(sigma2)
  check_not_negative(tau2)
  check_not_negative(contagion)
  given <- list(sigma2 = sigma2, tau2 = tau2, contagion = contagion)
  sets <- common_length(given)
  for (name in setdiff(names(given), volume_forms[[form]])) {
    check_each(given[[name]], given[[name]] == 0, paste("0 under", form),
      "{.val IM4} has all three parameters.",
      arg = name
    )
  }
  columns <- lapply(given, function(values) rep_len(as.double(values), sets))
  new_volume(form, do.call(cbind, columns))
}

volume_forms <- list(
  IM1 = "sigma2", IM2 = c("sigma2", "tau2"), IM3 = c("sigma2", "contagion"),
  IM4 = c("sigma2", "tau2", "contagion"), AM1 = "sigma2"
)

# `parameters` has the columns sigma2, tau2 and contagion, of which users see those in `free`.
new_volume <- function(form, parameters, free = volume_forms[[form]]) {
  new_model("estrisk_volume", paste("Volume model", form), parameters, form = form, free = free)
}

volume_coefficients <- function(model) model$parameters[, model$free, drop = FALSE]

describe_volume <- function(model) {
  if (!identical(model$free, volume_forms[[model$form]])) {
    paste("The contagion is fixed at", format_number(model$parameters[[1L, "contagion"]]))
  }
}

#' Volatility and variance of a book's losses
#'
#' The volatility is the coefficient of variation of the total loss: its standard deviation over its
#' mean, `volume * years`. For a volume \eqn{x} and a term \eqn{t}, its square under IM1 to IM4 is
#' \deqn{\sigma^2 / (x t) + (1 + c) \tau^2 / t + c,}
#' with the symbols of [volume_model()]. Under AM1 it is \eqn{\sigma^2 / t}.
#'
#' A fit measures volume by premium. Its volatility is that of the loss ratio, and its variance must
#' be multiplied by the squared expected loss ratio to give that of the loss.
#'
#' @param model A result of [volume_model()] or [fit_volatility()].
#' @param volume The volume of one year. For `volatility()`, `Inf` gives the limit.
#' @param years The term: one, or one for each volume.
#' @param ... Must be empty.
#' @return A numeric vector, or a matrix with one row for each parameter set.
#' @inherit volume_model references
#' @examples
#' model <- volume_model("IM2", sigma2 = 800, tau2 = 0.01)
#' volatility(model, volume = c(1e5, 1e4), years = c(1, 10))
#' variance(model, volume = 1e5)
#' @export
volatility <- function(model, volume, years = 1) {
  check_class(model, "estrisk_volume", "a model from {.fn volume_model} or {.fn fit_volatility}")
  books <- check_books(volume, years, limit = TRUE)
  shape_figure(sqrt(squared_volatility(model, books)), book_labels(books))
}
attr(volatility, "all_draws") <- TRUE

#' @rdname volatility
#' @export
variance.estrisk_volume <- function(model, volume, years = 1, ...) {
  check_no_dots(...)
  books <- check_books(volume, years)
  mean <- rep(books$volume * books$years, each = nrow(model$parameters))
  shape_figure(squared_volatility(model, books) * mean * mean, book_labels(books))
}

# `limit` allows an infinite volume.
check_books <- function(volume, years, limit = FALSE, call = caller_env()) {
  if (missing(volume)) abort_input("{.arg volume} is missing, and has no default.", call = call)
  finite <- if (limit && is.numeric(volume)) replace(volume, volume == Inf, 1) else volume
  check_positive(finite, arg = "volume", call = call)
  check_positive(years, call = call)
  count <- common_length(list(volume = volume, years = years), call)
  list(volume = rep_len(as.double(volume), count), years = rep_len(as.double(years), count))
}

book_labels <- function(books) {
  terms <- if (any(books$years != 1)) paste(", years", books$years)
  paste0("volume ", vapply(books$volume, amount_labels, ""), terms)
}

# Table 1, with one row a parameter set and one column a book. E(C^2) = 1 + c scales the clock.
squared_volatility <- function(model, books) {
  part <- function(name) unname(model$parameters[, name])
  claims_time <- if (model$form == "AM1") books$years else books$volume * books$years
  outer(part("sigma2"), claims_time, "/") + part("contagion") +
    outer((1 + part("contagion")) * part("tau2"), books$years, "/")
}

volume_with_coefficients <- function(model, values) {
  unless_invalid(replace_coefficients(model, values), values < 0)
}
