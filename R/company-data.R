# The data set of a fictitious company.

#' The fictitious company of Peters, Targino and Wüthrich
#'
#' A large Swiss insurer with nine lines of business, in millions of francs. Its 23 risks are the
#' reserves (`PY1` to `PY9`) and small claims (`CYs1` to `CYs9`) of each line, which are lognormal,
#' and five kinds of large claims (`CYl1` to `CYl5`), which are Pareto and independent.
#'
#' The parameters are those of the paper's Table 2, with two readings. The `meanlog` of `PY3` is
#' 5.9998, which its printed mean and expected shortfall both need, and not 5.9988. The upper ends
#' of three Paretos are inferred from the same two columns.
#'
#' @format `sst_company` is a result of [company_model()], with the copula of Tables 6 to 9.
#'   `sst_correlation` is the matrix of Pearson correlations from which that copula was derived,
#'   inferred by rounding.
#' @source Peters, Targino and Wüthrich (2017), *Risks* 5(4), 53, licence CC BY 4.0.
#' @seealso [sst_lines]
#' @examples
#' sst_company
#' company_model(sst_company$parts, sst_correlation)$copula[1:3, 1:3]
"sst_company"

#' @rdname sst_company
#' @format NULL
"sst_correlation"
