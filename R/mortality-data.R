# The data set: old-age mortality in Sundsvall, 1860 to 1880.

#' Old-age mortality in Sundsvall, 1860 to 1880
#'
#' The lives aged 60 and over in a Swedish sawmill district. A person has a new record whenever a
#' covariate of the source changes. There are no pensions: any in the examples are invented.
#'
#' @format A data frame of 6,495 records of 4,603 people:
#' * `id`, the ages `enter` and `exit` in years, and `event`, which is `TRUE` for a death;
#' * `sex`, and `high`, which is `TRUE` for the upper and middle classes at age 50;
#' * `in_force`: `TRUE` for the last record of each of the 2,548 people alive at the end.
#' @source `oldmort` in the package eha, by Göran Broström, licence GPL (>= 2), from the Demographic
#'   Data Base of Umeå University. `high` and `in_force` are derived from its columns.
#' @examples
#' fit_mortality(Surv(enter, exit, event) ~ sex, oldmort)
"oldmort"
