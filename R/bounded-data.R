# The data set: a forecast of the 2018 election to the US House.

#' A forecast of the 2018 election to the US House
#'
#' The probability that the Democrats would win the House of Representatives, in FiveThirtyEight's
#' "classic" model, on each day from 1 August to 6 November 2018.
#'
#' @format A data frame of 98 rows:
#' \describe{
#'   \item{date}{The day of the forecast.}
#'   \item{probability}{The forecast, as a decimal.}
#' }
#' @source FiveThirtyEight, "Forecasting the race for the House", by way of
#'   `house_national_forecast` in the package fivethirtyeight 0.6.2 of Albert Y. Kim, Chester Ismay
#'   and Jennifer Chunn. Licence MIT, copyright 2014 ESPN Internet Ventures.
#' @examples
#' fit_bounded(house_forecast)
"house_forecast"

#' The Hong Kong dollar in its band, 2005 to 2012
#'
#' Hong Kong dollars per US dollar on each trading day from 18 May 2005, when the band from 7.75 to
#' 7.85 was announced, to 4 April 2012.
#'
#' These are cross rates: the ratio of the two currencies' prices of a euro. On 28 days of 2008 and
#' 2009 the ratio is at or below 7.75. It is kept as it is, so [fit_bounded()] refuses those days
#' under the official band. From 2010 on, every rate is inside.
#'
#' @format A data frame of 1,767 rows:
#' \describe{
#'   \item{date}{The trading day.}
#'   \item{rate}{Hong Kong dollars per US dollar.}
#' }
#' @source The European Central Bank's Statistical Data Warehouse, by way of `exrates` in the
#'   package stochvol 3.2.9 of Darjus Hosszejni and Gregor Kastner, licence GPL (>= 2).
#' @examples
#' recent <- hong_kong_dollar[hong_kong_dollar$date >= "2010-01-01", ]
#' fit_bounded(recent, lower = 7.75, upper = 7.85)
"hong_kong_dollar"
