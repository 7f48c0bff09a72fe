# The data set: damage by hurricanes in the United States, 1925 to 1995.

#' Damage by hurricanes in the United States, 1925 to 1995
#'
#' The economic damage of each hurricane, adjusted for inflation, wealth and coastal population by
#' Pielke and Landsea (1998), *Weather and Forecasting* 13, 621-631. Years without one have no row.
#'
#' @format A data frame of 144 rows: the `year`, and the `loss` in billions of 1995 dollars.
#' @source `damage` in the package extRemes 2.2-1, by Eric Gilleland, licence GPL (>= 2).
#' @examples
#' fit_severity(hurricanes$loss, "lognormal")
"hurricanes"
