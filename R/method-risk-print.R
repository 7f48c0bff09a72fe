# The print of a result of estimation_risk().

method_title <- function(risk) {
  title <- switch(risk$method,
    delta = "Delta method",
    profile = "Profile likelihood",
    normal = paste0("Normal draws", if (risk$parametrisation != "working") {
      paste0(" (", risk$parametrisation, " parametrisation)")
    }),
    bootstrap = risk[["bootstrap_title"]] %||% "Parametric bootstrap",
    posterior = "Posterior"
  )
  if (is.null(risk$values)) {
    return(title)
  }
  supplied <- risk[["supplied"]] %||% "none"
  if (supplied != "none") {
    title <- if (risk$method == "posterior") "Posterior" else "Bootstrap"
  }
  if (risk$method == "bootstrap") {
    rule <- interval_titles[[risk[["interval"]] %||% "percentile"]]
    title <- paste0(title, ", ", rule, " interval")
  }
  origin <- switch(supplied, all = " as supplied", part = " with those supplied for its parts")
  paste0(
    title, ", ", format_count(nrow(risk$values)), " draws", origin,
    sprintf(", seed %.0f", risk[["seed"]])
  )
}

describe_supplied_draws <- function(risk) {
  if (risk$method == "posterior") {
    paste0(
      "The draws are taken as possible true values, with an effective size of ",
      format_count(risk$effective_size), ". For refits, give as_fit() kind = \"bootstrap\"."
    )
  } else {
    "The draws are taken as other estimates that the data could have given."
  }
}

#' Print the estimation risk of a figure
#'
#' Shows the estimate, its bias and standard error, and the interval. For a simulated method the
#' median, the first-order standard error, the Monte Carlo errors and the share of draws on a
#' boundary follow.
#'
#' @param x A result of [estimation_risk()].
#' @param digits The number of significant digits.
#' @param ... Ignored.
#' @return `x`, invisibly.
#' @examples
#' fit <- fit_vasicek(fed_yields$m3[1:320])
#' print(estimation_risk(fit, bond_price, c(5, 10), seed = 1), digits = 3)
#' @export
print.estrisk_risk <- function(x, digits = 4L, ...) {
  print_wrapped(c(
    paste("Estimation risk of", x$name), paste(x$fit_title, "fitted to", x$fit_data),
    method_title(x), ""
  ))
  table <- x$summary
  probabilities <- interval_probabilities(x$conf)
  ends <- stats::setNames(table[c("lower", "upper")], format_percent(probabilities, 6L))
  if (is.null(x$values)) {
    columns <- c(table[c("estimate", "se")], ends)
    if (x$method == "profile") names(columns)[[2L]] <- "first-order se"
    print_columns(c(list(" " = table$figure), lapply(columns, format_number, digits)))
  } else {
    print_simulated_table(x, ends, probabilities, digits)
    print_wrapped(c("", risk_notes(x, digits)))
  }
  if (!is.null(x$figure_mc_se)) {
    errors <- list_some(format_number(x$figure_mc_se, 2L))
    print_wrapped(paste("Monte Carlo error of the figure itself:", errors))
  }
  invisible(x)
}

# Each value's row is followed by its Monte Carlo errors.
print_simulated_table <- function(risk, ends, probabilities, digits) {
  table <- risk$summary
  quantiles <- lapply(c(probabilities[[1L]], 0.5, probabilities[[2L]]), function(probability) {
    quantile_with_error(risk$values, probability, effective_share(risk))
  })
  if (has_adjusted_interval(risk)) {
    adjusted <- !table$figure %in% risk$unadjusted
    quantiles[c(1L, 3L)] <- Map(quantiles[c(1L, 3L)], ends, risk$interval_mc_se,
      f = function(quantile, end, mc_se) {
        list(estimate = end, mc_se = ifelse(adjusted, mc_se, quantile$mc_se))
      }
    )
  }
  column <- function(values, errors = NULL) {
    below <- if (is.null(errors)) "" else paste0("(", format_number(errors, 2L), ")")
    c(rbind(format_number(values, digits), below))
  }
  spread <- lapply(quantiles, function(quantile) column(quantile$estimate, quantile$mc_se))
  names(spread) <- c(names(ends)[[1L]], "median", names(ends)[[2L]])
  print_columns(c(
    list(
      " " = c(rbind(table$figure, "")), estimate = column(table$estimate),
      bias = column(table$bias, table$mc_se), se = column(table$se)
    ),
    # The median of the draws need not lie inside an adjusted interval.
    if (has_adjusted_interval(risk)) spread[c(2L, 1L, 3L)] else spread
  ))
}

risk_notes <- function(risk, digits) {
  boundary <- risk$boundary[risk$boundary > 0]
  shares <- paste(format_percent(boundary), names(boundary), collapse = "; ")
  c(
    "Monte Carlo errors are in brackets.",
    if (!is.null(risk[["prior"]])) paste0("Prior: ", risk$prior, "."),
    if (is.null(risk[["supplied"]])) describe_sampler(risk) else describe_supplied_draws(risk),
    paste("First-order se:", list_some(format_number(risk$first_order_se, digits))),
    paste("Draws on a boundary:", if (length(boundary) > 0L) shares else "none"),
    if (any(risk$undefined > 0)) {
      paste("Draws without a figure, left out above:", list_some(format_percent(risk$undefined)))
    },
    if (has_adjusted_interval(risk)) {
      "Bias, se and median describe the draws; the interval, the true figure."
    },
    if (length(risk[["unadjusted"]]) > 0L) {
      paste("Only a percentile interval exists for:", list_some(risk$unadjusted))
    },
    if (length(disagreeing(risk)) > 0L) {
      paste("Far from the first-order answer:", list_some(disagreeing(risk)))
    }
  )
}

# A curve may have thousands of values, which a note cannot list.
list_some <- function(x, most = 30L) {
  hidden <- length(x) - most
  more <- if (hidden > 0L) paste(" and", format_count(hidden), "more")
  paste0(toString(utils::head(x, most)), more)
}
