# Premium risks of the Swiss Solvency Test.

#' Premium risks of the Swiss Solvency Test
#'
#' The laws of next year's small and large claims, as risks for [company_model()].
#'
#' Small claims are lognormal, with the squared coefficient of variation
#' \eqn{a_1 + (a_2 + 1) / count}.
#'
#' Large claims are a Poisson number of Pareto claims from `threshold` up to `upper`, at which their
#' law is truncated. Their mean number is
#' \deqn{frequency \cdot \left(\frac{threshold}{share \cdot reference}\right)^{-alpha}.}
#'
#' * For *cumulated* claims, such as hail, `frequency` counts the market's events above `reference`,
#'   and `share` is the company's part of each.
#' * For *individual* claims, `frequency` is the company's number of claims times the probability
#'   that one exceeds `reference`.
#'
#' @section Single Paretos:
#' Peters, Targino and Wüthrich replace the compound sum by one Pareto of index `alpha`. `"matched"`
#' is their Model Assumptions 5 and 6: not truncated, and with the sum's mean. `"pareto"` is what
#' their Table 2 uses: the scale is `threshold` times the mean number, and the law is truncated at
#' `upper`. Either can miss the sum's expected shortfall by a factor of three.
#'
#' @param mean The expected total of small claims.
#' @param count Their expected number.
#' @param parameter_variance,claim_variance The regulator's \eqn{a_1} and \eqn{a_2}: the squared
#'   coefficients of variation of the parameter risk and of one claim.
#' @param frequency,reference,share See below.
#' @param alpha The Pareto index.
#' @param threshold,upper The range of one large claim of the company.
#' @param form The true compound sum, or a single Pareto.
#' @return A [loss_model()] or a [compound_model()].
#' @inherit company_model references
#' @examples
#' small_claims(mean = 450, count = 90000, parameter_variance = 0.0035, claim_variance = 49)
#'
#' hail <- function(form) large_claims(0.9, 1.85, 5, upper = 300, reference = 45, share = 0.2, form)
#' expected_shortfall(hail("compound"), 0.99)
#' expected_shortfall(hail("pareto"), 0.99)
#' @export
small_claims <- function(mean, count, parameter_variance, claim_variance) {
  check_positive(mean, scalar = TRUE)
  check_positive(count, scalar = TRUE)
  check_not_negative(parameter_variance, scalar = TRUE)
  check_not_negative(claim_variance, scalar = TRUE)
  variance <- log1p(parameter_variance + (claim_variance + 1) / count)
  loss_model("lognormal", log(mean) - variance / 2, sqrt(variance))
}

#' @rdname small_claims
#' @export
large_claims <- function(frequency, alpha, threshold, upper = Inf, reference = threshold, share = 1,
                         form = c("compound", "pareto", "matched")) {
  check_positive(frequency, scalar = TRUE)
  check_positive(alpha, scalar = TRUE)
  check_positive(threshold, scalar = TRUE)
  if (!identical(upper, Inf)) check_numbers(upper, scalar = TRUE)
  check_each(upper, upper > threshold, "above {.arg threshold}")
  check_positive(reference, scalar = TRUE)
  check_positive(share, scalar = TRUE)
  check_each(share, share <= 1, "at most 1", "Write 20% as 0.2.")
  form <- check_choice(form, c("compound", "pareto", "matched"))
  count <- frequency * (threshold / share / reference)^-alpha
  total <- compound_model(count, loss_model("pareto", threshold, alpha, upper))
  if (form == "pareto") {
    check_each(upper, upper > count * threshold, "above the single Pareto's scale")
    return(loss_model("pareto", count * threshold, alpha, upper))
  }
  if (form == "matched") {
    check_each(alpha, alpha > 1, "above 1 for a Pareto with a mean")
    return(loss_model("pareto", mean(total) * (alpha - 1) / alpha, alpha))
  }
  total
}
