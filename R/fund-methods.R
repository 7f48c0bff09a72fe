# A fund's simulation, print and plot.

#' @export
simulate.estrisk_fund <- function(object, nsim = 1, seed = NULL, years = 30, ...) {
  check_no_dots(...)
  check_count(nsim, 1L, max_result_size)
  check_count(years, 1L, max_history_years)
  check_result_size(years, nsim)
  seed <- resolve_seed(seed)
  structure(draw_fund_returns(object, years, nsim, seed), seed = seed)
}

describe_fund <- function(model) {
  classes <- model$classes
  weights <- model$weights
  source <- names(model$parts)[classes$part]
  c(
    if (nrow(weights) == 1L) {
      paste("Weights:", toString(paste(classes$name, format_percent(weights[1L, ]))))
    } else {
      paste(format_count(nrow(weights)), "allocations to", toString(classes$name))
    },
    sprintf(
      "%s: like %s, with an excess of %s and a scale of %g",
      classes$name, source, format_percent(classes$excess), classes$scale
    )[source != classes$name],
    if (sum(model$correlation != 0) > nrow(classes)) "The classes are correlated."
  )
}

# Such as "84 yearly returns of stocks and bonds, and 30 of property".
describe_fund_data <- function(fit) {
  years <- vapply(fit$data$fits, function(part) format_count(part$nobs), "")
  groups <- vapply(split(names(years), factor(years, unique(years))), function(labels) {
    last <- length(labels)
    paste(c(if (last > 1L) toString(labels[-last]), labels[[last]]), collapse = " and ")
  }, "")
  unit <- c("yearly returns of", rep("of", length(groups) - 1L))
  paste(names(groups), unit, groups, collapse = ", and ")
}

#' @export
print.estrisk_fund <- function(x, digits = 4L, ...) {
  print_wrapped(x$title)
  moments <- lapply(fund_moments(x), function(moment) format_number(moment[, 1L], digits))
  print_columns(c(list(" " = x$classes$name), moments))
  print_wrapped(describe_model(x))
  invisible(x)
}

#' @rawNamespace S3method(ggplot2::autoplot, estrisk_fund)
autoplot.estrisk_fund <- function(object, ...) {
  check_no_dots(...)
  moments <- lapply(fund_moments(object), function(moment) moment[, 1L])
  end <- function(p) {
    moments$mean + moments$sd * standard_asset_return(moments$skewness, stats::qnorm(p))
  }
  labels <- object$classes$name
  rows <- data.frame(
    class = factor(labels, rev(labels)), mean = moments$mean, lower = end(0.025), upper = end(0.975)
  )
  ggplot2::ggplot(rows, ggplot2::aes(.data$mean, .data$class)) +
    ggplot2::geom_pointrange(
      ggplot2::aes(xmin = .data$lower, xmax = .data$upper),
      colour = palette[["blue"]]
    ) +
    ggplot2::scale_x_continuous(labels = percent_labels) +
    ggplot2::labs(
      title = object$title, x = "Yearly return", y = NULL,
      caption = "Point: mean. Line: central 95% of the law."
    ) +
    plot_theme()
}
