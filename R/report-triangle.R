# The study of a claims triangle: the chain ladder, its reserve, and the capital for one year.

triangle_study <- function(input, asked, collector) {
  # The page gives Mack's and Merz and Wuthrich's errors, which are always finite. Steps without a
  # variance of their own are no grave matter, and are told of beside the factors.
  fit <- collector$run(fit_chain_ladder(input$data), list(infinite = NA, variance = NA))
  write <- money_writer(asked$currency)
  calendar <- fit$calendar
  errors <- c(reserve_se(fit, "one_year", "plugin"), reserve_se(fit, "ultimate", "plugin"))
  residuals <- link_residuals(fit)
  steps <- max(year_of(fit))
  if (reserve(fit) < 0) {
    collector$add(
      "The reserve is negative, because the amounts fall with age. Incurred claims can do that. ",
      "If these are payments by period, set `cumulative = FALSE`."
    )
  }
  list(
    fit = fit, risk = function(...) estimation_risk(fit, reserve, ...), name = "reserve",
    why_method = "It covers best for small triangles.", second_estimator = "predictive",
    write = write,
    meaning = paste0(
      "That is the amount by which the claims are expected to grow",
      if (!is.null(calendar$valuation)) paste(" after", format(calendar$valuation)),
      ", up to the triangle's last age. It is not discounted."
    ),
    axis = in_currency("Reserve", asked$currency),
    purpose = "a rise in the estimated claims over the next year, on top of the reserve",
    remedy = "Use more origins, or a lower `level`.",
    facts = paragraph(
      "With the randomness of the claims themselves, the reserve's standard error is ",
      write(errors[[1L]]), " over one year",
      if (steps > 1L) paste0(" (", steps, " ", period_name(calendar$development), ")"), ", and ",
      write(errors[[2L]]), " until the last age. These two take the estimated variances as known."
    ),
    data = c(
      list(paragraph(
        describe_calendar(calendar), " ", in_currency("The amounts are cumulative", asked$currency),
        "."
      )),
      triangle_tables(fit$triangle), factor_blocks(fit)
    ),
    model = origin_section(fit), checks = link_section(residuals, collector),
    plots = list(
      model = autoplot(fit) +
        ggplot2::labs(title = NULL, y = in_currency("Cumulative amount", asked$currency)),
      checks = link_plot(residuals)
    )
  )
}

# The triangle in as many tables as the width of a page needs.
triangle_tables <- function(cells) {
  if (sum(!is.na(cells)) > 1000L) {
    return(list(paragraph("The triangle is too large to print. Its latest amounts follow below.")))
  }
  text <- matrix(amount_column(cells), nrow(cells))
  width <- max(nchar(c(text, colnames(cells)))) + 3L
  across <- max((74L - max(nchar(rownames(cells)), 6L)) %/% width, 2L)
  tables <- ceiling(ncol(cells) / across)
  ages <- seq_len(ncol(cells))
  lapply(split(ages, ceiling(ages * tables / ncol(cells))), function(j) {
    rows <- which(rowSums(!is.na(cells[, j, drop = FALSE])) > 0L)
    columns <- lapply(stats::setNames(j, colnames(cells)[j]), function(column) text[rows, column])
    table_block(c(list(Origin = rownames(cells)[rows]), columns))
  })
}

factor_blocks <- function(fit) {
  factors <- fit$steps$factor
  list(
    paragraph(
      "A link ratio is an origin's amount at one age over its amount at the age before. A step's ",
      "factor is the mean of its link ratios, weighted by the amounts. A step with one link ratio ",
      "takes its variance from the steps before it, and one whose ratios are all equal has none."
    ),
    table_block(list(
      Step = step_labels(fit), "Link ratios" = amount_column(fit$steps$links),
      Factor = sprintf("%.4f", factors), "Standard error" = sprintf("%.4f", standard_errors(fit)),
      "Factor to the last age" = sprintf("%.4f", rev(cumprod(rev(factors))))
    ))
  )
}

origin_section <- function(fit) {
  rows <- origin_table(fit, sigma = "plugin")
  ultimate_se <- origin_table(fit, horizon = "ultimate", sigma = "plugin")$se
  column <- function(x) amount_column(x, stats::median(abs(rows$ultimate)))
  new_section(
    paragraph(
      "In the chain ladder each origin's latest amount grows by the factors of its remaining ",
      "steps. The standard errors are Merz and W\u00fcthrich's over one year, and Mack's until ",
      "the last age."
    ),
    table_block(list(
      Origin = c(rownames(fit$triangle), "Total"), Latest = column(rows$latest),
      Ultimate = column(rows$ultimate), Reserve = column(rows$reserve),
      "Error, one year" = column(rows$se), "Error, last age" = column(ultimate_se)
    ))
  )
}

# Each link ratio less its factor, over its standard deviation, with its place in the triangle.
link_residuals <- function(fit) {
  cells <- fit$triangle
  before <- cells[, -ncol(cells), drop = FALSE]
  after <- cells[, -1L, drop = FALSE]
  step <- c(col(before))
  used <- which(before > 0 & after > 0 & fit$steps$sigma[step] > 0 & fit$steps$links[step] > 1)
  step <- step[used]
  origin <- row(before)[used]
  months <- fit$calendar$starts[origin] + fit$calendar$ends[step + 1L]
  data.frame(
    residual = (after[used] / (before[used] * fit$steps$factor[step]) - 1) * sqrt(before[used]) /
      fit$steps$sigma[step],
    origin, step, calendar = match(months, sort(unique(months)))
  )
}

link_section <- function(residuals, collector) {
  size <- nrow(residuals)
  trend <- if (size > 5L && length(unique(residuals$calendar)) > 2L) {
    stats::cor(residuals$residual, residuals$calendar)
  }
  if (isTRUE(abs(trend %||% 0) * sqrt(size) > 3)) {
    collector$add(
      "The link ratios have ", if (trend > 0) "risen" else "fallen", " over the calendar periods, ",
      "but the chain ladder takes them as stable. The reserve may be too ",
      if (trend > 0) "low" else "high",
      ". Look for a change in inflation or in the speed of settlement."
    )
  }
  new_section(paragraph(
    "A residual is a link ratio less its factor, over its standard deviation. If the model is ",
    "right, the residuals show no pattern, and few are beyond 2 in size. Here ",
    sum(abs(residuals$residual) > 2), " of ", format_count(size), " are beyond it.",
    if (!is.null(trend)) sprintf(" Their correlation with the calendar period is %.2f.", trend)
  ))
}

link_plot <- function(residuals) {
  if (nrow(residuals) > 0L) {
    panels <- factor(1:3, labels = c("By origin", "By step", "By calendar period"))
    rows <- data.frame(
      panel = rep(panels, each = nrow(residuals)), y = residuals$residual,
      x = unlist(residuals[c("origin", "step", "calendar")], use.names = FALSE)
    )
    residual_panels(rows, data.frame(panel = panels, slope = 0)) +
      ggplot2::scale_x_continuous(breaks = function(ends) unique(round(pretty(ends)))) +
      ggplot2::labs(x = "Counted from the first")
  }
}
