line_of <- function(line) schedule_p[schedule_p$line == line, ]

fit_panel <- function(data, ...) fit_volatility(data, "loss", "premium", "company", "year", ...)

# The conventions of the reference values.
reference_fit <- function(line, large = 20000, ...) {
  fit_panel(line_of(line), large = large, bands = 1000 * 2^(0:15), min_companies = 1, ...)
}

# Companies with permanent factors, whose losses follow IM3 or, with a new factor each year, IM2.
simulated_panel <- function(companies, years, permanent = TRUE) {
  panel <- expand.grid(company = seq_len(companies), year = seq_len(years))
  panel$premium <- exp(stats::runif(companies, log(1e3), log(1e7)))[panel$company]
  factor <- stats::rgamma(if (permanent) companies else nrow(panel), 25, 25)
  claims <- stats::rpois(nrow(panel), panel$premium * factor / 100)
  cbind(panel, loss = stats::rgamma(nrow(panel), claims, scale = 100))
}
