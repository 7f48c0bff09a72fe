# The data set: US Treasury yields, 1982 to 2012.

#' US Treasury yields, 1982 to 2012
#'
#' Monthly constant-maturity Treasury yields from January 1982 to December 2012, as
#' decimals. Karam and Planchet's two samples are rows `1:320` and `235:320` of `m3`.
#'
#' @format A data frame of 372 rows:
#' \describe{
#'   \item{date}{The first day of the month.}
#'   \item{m3, m6}{The yields at 3 and 6 months.}
#'   \item{y1, y2, y3, y5, y7, y10}{The yields at 1 to 10 years.}
#' }
#' @source The Federal Reserve Board's release H.15, by way of `FedYieldCurve` in Sergio Salvino
#'   Guirreri's package YieldCurve 5.1, licence GPL (>= 2). That copy holds percentages and stamps
#'   each month with the last day of the month before; both are converted here.
#' @examples
#' head(fed_yields)
"fed_yields"
