# The sections that every kind of report has.

answer_section <- function(study, risk, capital, warnings, asked) {
  row <- risk$summary
  calibrated <- capital$calibrated
  new_section(
    paragraph(
      "The ", study$name, " is ", strong = study$write(row$estimate), ". ", study$meaning
    ),
    paragraph(
      "The model's parameters were estimated from the data, so the true figure may differ. ",
      "Its 95% interval runs from ", strong = study$write(row$lower), " to ",
      strong = study$write(row$upper),
      "."
    ),
    if (!is.null(calibrated)) {
      paragraph(
        "The capital to hold at the level of ", format_percent(asked$level, 6L), " is ",
        strong = study$write(as.double(calibrated)), ". It covers ", study$purpose,
        ", and allows for the error in the parameters."
      )
    },
    alerts(warnings), study$facts,
    paragraph("All figures take the model as true. They do not include the risk that it is wrong.")
  )
}

data_section <- function(input, study) {
  rlang::exec(
    new_section, paragraph("Source: ", input$source, ". It gives ", describe_contents(input), "."),
    bullets(c(input$notes, study$notes)), !!!study$data
  )
}

parameter_table <- function(fit, meanings) {
  table_block(list(
    Parameter = meanings, Estimate = rounded_text(coef(fit)),
    "Standard error" = rounded_text(standard_errors(fit))
  ))
}

method_names <- c(
  delta = "Delta method", normal = "Normal draws", bootstrap = "Bootstrap",
  profile = "Profile likelihood", posterior = "Posterior"
)

method_meanings <- c(
  delta = "takes the figure as a straight line in the parameters, so its interval is symmetric.",
  normal = paste(
    "recompute the figure under parameters drawn from a normal law about the estimates.",
    "They follow the figure's curve, but cannot show a bias in the estimates."
  ),
  bootstrap = paste(
    "simulates new data from the fit and estimates again.",
    "It alone shows the bias that comes of having few data."
  ),
  profile = paste(
    "gives the range of the figure over all parameters that fit the data nearly as well as the",
    "estimates. It follows the lopsided uncertainty of a tail."
  ),
  posterior = "weights all parameters by how well they fit the data, starting from a wide prior."
)

method_rows <- function(risks) {
  rows <- do.call(rbind, lapply(risks, `[[`, "summary"))
  cbind(method = vapply(risks, `[[`, "", "method"), rows)
}

methods_section <- function(risks, study) {
  rows <- method_rows(risks)
  names <- unname(method_names[rows$method])
  column <- function(x) amount_column(x, abs(rows$estimate[[1L]]))
  new_section(
    paragraph(
      "Each method gives a 95% interval for the ", study$name, ", whose estimate is ",
      study$write(rows$estimate[[1L]]), ". The answer above uses the first. ", study$why_method
    ),
    table_block(list(
      Method = names, "Lower end" = column(rows$lower), "Upper end" = column(rows$upper),
      "Standard error" = column(replace(rows$se, rows$method == "profile", NA)),
      "Mean of draws less estimate" = column(rows$bias)
    )),
    bullets(paste0(names, ": ", method_meanings[rows$method])),
    paragraph(why_methods_differ(rows, names))
  )
}

why_methods_differ <- function(rows, names) {
  widths <- rows$upper - rows$lower
  ends <- c(diff(range(rows$lower)), diff(range(rows$upper)))
  if (!isTRUE(max(ends) > 0.15 * widths[[1L]])) {
    return("Here the methods agree closely, so the choice among them hardly matters.")
  }
  skew <- (rows$upper[[1L]] - rows$estimate[[1L]]) / (rows$estimate[[1L]] - rows$lower[[1L]])
  bias <- (rows$bias / rows$se)[rows$method == "bootstrap"]
  causes <- c(
    if (isTRUE(skew > 1.3)) {
      "The true figure can lie much further above the estimate than below it."
    },
    if (isTRUE(abs(bias) > 0.2)) {
      paste(
        "The bootstrap shows that estimates from data of this size tend to be too",
        if (bias < 0) "low." else "high."
      )
    },
    if (rows$method[[which.max(widths)]] == "posterior") {
      "The posterior also allows for the error in the estimated variances."
    }
  )
  paste(c(
    paste0(
      "Here the ends differ. The widest interval (", lower_case(names[[which.max(widths)]]),
      ") is ",
      rounded_text(max(widths) / min(widths), 2L), " times as wide as the narrowest (",
      lower_case(names[[which.min(widths)]]), ")."
    ), causes, "With more data they would come together."
  ), collapse = " ")
}

