# The model of one of cohen_case()'s lists.
firm_of <- function(case) do.call(credit_model, case[names(case) != "maturity"])

unicredit_fit <- function(...) {
  fit_credit(unicredit_cds$premium, unicredit_cds$maturity, rate = 0.0014, ...)
}
