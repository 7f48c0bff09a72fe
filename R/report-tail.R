# The study of losses, prices or returns: peaks over a threshold, and the value at risk.

tail_study <- function(input, asked, collector) {
  losses <- input$data
  size <- length(losses)
  threshold <- asked$threshold %||% default_threshold(losses)
  fit <- collector$run(
    fit_pot(losses, threshold),
    list(
      boundary = paste(
        "The largest values look as if they had an upper limit, where the usual intervals fail.",
        "If they were capped, the figure says nothing beyond the cap. Otherwise try a lower",
        "`threshold`."
      )
    )
  )
  shares <- input$kind != "losses" && !isTRUE(input[["amounts"]])
  write <- if (shares) rounded_text else money_writer(asked$currency)
  event <- if (input$kind == "losses") {
    "one loss"
  } else {
    paste("the loss of", period_of(input[["dates"]]))
  }
  figure <- value_at_risk(fit, asked$level)
  warn_of_tail(fit, input, asked, collector)
  title <- if (shares) "Loss, as a share of the value" else in_currency("Loss", asked$currency)
  list(
    fit = fit, risk = function(...) estimation_risk(fit, value_at_risk, asked$level, ...),
    why_method = "It covers best for a far quantile.",
    name = paste("value at risk at", format_percent(asked$level, 6L)), write = write,
    meaning = paste0(
      "That is the size which ", event, " exceeds with probability ",
      format_percent(1 - asked$level),
      ".", if (shares) paste0(" It is a fall of ", format_percent(figure), " of the value.")
    ),
    axis = sub("Loss", "Value at risk", title, fixed = TRUE), purpose = event,
    remedy = "Use more data, a lower `threshold` or a lower `level`.",
    settled = asked["threshold"], data = list(series_table(losses, title)),
    model = tail_model_section(fit, size, threshold, write),
    checks = threshold_section(fit, losses, threshold, asked, collector),
    plots = list(
      data = if (is.null(input[["prices"]])) {
        series_plot(input[["dates"]], losses, title, amount_labels, spikes = TRUE)
      } else {
        series_plot(
          input[["dates"]], input$prices, in_currency("Price", asked$currency), amount_labels
        )
      },
      model = autoplot(fit) + ggplot2::labs(title = NULL),
      checks = threshold_plot(losses, threshold)
    )
  )
}

# A tenth of the data lie above it, but at least 30 values or half of them.
default_threshold <- function(losses) {
  size <- length(losses)
  place <- size - min(max(size %/% 10L, 30L), size %/% 2L)
  sort(losses, partial = place)[[place]]
}

period_of <- function(dates) {
  step <- if (length(dates) > 1L && !anyNA(dates) && !is.unsorted(dates, strictly = TRUE)) {
    describe_step(spacing_of(dates, "dates", NULL)$dt)
  }
  if (isTRUE(startsWith(step %||% "", "one a "))) sub("one a", "one", step) else "one period"
}

warn_of_tail <- function(fit, input, asked, collector) {
  size <- length(input$data)
  if (size * (1 - asked$level) < 1) {
    collector$add(
      "A loss at this level comes once in ", format_count(round(1 / (1 - asked$level))),
      ", but there are only ", format_count(size),
      " values. The figure rests on the model's shape ",
      "beyond the data. Rely on the interval more than on the estimate, or set a lower `level`."
    )
  }
  if (input$kind != "losses" && is_clustered(input$data > fit$threshold)) {
    collector$add(
      "Large losses come in clusters, but the model takes them as independent. The figure is an ",
      "average over calm and wild times, and its interval is too narrow. For today's risk, use a ",
      "recent stretch with `from`."
    )
  }
  if (sum(input$data == max(input$data)) >= 3L) {
    collector$add(
      "The largest value occurs ", sum(input$data == max(input$data)), " times, as if the losses ",
      "were capped at a limit. The figure then understates the losses without that limit."
    )
  }
}

# Whether the counts in runs of 20 vary far more than independent events would make them.
is_clustered <- function(events) {
  runs <- length(events) %/% 20L
  counts <- colSums(matrix(events[seq_len(20L * runs)], 20L))
  spread <- sum((counts - mean(counts))^2) / (mean(counts) * (1 - mean(counts) / 20))
  runs >= 5L && isTRUE(spread > stats::qchisq(0.999, runs - 1L))
}

tail_model_section <- function(fit, size, threshold, write) {
  new_section(
    paragraph(
      "Of the ", format_count(size), " losses, ", format_count(fit$nobs),
      " exceed the threshold of ",
      write(threshold), ". The amounts by which they do so are taken to be independent, and to ",
      "follow a generalised Pareto law, fitted by maximum likelihood. A positive shape means a ",
      "heavy tail."
    ),
    parameter_table(fit, c("Scale", "Shape"))
  )
}

threshold_section <- function(fit, losses, threshold, asked, collector) {
  sorted <- sort(losses, decreasing = TRUE)
  counts <- round(fit$nobs * c(2, 1.5, 0.7, 0.5))
  counts <- counts[
    counts >= 10L & counts < length(losses) & counts > length(losses) * (1 - asked$level)
  ]
  thresholds <- sort(unique(c(threshold, sorted[counts + 1L])))
  rows <- do.call(rbind, lapply(thresholds, function(value) {
    other <- tryCatch(
      without_warnings(fit_pot(losses, value)), estrisk_error_fit = function(error) NULL
    )
    if (!is.null(other)) c(value, other$nobs, coef(other)[[2L]], value_at_risk(other, asked$level))
  }))
  # The test refits the excesses for each draw.
  draws <- min(max(2e7 %/% fit$nobs, 200), 2000)
  tests <- unless_undefined(without_warnings(goodness_of_fit(
    fit, draws = draws, seed = asked$seed
  )))
  p_value <- if (!inherits(tests, "error")) min(tests$p_value)
  if (isTRUE(p_value < 0.01)) {
    collector$add(
      "The generalised Pareto law fits the losses above the threshold badly. Try a higher ",
      "`threshold`, and see under \"Checks of the model\" how far the figure moves."
    )
  }
  new_section(
    paragraph(
      if (is.null(asked$threshold)) {
        "The threshold leaves a tenth of the data above it, but at least 30 values or half. "
      },
      "If it is high enough, the shape and the figure change little above it."
    ),
    table_block(list(
      Threshold = paste0(amount_column(rows[, 1L]), ifelse(rows[, 1L] == threshold, " (used)", "")),
      "Losses above it" = amount_column(rows[, 2L]), Shape = sprintf("%.3f", rows[, 3L]),
      "Value at risk" = amount_column(rows[, 4L])
    )),
    if (!is.null(p_value)) paragraph("A p-value under 0.05 below speaks against the fitted law."),
    if (!is.null(p_value)) {
      table_block(list(
        Test = tests$test, Statistic = rounded_text(tests$statistic, 3L),
        "p-value" = sprintf("%.3f", tests$p_value)
      ))
    }
  )
}

threshold_plot <- function(losses, threshold) {
  found <- tryCatch(
    without_warnings(threshold_diagnostics(losses)), estrisk_error_fit = function(error) NULL
  )
  if (!is.null(found)) {
    autoplot(found[found$diagnostic %in% c("mean excess", "shape"), ]) +
      ggplot2::geom_vline(
        xintercept = threshold, colour = palette[["orange"]], linetype = "dashed"
      ) +
      ggplot2::labs(x = "Threshold (dashed: the one used)")
  }
}