methods_plot <- function(risks, study) {
  rows <- method_rows(risks)
  rows$name <- factor(method_names[rows$method], rev(method_names[rows$method]))
  ggplot2::ggplot(rows, ggplot2::aes(y = .data$name)) +
    ggplot2::geom_vline(
      xintercept = rows$estimate[[1L]], colour = palette[["orange"]], linetype = "dashed"
    ) +
    ggplot2::geom_linerange(
      ggplot2::aes(xmin = .data$lower, xmax = .data$upper),
      colour = palette[["blue"]], linewidth = 2, na.rm = TRUE
    ) +
    ggplot2::scale_x_continuous(labels = amount_labels) +
    ggplot2::labs(x = study$axis, y = NULL, caption = "Bars: 95% intervals. Dashed: estimate.") +
    plot_theme()
}

capital_section <- function(capital, study, asked) {
  if (is.null(capital$calibrated)) {
    return(new_section(paragraph("No capital could be calibrated. ", capital$obstacle)))
  }
  row <- as.data.frame(capital$calibrated)
  chance <- function(x) if (isTRUE(x >= 0)) format_percent(x, 2L) else "not measured"
  new_section(
    paragraph(
      "A capital at the level of ", format_percent(asked$level, 6L), " should be exceeded with ",
      "probability ", format_percent(1 - asked$level),
      ". One that takes the estimates as the truth ",
      "is usually exceeded more often, because they are not. The calibrated capital aims to ",
      "hold at its level, on average over histories like this one."
    ),
    table_block(list(
      Capital = c("Taking the estimates as the truth", "Calibrated"),
      Amount = study$write(c(row$plugin, row$estimate)),
      "Probability that it is exceeded" = c(chance(capital$failure), chance(row$attained))
    )),
    paragraph(
      "The probabilities come from histories simulated from the fit. Method of calibration: ",
      lower_case(capital_estimators[[attr(capital$calibrated, "estimator")]]), ".",
      if (isTRUE(row$mc_se > 0)) {
        paste0(
          " Another seed would move the calibrated capital by about ",
          study$write(signif(row$mc_se, 1L)), "."
        )
      }
    )
  )
}

record_section <- function(input, study, asked) {
  file <- input[["file"]]
  engine <- engine_info()
  facts <- c(
    File = file$name, "Size in bytes" = if (!is.null(file)) format_count(file$bytes),
    "MD5 checksum" = file$md5, file$settings, estrisk = format(utils::packageVersion("estrisk")),
    R = format(getRversion()), Platform = R.version$platform, "Instruction set" = engine$simd
  )
  new_section(
    paragraph("This call gives the same figures again. It states each choice that was made."),
    code_lines(call_lines(repeating_arguments(input, study, asked))),
    table_block(list(Item = names(facts), Value = unname(facts)), left = 1:2)
  )
}

repeating_arguments <- function(input, study, asked) {
  file <- input[["file"]]
  unit <- input[["unit"]]
  found <- c(
    list(path = file$name, kind = input$kind, value = input[["column"]]),
    if (!is.null(file) && isTRUE(unit %in% c(1, 100))) list(percent = unit == 100)
  )
  all <- c(file$arguments, found, study$settled, asked[c("level", "draws", "seed", "currency")])
  all <- all[!duplicated(names(all)) & lengths(all) > 0L]
  all[order(names(all) != "path")]
}

call_lines <- function(arguments) {
  values <- vapply(arguments, function(value) {
    if (inherits(value, "Date")) value <- format(value)
    paste(deparse(value, 500L, control = "niceNames"), collapse = " ")
  }, "")
  commas <- c(rep(",", length(values) - 1L), "")
  c("estimation_report(", paste0("  ", names(values), " = ", values, commas), ")")
}
