# The study of a series of rates: the Vasicek model, and the SCR of one zero-coupon bond.

rates_study <- function(input, asked, collector) {
  series <- thinned_rates(input$data, asked$thin, asked$call)
  years <- as.double(diff(range(series$data$date))) / days_in_year
  fit <- collector$run(fit_vasicek(series$data, percent = FALSE), list(boundary = paste(
    "The rates show no tendency to return to a long-run level, which the model needs. Its figures",
    "for a long bond are then unreliable. Use a longer history, or another stretch with `from` and",
    "`to`."
  )))
  if (years < 10) {
    collector$add(
      "The rates cover only ", rounded_text(years, 2L),
      " years. Over so short a time they seem to ",
      "return to their mean far faster than they do, which makes the SCR too low. Use 25 years or ",
      "more if you can."
    )
  }
  bond <- priced_bond(fit, input[["yields"]], asked, collector)
  bonds <- zero_bonds(asked$maturity, bond$price)
  capital <- scr(fit, bonds, asked$level)
  list(
    fit = fit, arguments = list(bonds), method = if (years < 10) "posterior",
    why_method = if (years < 10) "It covers best when the history is short." else
      "Its interval is corrected for the bias in the speed of return.",
    risk = function(...) estimation_risk(fit, scr, bonds, level = asked$level, ...),
    name = "solvency capital requirement (SCR)", write = rounded_text,
    meaning = paste0(
      "That is the loss over one year which is exceeded with probability ",
      format_percent(1 - asked$level), ", on a ", as_label(asked$maturity),
      "-year zero-coupon bond that pays ", money_writer(asked$currency)(1), " and costs ",
      money_writer(asked$currency)(bond$price), ". It is ", format_percent(capital / bond$price),
      " of the price."
    ),
    axis = "SCR, for each unit that the bond pays", purpose = "the bond's loss over one year",
    remedy = "Use a longer history, or a lower `level`.",
    settled = c(asked[c("maturity", "thin")], list(price = bond$price)),
    facts = paragraph(paste(c(bond$note, series$note), collapse = " ")), notes = series$note,
    data = list(series_table(100 * series$data$rate, "Rate, in per cent", latest = TRUE)),
    model = rates_model_section(fit), checks = residual_section(fit, collector),
    plots = list(
      data = series_plot(series$data$date, series$data$rate, "Rate", percent_labels),
      model = autoplot(fit) + ggplot2::labs(title = NULL), checks = rate_residual_plot(fit)
    )
  )
}

# Each month's last rate. Daily changes are mostly noise that does not last a year.
thinned_rates <- function(data, thin, call) {
  last <- !duplicated(month_count(data$date), fromLast = TRUE)
  daily <- spacing_of(data$date, "path", call)$dt < 5 / days_in_year
  if (!daily || !thin) {
    list(data = data)
  } else if (sum(last) < 24L) {
    list(data = data, note = "The rates were left daily, because they cover under two years.")
  } else {
    list(data = data[last, ], note = paste0(
      "The ", format_count(nrow(data)),
      " daily rates were thinned to the last of each month, which ",
      "leaves ", format_count(sum(last)), ". To use them all, set `thin = FALSE`."
    ))
  }
}

# The bond's `price`, and a `note` on where it comes from. Yields compound continuously.
priced_bond <- function(fit, yields, asked, collector) {
  maturity <- asked$maturity
  if (!is.null(asked$price)) {
    return(list(price = asked$price, note = "The bond's price was given."))
  }
  from_yield <- function(yield, origin) {
    list(price = exp(-yield * maturity), note = paste0(
      "The bond's price comes from ", origin, ", ", format_percent(yield, 4L),
      ". For another, set `price`."
    ))
  }
  termed <- yields[!is.na(yields$term), ]
  if (any(termed$term >= min(maturity, 2))) {
    termed <- termed[!duplicated(termed$term), ]
    ends <- range(termed$term)
    yield <- if (nrow(termed) > 1L) stats::approx(termed$term, termed$yield, maturity, rule = 2L)$y
    term <- as_label(signif(min(max(maturity, ends[[1L]]), ends[[2L]]), 3L))
    return(from_yield(yield %||% termed$yield, paste0("the file's latest ", term, "-year yield")))
  }
  if (anyNA(yields$term)) {
    return(from_yield(fit$r0, "the file's latest yield, whose term it does not state"))
  }
  own <- unless_undefined(bond_price(fit, maturity))
  if (is.numeric(own) && abs(-log(own) / maturity - fit$r0) <= 0.03) {
    return(list(price = own, note = paste0(
      "The bond's price is the model's own, at a yield of ", format_percent(-log(own) / maturity),
      ". For the market's, set `price`."
    )))
  }
  collector$add(
    "The model's own yield for the bond is over 3 points from the latest rate, so the bond was ",
    "priced at that rate instead. Give its market price with `price`."
  )
  from_yield(fit$r0, "the latest rate")
}

rates_model_section <- function(fit) {
  new_section(
    paragraph(
      "In the Vasicek model the short rate is pulled towards a long-run level, and moved by ",
      "independent normal shocks. It was fitted by maximum likelihood to ", fit$data_title, "."
    ),
    parameter_table(fit, c(
      "Speed of return, per year (k)", "Long-run level (theta)", "Yearly volatility (sigma)"
    ))
  )
}

residual_section <- function(fit, collector) {
  shocks <- residuals(fit)
  size <- length(shocks)
  kurtosis <- mean(shocks^4) / mean(shocks^2)^2
  correlation <- sum(shocks[-1L] * shocks[-size]) / sum(shocks^2)
  faults <- c(
    if (kurtosis > max(6, 3 + 3 * sqrt(24 / size))) "have far heavier tails than a normal law",
    if (abs(correlation) > max(0.2, 3 / sqrt(size))) "depend on the one before"
  )
  if (length(faults) > 0L) {
    collector$add(
      "The rate's shocks ", paste(faults, collapse = " and "), ", which the model does not allow ",
      "for. The interval is then too narrow, and the capital may be too low. Compare it with the ",
      "largest yearly moves in the data, or fit a more uniform stretch with `from` and `to`."
    )
  }
  new_section(
    paragraph(
      "A residual is a step's change less the expected change, over its standard deviation. If ",
      "the model is right, the residuals are independent and standard normal."
    ),
    table_block(list(
      Check = c("Weight of the tails (kurtosis)", "Correlation with the last", "Largest in size"),
      Found = sprintf("%.2f", c(kurtosis, correlation, max(abs(shocks)))),
      Expected = sprintf("%.2f", c(3, 0, stats::qnorm((1 + 0.5^(1 / size)) / 2)))
    ))
  )
}

rate_residual_plot <- function(fit) {
  shocks <- residuals(fit)
  panels <- c("By year", "Against normal quantiles")
  rows <- data.frame(
    panel = factor(rep(panels, each = length(shocks)), panels), y = c(shocks, sort(shocks)),
    x = c(rate_history(fit)$time[-1L], stats::qnorm(stats::ppoints(length(shocks))))
  )
  band <- order_band(rows$x[-seq_along(shocks)], stats::qnorm)
  band$panel <- factor(panels[[2L]], panels)
  residual_panels(rows, data.frame(panel = factor(panels, panels), slope = 0:1)) +
    ggplot2::geom_ribbon(
      ggplot2::aes(.data$expected, ymin = .data$lower, ymax = .data$upper), band,
      fill = palette[["blue"]], alpha = 0.15, inherit.aes = FALSE
    ) +
    ggplot2::labs(caption = order_band_caption)
}
