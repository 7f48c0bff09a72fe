# The result of simulation_study(): its table, print and plot.

new_study <- function(parts, plan) {
  fits <- rep_len(names(plan$estimators) %||% NA_character_, length(parts))
  tables <- Map(summarise_study, parts, fits)
  table <- do.call(rbind, unname(tables))
  estimates <- do.call(cbind, lapply(unname(parts), function(part) {
    part$rows[, rep(seq_along(part$labels), each = max(1L, length(part$ways))), drop = FALSE]
  }))
  ranked <- order(match(table$figure, table$figure), match(table$fit, table$fit), table$n)
  table <- `rownames<-`(table[ranked, c(names(table) != "fit" | !anyNA(fits))], NULL)
  intervals <- unlist(lapply(parts, function(part) part$ways[["bootstrap"]]$interval))
  structure(
    list(
      format = format_version, name = plan$name, summary = table,
      estimates = if (is.unsorted(ranked)) estimates[, ranked, drop = FALSE] else estimates,
      boundary = boundary_table(parts, fits, plan$runs), runs = plan$runs, conf = plan$conf,
      seed = plan$seed,
      truth_title = if (inherits(plan$truth, "estrisk_model")) plan$truth$title,
      interval = unique(unname(intervals)), reason = unlist(lapply(parts, `[[`, "reason"))[1L]
    ),
    class = "estrisk_study"
  )
}

# The Monte Carlo errors are those of Morris, White and Crowther (2019), table 6, with that of the
# RMSE from the mean squared error's by the delta method.
summarise_study <- function(part, fit) {
  size <- length(part$labels)
  ways <- max(1L, length(part$ways))
  true <- part$rows[, size + seq_len(size), drop = FALSE]
  errors <- part$rows[, seq_len(size), drop = FALSE] - true
  bias <- mean_with_error(errors)
  squared <- mean_with_error(errors^2)
  rmse <- sqrt(squared$mean)
  columns <- lapply(FUN = rep, each = ways, list(
    true = colMeans(true, na.rm = TRUE), bias = bias$mean, bias_se = bias$se, rmse = rmse,
    rmse_se = ifelse(rmse == 0, 0, squared$se / (2 * rmse)), coverage = NA_real_ + numeric(size),
    counted = bias$count
  ))
  if (length(part$ways) > 0L) {
    covered <- part$rows[, 2L * size + c(t(matrix(seq_len(size * ways), size))), drop = FALSE]
    columns[c("coverage", "counted")] <- mean_with_error(covered)[c("mean", "count")]
  }
  columns$coverage_se <- sqrt(columns$coverage * (1 - columns$coverage) / columns$counted)
  columns$failed <- nrow(true) - columns$counted
  columns$counted <- NULL
  list2DF(c(
    list(
      figure = rep(part$labels, each = ways), n = rep(part$n, size * ways),
      method = rep(names(part$ways) %||% "none", size)
    ),
    lapply(columns, unname),
    list(fit = rep(fit, size * ways))
  ))
}

# Of each column, without its missing values.
mean_with_error <- function(x) {
  count <- nrow(x) - if (anyNA(x)) colSums(is.na(x)) else numeric(ncol(x))
  spread <- vapply(seq_len(ncol(x)), function(j) stats::sd(x[, j], na.rm = anyNA(x)), 1)
  list(mean = colMeans(x, na.rm = TRUE), se = spread / sqrt(count), count = count)
}

boundary_table <- function(parts, fits, runs) {
  shares <- lapply(unname(parts), function(part) {
    part$boundary[nzchar(rlang::names2(part$boundary))]
  })
  table <- list2DF(list(
    n = rep(vapply(parts, `[[`, 1, "n", USE.NAMES = FALSE), lengths(shares)),
    boundary = as.character(names(unlist(shares))), share = as.double(unlist(shares)) / runs
  ))
  if (!anyNA(fits)) table$fit <- rep(fits, lengths(shares))
  table
}

warn_of_failures <- function(study) {
  most <- max(study$summary$failed)
  if (most > 0) {
    warn(c(
      "Up to {format_count(most)} of the {format_count(study$runs)} runs gave no estimate or no
      interval. The results describe the others.",
      i = if (!is.null(study$reason)) "One failure was: {study$reason}"
    ), "undefined")
  }
}

#' @export
as.data.frame.estrisk_study <- function(x, ...) x$summary

#' @export
tidy.estrisk_study <- function(x, ...) {
  check_no_dots(...)
  x$summary
}

#' @export
summary.estrisk_study <- function(object, ...) tidy(object, ...)

#' @export
as.matrix.estrisk_study <- function(x, ...) x$estimates

