# Volatility over several years.

# Section 7.4: volatility by total premium, when each company's years are pooled in blocks.
pooled_table <- function(fit, call) {
  rows <- fit$data$rows
  if (is.null(rows)) {
    return(fit$data$bands[c("years", "premium", "cv", "used")])
  }
  settings <- fit$data$settings
  rows$loss <- level_losses(rows, call)
  elapsed <- rows$year - min(rows$year)
  length <- max(elapsed) + 1
  candidates <- seq_len(length(unique(elapsed)))
  spans <- sort(settings$spans %||% candidates[length %% candidates == 0])
  tables <- lapply(spans, function(span) {
    # The rows are in order of company and year, so those of a block are adjacent.
    block <- cumsum(!duplicated(rows$company) | c(TRUE, diff(elapsed %/% span) != 0))
    complete <- tabulate(block) == span
    if (!any(complete)) {
      return(NULL)
    }
    sums <- rowsum(rows[c("premium", "loss")], block)
    blocks <- data.frame(
      company = rows$company[!duplicated(block)], premium = sums$premium,
      ratio = sums$loss / sums$premium
    )
    table <- band_table(blocks[complete, ], settings$span_edges, settings)
    cbind(years = rep(span, nrow(table)), table)
  })
  table <- do.call(rbind, tables)
  if (!any(table$used)) abort_short_panel(call)
  table
}

# Scaling each year to the overall loss ratio takes out the pricing cycle.
level_losses <- function(rows, call) {
  by_year <- stats::ave(rows$loss, rows$year) / stats::ave(rows$premium, rows$year)
  if (any(by_year <= 0)) {
    abort_input(
      "The test of time needs a positive total loss in each year, and
      {min(rows$year[by_year <= 0])} has none.", "undefined", call
    )
  }
  rows$loss / by_year * sum(rows$loss) / sum(rows$premium)
}

abort_short_panel <- function(call) {
  abort_input(c(
    "The test of time needs two bands that each have a volatility for the same two terms.",
    i = "For a panel, try other {.arg spans}, wider {.arg span_bands}, or a lower {.arg min_rows} or
      {.arg min_companies}."
  ), "undefined", call)
}

# Within bands, does log v depend on the term: along log t, or in any way?
time_table <- function(fit, call) {
  cells <- pooled_table(fit, call)
  cells <- cells[cells$used, ]
  band <- group_index(cells$lower %||% cells$premium)
  both <- two_way_projection(band, group_index(cells$years))
  df_within <- nrow(cells) - max(band)
  if (both$rank < 1L || df_within - both$rank < 1L) abort_short_panel(call)
  within <- function(values) values - stats::ave(values, band)
  y <- within(log(cells$cv))
  x <- within(log(cells$years))
  slope <- sum(x * y) / sum(x^2)
  df <- c(1L, both$rank)
  left <- cbind(y - slope * x, both$residuals(y))
  error <- colSums(left^2) / (df_within - df)
  statistic <- colSums((y - left)^2) / df / error
  data.frame(
    test = c("trend", "any effect"), slope = c(slope, NA),
    se = c(sqrt(error[[1L]] / sum(x^2)), NA), statistic, df, df_residual = df_within - df,
    p_value = stats::pf(statistic, df, df_within - df, lower.tail = FALSE)
  )
}
