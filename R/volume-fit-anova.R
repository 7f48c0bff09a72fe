# The analysis of variance of large books' loss ratios.

#' @rdname estrisk_volatility
#' @export
anova.estrisk_volatility <- function(object, ...) {
  check_no_dots(...)
  rows <- large_books(object, environment())
  ratio <- rows$ratio - mean(rows$ratio)
  company <- group_index(rows$company)
  year <- group_index(rows$year)
  additive <- two_way_projection(company, year)
  df_residual <- nrow(rows) - max(company) - additive$rank
  df_company_adjusted <- max(company) + additive$rank - max(year)
  residuals <- additive$residuals(ratio)
  if (min(additive$rank, df_company_adjusted, df_residual) < 1L || !has_spread(residuals)) {
    abort_input(c(
      "The {nrow(rows)} large books, of {max(company)} compan{?y/ies} in {max(year)} year{?s}, leave
      no variation to test the two effects against.",
      i = "It takes at least two companies in the same two years. Try a lower {.arg large}."
    ), "undefined")
  }
  by_year <- stats::ave(ratio, year)
  by_company <- stats::ave(ratio, company)
  fitted <- ratio - residuals
  squares <- colSums(cbind(by_year, fitted - by_year, by_company, fitted - by_company, residuals)^2)
  df <- c(max(year) - 1L, df_company_adjusted, max(company) - 1L, additive$rank, df_residual)
  statistic <- c((squares / df)[1:4] / (squares[[5L]] / df_residual), NA)

  tukey <- tukey_test(residuals, fitted^2, additive, df_residual)
  table <- data.frame(
    Df = c(df, 1L), "Sum Sq" = c(squares, tukey$squares),
    "Mean Sq" = c(squares / df, tukey$squares), "F value" = c(statistic, tukey$statistic),
    row.names = c(
      "year", "company after year", "company", "year after company", "residuals", "Tukey"
    ),
    check.names = FALSE
  )
  table[["Pr(>F)"]] <- stats::pf(
    table[["F value"]], table$Df, df_residual - c(0, 0, 0, 0, 0, 1),
    lower.tail = FALSE
  )
  r_squared <- sum(fitted^2) / sum(ratio^2)
  heading <- c(
    sprintf(
      "Loss ratios of %s large books of %s companies: R-squared %.4f",
      format_count(nrow(rows)), format_count(max(company)), r_squared
    ),
    if (is.na(tukey$statistic)) "Tukey's test needs both effects and a residual Df of 2.",
    ""
  )
  structure(table, heading = heading, r_squared = r_squared, class = table_class("anova"))
}

# Least squares on a factor of many levels and one of few. Sweeping out the first leaves a small
# regression, whose `rank` is the degrees of freedom that the second adds.
two_way_projection <- function(many, few) {
  sweep_out <- function(x) x - (rowsum(x, many) / tabulate(many))[many, , drop = FALSE]
  decomposition <- qr(sweep_out(outer(few, seq_len(max(few))[-1L], "==") + 0))
  list(
    rank = decomposition$rank,
    residuals = function(y) c(qr.resid(decomposition, sweep_out(as.matrix(y))))
  )
}

# One more regressor, the squared fitted values, stands for a product of the two effects.
tukey_test <- function(residuals, squared, additive, df_residual) {
  regressor <- additive$residuals(squared)
  if (df_residual < 2L || sum(regressor^2) <= 1e-20 * sum(squared^2)) {
    return(list(squares = NA_real_, statistic = NA_real_))
  }
  explained <- regressor * sum(regressor * residuals) / sum(regressor^2)
  squares <- sum(explained^2)
  list(squares = squares, statistic = squares * (df_residual - 1) / sum((residuals - explained)^2))
}
