# The data sets of claims triangles.

#' Four published claims triangles
#'
#' @format A list of four cumulative [triangles][as_triangle]:
#' * `MW2008`, 9 by 9: Merz and Wüthrich (2008), *CAS E-Forum*, Fall.
#' * `MW2014`, 17 by 17: Merz and Wüthrich (2014), *Claims run-off uncertainty: the full picture*.
#' * `RAA`, 10 by 10: general liability, from the Reinsurance Association of America (1991).
#' * `GenIns`, 10 by 10: Taylor and Ashe (1983), *Journal of Econometrics* 23, 37-61.
#' @source The data sets of these names in the package ChainLadder 0.2.21, by Markus Gesmann and
#'   others, licence GPL (>= 2).
#' @examples
#' triangles$RAA
"triangles"

#' Nine lines of a fictitious Swiss insurer
#'
#' The inputs from which Peters, Targino and Wüthrich generate their triangles. The company is
#' invented, and amounts are in millions of Swiss francs.
#'
#' @format A data frame of 9 rows:
#' * `line`, `reserve` and `premium`: the balance sheet of Table 1.
#' * `claims_ratio`, `mean_claim` and `market_share`: Table 5, which gives only two market shares.
#' * `cv`: the coefficient of variation of the current year's small claims, from Table 2.
#' * `pattern`: a list of the shares paid in each year, from Table 3 without its final zeros. They
#'   add up to 1 but for rounding.
#' * `sd`: a list of Mack's standard deviations for each step, from Table 4. Credit and surety has
#'   ten steps, so the eleventh value printed for it, 0.0011, is left out.
#' @source Peters, G. W., Targino, R. S. and Wüthrich, M. V. (2017). Bayesian modelling, Monte Carlo
#'   sampling and capital allocation of insurance risks. *Risks* 5, 53. Licence CC BY 4.0.
#' @seealso [simulate_triangle()]
#' @examples
#' sst_lines[1:7]
"sst_lines"
