# The data set: premiums and losses of US insurers, 1988 to 1997.

#' Premiums and losses of US insurers, 1988 to 1997
#'
#' Six lines of business from Schedule P of the annual statements filed with the National
#' Association of Insurance Commissioners. Amounts are in thousands of dollars, net of reinsurance,
#' and as filed: some are zero or negative.
#'
#' @format A data frame of 7,790 rows, one for each line, company and accident year:
#' * `line`: private passenger auto (`ppauto`), commercial auto (`comauto`), workers' compensation
#'   (`wkcomp`), other liability (`othliab`), medical malpractice (`medmal`) or products liability
#'   (`prodliab`);
#' * `company` and `name`: the code of the company or group, and its name, which is not unique;
#' * `year`: the accident year;
#' * `premium`: the earned premium;
#' * `loss`: the incurred loss after ten years of development.
#' @source The data sets of the same six names in the package raw 0.1.8, by Brian A. Fannin, licence
#'   MPL-2.0. Glenn Meyers and Peng Shi compiled them for the Casualty Actuarial Society.
#' @examples
#' auto <- schedule_p[schedule_p$line == "ppauto", ]
#' fit_volatility(auto, "loss", "premium", "company", "year")
"schedule_p"

#' Volatility of US private auto liability by premium and term
#'
#' The coefficient of variation of gross loss ratios in accident years 1993 to 2004, by band of
#' premium, when each company's years are pooled in blocks.
#'
#' @format A data frame of 130 rows: the band's average `premium` over a whole block, in thousands
#'   of dollars, the `years` in a block (1, 2, 4, 6 or 12) and the coefficient of variation `cv`.
#' @source Figure 15 of Mildenhall, S. J. (2017). Actuarial geometry. *Risks* 5(2), 31.
#'   \doi{10.3390/risks5020031}. Copyright the author, licence CC BY 4.0. Rearranged to one value
#'   a row.
#' @examples
#' with(auto_volatility, fit_volatility_bands(premium, cv, years))
"auto_volatility"
