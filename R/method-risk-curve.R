# The plot of a figure of many values: its estimate and band along an axis.

curve_plot <- function(risk, axes, along, relative, call = caller_env()) {
  axes[] <- lapply(axes, as_axis)
  along <- check_choice(along %||% main_axis(axes), names(axes), "along", call)
  rows <- cbind(risk$summary[c("estimate", "lower", "upper")], x = axes[[along]])
  if (relative) rows[1:3] <- (rows[1:3] - rows$estimate) / abs(rows$estimate)
  roles <- other_roles(axes[names(axes) != along], rows$x)
  rows$colour <- group_labels(axes[roles$colour])
  rows$panel <- group_labels(axes[roles$panel])
  rows <- rows[!is.na(rows$x) & !is.infinite(rows$x), ]
  rows <- rows[order(rows$panel, rows$colour, rows$x), ]
  alone <- stats::ave(seq_along(rows$x), rows$panel, rows$colour, FUN = length) == 1L
  joined <- !is.factor(rows$x) && !roles$scattered && !any(alone)
  mapping <- ggplot2::aes(
    .data$x, .data$estimate, ymin = .data$lower, ymax = .data$upper, colour = .data$colour
  )
  ggplot2::ggplot(rows, mapping) +
    (if (joined) line_layers(rows) else range_layers(rows)) +
    (if (length(roles$panel) > 0L) ggplot2::facet_wrap("panel")) +
    axis_scale(rows$x, along) +
    value_scale(rows, relative) +
    theme_estrisk() +
    ggplot2::guides(x = ggplot2::guide_axis(check.overlap = TRUE)) +
    (if (length(roles$colour) == 0L) ggplot2::theme(legend.position = "none")) +
    ggplot2::labs(
      title = paste("Estimation risk of", risk$name), subtitle = method_title(risk), x = along,
      y = paste0(risk$name, if (relative) " relative to its estimate"),
      caption = curve_caption(rows, joined, risk$conf)
    )
}

as_axis <- function(x) {
  if (inherits(x, c("Date", "POSIXct"))) {
    x
  } else if (is.factor(x)) {
    droplevels(x)
  } else if (is.character(x) || is.logical(x)) {
    factor(x, unique(x))
  } else {
    as.double(x)
  }
}

count_distinct <- function(x) length(unique(x))

# The axis with the most values, but one that can carry a line counts for more. None can if the
# factors already tell all values apart.
main_axis <- function(axes) {
  counts <- vapply(axes, count_distinct, 1L)
  factors <- vapply(axes, is.factor, NA)
  told <- any(factors) && anyDuplicated(axes[factors]) == 0L
  weights <- if (told) factors else 1 + 4 * (!factors & counts > 2L)
  names(axes)[[which.max(weights * (counts + 0.1 * names(axes) %in% axis_names))]]
}

# Which of the other axes give the `colour` and the `panel`. One that only follows `x`, as a price
# follows a maturity, needs neither. Any that are left make the values too `scattered` for a line.
other_roles <- function(others, x) {
  follows <- vapply(others, function(other) {
    steps <- diff(as.double(other)[order(x)])
    !is.factor(other) && count_distinct(paste(x, other)) == count_distinct(x) &&
      count_distinct(other) > count_distinct(x) / 2 && isTRUE(all(steps >= 0) || all(steps <= 0))
  }, NA)
  others <- others[!follows]
  counts <- sort(vapply(others, count_distinct, 1L))
  repeats <- vapply(others[names(counts)], is.factor, NA) | counts <= length(x) / 2
  groups <- names(counts)[repeats]
  colour <- utils::tail(groups[counts[groups] <= length(palette)], 1L)
  panel <- character()
  for (name in setdiff(groups, colour)) {
    if (nlevels(group_labels(others[c(panel, name)])) <= 30L) panel <- c(panel, name)
  }
  list(colour = colour, panel = panel, scattered = length(c(colour, panel)) < length(others))
}

group_labels <- function(columns) {
  if (length(columns) == 0L) {
    return(factor("all"))
  }
  labels <- covariate_labels(columns, names(columns))
  factor(labels, unique(labels[do.call(order, unname(as.list(columns)))]))
}

