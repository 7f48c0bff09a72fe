# The data sets of share prices.

#' Prices of the Dow Jones stocks, 2011 to 2015
#'
#' Daily closing prices, adjusted for splits and dividends, of the 30 stocks that made up the Dow
#' Jones Industrial Average in January 2016. They were chosen at the end of the period, so their
#' returns flatter what an investor could have had.
#'
#' @format A data frame of 1,259 rows, from 31 December 2010 to 31 December 2015: the `date`, and a
#'   column of prices in US dollars for each ticker symbol.
#' @source Yahoo Finance, by way of `DJ_const` in the package qrmdata 2025-07-24-3, by Marius
#'   Hofert, Kurt Hornik and Alexander J. McNeil, licence GPL-2 or GPL-3.
#' @examples
#' prices <- as.matrix(dow_prices[-1])
#' returns <- diff(prices) / head(prices, -1)
#' summary(returns[, 1:3])
"dow_prices"

#' Prices of Apple, Facebook and Google, 2014 to 2018
#'
#' Daily share prices in US dollars, adjusted for splits but not for dividends.
#'
#' @format A data frame of 3,774 rows, 1,258 for each share, oldest first:
#' \describe{
#'   \item{symbol}{`"AAPL"`, `"FB"` or `"GOOG"`.}
#'   \item{date}{The trading day.}
#'   \item{open, high, low, close}{The day's first, highest, lowest and last price.}
#' }
#' @source Yahoo Finance, by way of `gafa_stock` in the package tsibbledata 0.4.1, by Mitchell
#'   O'Hara-Wild, Rob Hyndman, Earo Wang and Rakshitha Godahewa, licence GPL-3.
#' @examples
#' head(tech_prices[tech_prices$symbol == "AAPL", ])
"tech_prices"