#' Print or plot a simulation study
#'
#' The print shows each result with its Monte Carlo error. The plot shows one result against the
#' sample size, with bars of two Monte Carlo errors on each side.
#'
#' @param object,x A result of [simulation_study()].
#' @param type `"coverage"`, `"bias"` or `"rmse"`. The default is the coverage if there are
#'   intervals, and otherwise the bias.
#' @param digits The number of significant digits.
#' @param ... For `plot()`, the arguments of `autoplot()`.
#' @return `autoplot()` gives a ggplot. `plot()` draws it and returns it invisibly.
#' @examples
#' truth <- loss_model("lognormal", meanlog = 0, sdlog = 1.5)
#' study <- simulation_study(truth, mean, n = c(25, 100, 400), method = "delta", seed = 1)
#' plot(study)
#' plot(study, type = "rmse")
#' @rawNamespace S3method(ggplot2::autoplot, estrisk_study)
autoplot.estrisk_study <- function(object, type = NULL, ...) {
  check_no_dots(...)
  table <- object$summary
  types <- c(if (any(table$method != "none")) "coverage", "bias", "rmse")
  type <- check_choice(type %||% types, types, "type")
  by_method <- type == "coverage"
  table <- if (by_method) table[table$method != "none", ] else table[!is_repeat(table), ]
  series <- do.call(paste, c(list(table[["fit"]]), if (by_method) list(table$method)))
  shown <- data.frame(
    figure = factor(table$figure, unique(table$figure)), n = table$n, y = table[[type]],
    reach = 2 * table[[paste0(type, "_se")]],
    series = if (length(series) > 0L) factor(trimws(series), unique(trimws(series))) else factor("")
  )
  hidden <- !is.finite(shown$y)
  shown$y[hidden] <- NA
  shown$lower <- pmax(shown$y - shown$reach, if (type == "bias") -Inf else 0)
  shown$upper <- pmin(shown$y + shown$reach, if (by_method) 1 else Inf)
  ggplot2::ggplot(shown, ggplot2::aes(.data$n, .data$y, colour = .data$series)) +
    ggplot2::geom_hline(
      yintercept = if (by_method) object$conf else 0, colour = palette[["grey"]],
      linetype = "dashed"
    ) +
    study_layers(shown) +
    ggplot2::scale_y_continuous(labels = if (by_method) percent_labels else amount_labels) +
    ggplot2::labs(
      title = paste("Simulation study of", object$name), subtitle = study_subtitle(object),
      x = "Sample size",
      caption = paste(
        "Bars: two Monte Carlo errors.",
        if (any(hidden)) "Infinite and missing results are left out."
      ),
      y = switch(type,
        coverage = paste("Coverage of the", format_percent(object$conf, 6L), "interval"),
        bias = "Bias",
        rmse = "Root mean squared error"
      )
    )
}

study_layers <- function(shown) {
  sizes <- unique(shown$n)
  count <- nlevels(shown$series)
  apart <- ggplot2::position_dodge(0.04 * max(diff(range(log10(sizes))), 0.1))
  list(
    if (length(sizes) > 1L) ggplot2::geom_line(position = apart, na.rm = TRUE),
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper),
      position = apart, na.rm = TRUE
    ),
    ggplot2::geom_point(position = apart, na.rm = TRUE),
    ggplot2::scale_x_log10(breaks = sizes, labels = amount_labels),
    if (count <= length(palette)) ggplot2::scale_colour_manual(values = unname(palette)),
    if (identical(levels(shown$series), "")) ggplot2::guides(colour = "none"),
    if (nlevels(shown$figure) > 1L) ggplot2::facet_wrap("figure", scales = "free_y"),
    plot_theme()
  )
}

#' @rdname autoplot.estrisk_study
#' @export
plot.estrisk_study <- function(x, ...) draw_plot(x, ...)

# The bias and the RMSE are the same for every method.
is_repeat <- function(table) duplicated(table[intersect(c("figure", "n", "fit"), names(table))])

study_subtitle <- function(study) {
  paste0(
    if (!is.null(study$truth_title)) paste0("Truth: ", study$truth_title, ". "),
    format_count(study$runs), " runs of each size, seed ", sprintf("%.0f", study$seed)
  )
}

#' @rdname autoplot.estrisk_study
#' @export
print.estrisk_study <- function(x, digits = 4L, ...) {
  table <- x$summary
  keys <- c(
    if (length(unique(table$figure)) > 1L) list(figure = table$figure),
    if (!is.null(table[["fit"]])) list(fit = table$fit), list(n = vapply(table$n, format_count, ""))
  )
  with_error <- function(value, error) paste0(value, " (", error, ")")
  amount <- function(name) {
    with_error(
      format_number(table[[name]], digits), format_number(table[[paste0(name, "_se")]], 2L)
    )
  }
  share <- function(p, se) with_error(sprintf("%.1f%%", 100 * p), sprintf("%.1f", 100 * se))
  failed <- table$failed / x$runs
  failed <- list(failed = ifelse(
    failed > 0, share(failed, sqrt(failed * (1 - failed) / x$runs)), "none"
  ))
  covered <- table$method != "none"
  left <- seq_len(length(keys) - 1L)
  print_wrapped(c(paste("Simulation study of", x$name), study_subtitle(x), ""))
  errors <- list(
    true = format_number(table$true, digits), bias = amount("bias"), rmse = amount("rmse")
  )
  print_columns(lapply(c(keys, errors, if (!all(covered)) failed), `[`, !is_repeat(table)), left)
  if (any(covered)) {
    print_wrapped(c("", paste("Coverage of the", format_percent(x$conf, 6L), "intervals"), ""))
    coverage <- list(method = table$method, coverage = share(table$coverage, table$coverage_se))
    print_columns(lapply(c(keys, coverage, failed), `[`, covered), c(left, length(keys) + 1L))
  }
  print_wrapped(c(
    "", "Monte Carlo errors are in brackets.",
    sprintf("The bootstrap's interval is the %s one.", interval_titles[x$interval])
  ))
  invisible(x)
}
