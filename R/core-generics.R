# Figures that more than one family of models may answer.

#' Solvency capital requirement
#'
#' The capital that covers one year's loss with probability `level`.
#'
#' @param model A model or a fit.
#' @param ... Passed to the model's method.
#' @export
scr <- function(model, ...) UseMethod("scr")
attr(scr, "all_draws") <- TRUE

#' @export
scr.default <- function(model, ...) {
  abort_unknown_model(model, "a model with a capital requirement, such as {.fn fit_vasicek}")
}

#' Bond prices
#'
#' The price today of one unit paid at `maturity`.
#'
#' @inheritParams scr
#' @param maturity Times to maturity, in years.
#' @export
bond_price <- function(model, maturity, ...) UseMethod("bond_price")
attr(bond_price, "all_draws") <- TRUE

#' @export
bond_price.default <- function(model, maturity, ...) {
  abort_unknown_model(model, "a model that prices bonds, such as {.fn vasicek_model}")
}
