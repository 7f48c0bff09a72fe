# The data set: UniCredit's credit default swap quotes.

#' UniCredit's credit default swap quotes
#'
#' The premiums of swaps on UniCredit on 23 January 2017, with that day's euro zero rates, which are
#' negative up to three years.
#'
#' @format A data frame of 10 rows:
#' \describe{
#'   \item{maturity}{In years, from 0.5 to 30.}
#'   \item{premium}{The yearly premium as a decimal: 0.0063 is 63 basis points.}
#'   \item{rate}{The zero rate to that maturity, from the Euribor curve, as a decimal.}
#' }
#' @source Thomson Reuters, by way of `cdsdata` in the package CreditRisk 0.1.7, licence MIT,
#'   copyright 2017 Alessandro Cimarelli and Nicolò Manca. The columns are renamed here.
#' @seealso [fit_credit()] and [implied_recovery()].
#' @examples
#' unicredit_cds
"unicredit_cds"