# A band breaks where an end is missing, and runs to the edge of the plot where one is infinite.
line_layers <- function(rows) {
  missing <- is.na(rows$lower) | is.na(rows$upper)
  rows$stretch <- paste(rows$colour, cumsum(missing))
  known <- rows[is.finite(rows$estimate), ]
  list(
    ggplot2::geom_ribbon(
      ggplot2::aes(fill = .data$colour, group = .data$stretch), rows[!missing, ],
      colour = NA, alpha = 0.15
    ),
    ggplot2::geom_line(data = known, linewidth = 0.8),
    if (count_distinct(rows$x) <= 12L) ggplot2::geom_point(data = known, size = 1.5)
  )
}

range_layers <- function(rows) {
  side_by_side <- if (is.factor(rows$x)) ggplot2::position_dodge(0.5) else "identity"
  many <- nrow(rows) > 100L
  list(
    ggplot2::geom_linerange(position = side_by_side, alpha = if (many) 0.3 else 1, na.rm = TRUE),
    ggplot2::geom_point(position = side_by_side, size = if (many) 0.8 else 2)
  )
}

curve_caption <- function(rows, joined, conf) {
  ends <- c(rows$lower, rows$upper)
  paste0(
    if (joined) "Line: estimate. Band: " else "Point: estimate. Bar: ", format_percent(conf, 6L),
    " interval of each value.",
    if (any(is.infinite(ends))) "\nAn infinite end is drawn at the edge.",
    if (anyNA(ends)) "\nSome values have no interval."
  )
}

axis_scale <- function(x, name) {
  if (!is.numeric(x) || length(x) == 0L) {
    return(NULL)
  }
  if (name %in% c(level_names, "p") && all(x >= 0 & x <= 1)) {
    return(level_scale(x))
  }
  # Years take no comma.
  labels <- if (all(x >= 1000 & x < 3000)) function(x) format_plain(x) else amount_labels
  is_period <- all(name %in% c("period", "periods"), min(x) > 0, max(x) >= 2 * min(x))
  if (is_period || is_spread_by_ratios(x)) {
    ggplot2::scale_x_log10(labels = labels)
  } else {
    ggplot2::scale_x_continuous(labels = labels)
  }
}

# Whether the values span a wide ratio, and their middle is nearer the middle of a logarithmic axis.
is_spread_by_ratios <- function(x, ratio = 50) {
  off_centre <- function(x) abs(stats::median(x) - mean(range(x))) / diff(range(x))
  x <- unique(x)
  min(x) > 0 && max(x) >= ratio * min(x) && off_centre(log(x)) < off_centre(x)
}

# Far levels are set out by their log odds, so that 99%, 99.9% and 99.99% are evenly spaced.
level_scale <- function(x) {
  tails <- pmin(x, 1 - x)
  if (min(tails) == 0 || min(tails) > 0.0101 || max(tails) < 4 * min(tails)) {
    return(ggplot2::scale_x_continuous(labels = percent_labels))
  }
  marks <- c(outer(if (max(tails) / min(tails) < 200) c(5, 2, 1) else 1, 10^-(1:15)))
  # The argument was renamed in ggplot2 3.5.
  argument <- intersect(c("transform", "trans"), names(formals(ggplot2::scale_x_continuous)))[[1L]]
  do.call(ggplot2::scale_x_continuous, c(
    list(breaks = sort(unique(c(marks, 0.5, 1 - marks))), labels = function(x) {
      ifelse(is.na(x), NA, format_percent(x, 15L))
    }),
    stats::setNames(list("logit"), argument)
  ))
}

# Values that rise or fall by orders of magnitude need a logarithmic axis.
value_scale <- function(rows, relative) {
  known <- rows$estimate[is.finite(rows$estimate)]
  positive <- length(known) > 0L && all(c(known, rows$lower) > 0, na.rm = TRUE)
  top <- max(known, rows$upper[is.finite(rows$upper)], 0)
  if (!relative && positive && top >= 100 * min(known) && is_spread_by_ratios(known, 10)) {
    ggplot2::scale_y_log10(labels = amount_labels)
  } else {
    ggplot2::scale_y_continuous(labels = if (relative) percent_labels else amount_labels)
  }
}
