# The data sets of losses and extremes.

#' Daily rainfall in south-west England
#'
#' Daily totals at one site from 1914 to 1962, the threshold example of Coles (2001), *An
#' Introduction to Statistical Modeling of Extreme Values*.
#'
#' @format A numeric vector of 17,531 totals in millimetres, in order of time.
#' @source `rain` in the package ismev 1.43, by Janet Heffernan, Alec Stephenson and Eric Gilleland,
#'   licence GPL (>= 2).
#' @examples
#' fit_pot(rainfall, threshold = 30, years = length(rainfall) / 365)
"rainfall"

#' Yearly maximum sea levels at Port Pirie
#'
#' The block-maxima example of Coles (2001), from South Australia.
#'
#' @format A data frame of 65 rows: the `year`, from 1923 to 1987, and the `level` in metres.
#' @source `portpirie` in the package ismev 1.43, by Janet Heffernan, Alec Stephenson and Eric
#'   Gilleland, licence GPL (>= 2).
#' @examples
#' fit_gev(port_pirie$level)
"port_pirie"

#' Danish fire losses, 1980 to 1990
#'
#' Fire losses of a million kroner or more, collected at Copenhagen Reinsurance.
#'
#' @format A data frame of 2,167 rows: the `date` and the `loss`, in millions of 1985 kroner.
#' @source `danishuni` in the package fitdistrplus, by Marie-Laure Delignette-Muller and Christophe
#'   Dutang, licence GPL (>= 2).
#' @examples
#' fit_pot(danish_fire$loss, threshold = 10, years = 11)
"danish_fire"

#' Daily losses on Apple shares, 2014 to 2018
#'
#' @format A data frame of 1,257 rows: the `date`, and the `loss` as a percentage of the previous
#'   close. Gains are negative.
#' @source Computed from the closing prices in `gafa_stock`, which came from Yahoo Finance, in the
#'   package tsibbledata 0.4.1, by Mitchell O'Hara-Wild, Rob Hyndman, Earo Wang and Rakshitha
#'   Godahewa, licence GPL-3.
#' @examples
#' fit_pot(apple_losses$loss, threshold = 1.92, years = 5)
"apple_losses"

#' Norwegian fire losses, 1972 to 1992
#'
#' One insurer's fire claims, recorded from 500,000 kroner up.
#'
#' @format A data frame of 9,181 rows: the `year` and the `loss`, in thousands of kroner.
#' @source `norwegianfire` in the package ReIns, by Tom Reynkens and Roel Verbelen, licence
#'   GPL (>= 2), from Beirlant, Teugels and Vynckier (1996), *Practical Analysis of Extreme Values*.
#' @examples
#' fit_severity(norwegian_fire$loss[norwegian_fire$year == 1972], "lomax", threshold = 500)
"norwegian_fire"

#' Secura Re motor claims, 1988 to 2001
#'
#' Claims of several European insurers from 1,200,000 euros up, corrected for inflation.
#'
#' @format A data frame of 371 rows: the `year` and the `loss`, in euros.
#' @source `secura` in the package ReIns, by Tom Reynkens and Roel Verbelen, licence GPL (>= 2),
#'   from Beirlant, Goegebeur, Segers and Teugels (2004), *Statistics of Extremes*.
#' @examples
#' fit_severity(secura$loss, "lognormal", threshold = 1.2e6)
"secura"
