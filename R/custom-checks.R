# Tests of a family in plain R against the data that it is fitted to.

check_column_names <- function(record, rows, call) {
  variables <- if (is.data.frame(rows)) names(rows) else c("x", colnames(rows))
  shared <- intersect(names(record$parameters), variables)
  if (inherits(record$log_density, "formula") && length(shared) > 0L) {
    abort_family(
      "In the formula of {.arg log_density}, {.field {shared}} could be a parameter or the data.
      Rename one.", call
    )
  }
  if (inherits(record$log_density, "formula")) {
    check_tests_of_ifelse(record$log_density[[2L]], names(record$parameters), variables, call)
    used <- all.vars(record$log_density)
    absent <- setdiff(intersect(used, "x"), c(variables, names(record$parameters)))
    if (length(absent) > 0L && !identical(length(only_column(rows)), 1L)) {
      abort_family(c(
        "The formula of {.arg log_density} uses {.field x}, which is no column of {.arg data}.",
        i = "Its columns are {.field {variables}}."
      ), call)
    }
  }
}

# ifelse() gives as many values as its test has, so a test of the parameters keeps one row alone.
check_tests_of_ifelse <- function(code, parameters, variables, call) {
  if (!is.call(code) || !"ifelse" %in% all.names(code)) {
    return(invisible())
  }
  if (rlang::is_call(code, "ifelse", 3L)) {
    tested <- all.vars(match.call(ifelse, code)$test)
    if (all(tested %in% parameters) && any(all.vars(code) %in% c("x", variables))) {
      abort_family(c(
        "In {.arg log_density}, an {.fn ifelse} tests no data, so it would give one row alone.",
        i = "For a test of the parameters, write {.code if (test) yes else no}."
      ), call)
    }
  }
  lapply(as.list(code)[-1L], check_tests_of_ifelse, parameters, variables, call)
}

# A density that is not on the log scale has a maximum too, but a wrong one.
warn_of_no_log <- function(log_density) {
  code <- if (is.function(log_density)) body(log_density) else log_density
  laws <- c(
    "beta", "binom", "cauchy", "chisq", "exp", "gamma", "geom", "lnorm", "logis", "nbinom", "norm",
    "pois", "t", "unif", "weibull"
  )
  called <- intersect(setdiff(all.names(code), all.vars(code)), paste0("d", laws))
  if (length(called) > 0L && !any(grepl("\\b(log|log1p|TRUE|T)\\b", deparse(code)))) {
    warn(c(
      "{.arg log_density} calls {.fn {called}} and takes no logarithm.",
      i = "Is {.code log = TRUE} missing?"
    ), "family")
  }
}

# The terms of the log-likelihood, or their sum.
density_terms <- function(record, par, rows, call) {
  terms <- try_part("log_density", part_function(record, "log_density")(par, rows), call)
  if (!(is.numeric(terms) || all(is.na(terms))) || !length(terms) %in% c(1L, NROW(rows))) {
    abort_family(c(
      "{.arg log_density} must give one number for each of the {NROW(rows)} row{?s} of the data, or
      their sum, but gave {describe_value(terms)}.",
      i = "If it has another number of terms, as for a time series, return their {.fn sum}."
    ), call)
  }
  as.double(terms)
}

# Missing values do no harm in a column that is not used, or if the log-density deals with them.
usable_rows <- function(record, par, rows, complete, call) {
  if (all(complete)) {
    return(TRUE)
  }
  if (inherits(record$log_density, "formula")) record$log_density <- without_sum(record$log_density)
  terms_at <- function(par) {
    tryCatch(density_terms(record, par, rows, call), estrisk_error = function(error) NA)
  }
  terms <- terms_at(par)
  # 1^NA and NA^0 are numbers, so a round start can hide a missing value.
  nearby <- terms_at(lapply(par, function(value) value * (1 + 1e-9) + 1e-12))
  usable <- complete |
    !(is.na(terms) | (is.na(nearby) & !anyNA(rep_len(nearby, NROW(rows))[complete])))
  if (!any(usable)) abort_input("Every row of {.arg data} has a missing value.", call = call)
  if (!all(usable)) {
    warn(c(
      "Left out {format_count(sum(!usable))} {cli::qty(sum(!usable))}row{?s} of {.arg data} with
      missing values: {describe_places(which(!usable), 'row')}.",
      i = if (length(terms) == 1L) "In a time series, the rows around a gap are now neighbours."
    ), "data")
  }
  usable
}

check_start <- function(model, data, call) {
  record <- law_record(model)
  par <- as.list(model$parameters[1L, ])
  rows <- shifted_rows(data$rows, model$shift)
  terms <- density_terms(record, par, rows, call)
  if (!identical(terms, density_terms(record, par, rows, call))) {
    abort_family("{.arg log_density} gave two answers for the same parameters and data.", call)
  }
  wrong <- which(!is.finite(terms))
  total <- try_part("cdf or quantile", natural_likelihood(model, data$rows)(par), call)
  if (!is.finite(total)) {
    abort_family(c(
      "{.arg log_density} is {total} at the {.arg start}, {describe_parameters(par)}.",
      x = if (length(terms) > 1L && length(wrong) > 0L) {
        "It is not finite in {describe_places(wrong, 'row')} of the data."
      },
      i = "Give the family a {.arg start} at which the data are possible."
    ), call)
  }
  if (NROW(rows) < length(free_parameters(model))) {
    abort_input(
      "{length(free_parameters(model))} parameters need at least as many rows of data, not
      {NROW(rows)}.", "fit", call
    )
  }
  if (!is.null(record$log_prior)) check_prior(record, par, call)
}

check_prior <- function(record, par, call) {
  value <- try_part("log_prior", part_function(record, "log_prior")(par), call)
  if (!is.numeric(value) || anyNA(value) || !length(value) %in% c(1L, length(par))) {
    abort_family(
      "{.arg log_prior} must give one number, but gave {describe_value(value)}.",
      call
    )
  }
}

only_column <- function(rows) if (is.data.frame(rows) && ncol(rows) == 1L) names(rows)

# Enough of a description to find the probability of being recorded during the search.
assumed_law <- function(record, start, data) {
  values <- data$values %||% c(0, 1)
  plain <- list(
    anchor = c(stats::median(values), max(stats::sd(values), 1e-300, na.rm = TRUE)),
    discrete = FALSE, column = only_column(data$rows)
  )
  law <- list(parameters = t(start), plain = c(plain, list(family = record)))
  c(plain, density = if (is.null(data$values)) "none" else density_form(law, plain$anchor[c(1, 1)]))
}

# A truncated fit may end so far out that the body of its law rounds to 0. The family is then
# examined at its `start`.
examine_fitted_law <- function(model, data, start, call) {
  values <- if (!is.null(data$values)) data$values - model$shift
  examine_at <- function(par) {
    examine_law(law_record(model), par, values, only_column(data$rows), !is.null(values), call)
  }
  estimate <- stats::setNames(c(model$parameters), colnames(model$parameters))
  threshold <- model[["truncation"]] %||% -Inf
  cdf <- part_function(law_record(model), "cdf")
  far <- threshold > -Inf && !is.null(cdf) &&
    isTRUE(1 - try_part("cdf", cdf(threshold, as.list(estimate)), call) < 1e-12)
  plain <- examine_at(if (far) start else estimate)
  if (far) plain$anchor <- model$plain$anchor
  if (plain$discrete && isTRUE(model[["truncation"]] > 0)) {
    abort_input(c(
      "A law of whole numbers cannot be truncated at a {.arg threshold}.",
      i = "Write the truncation into the family, and use {.fn fit_model}."
    ), call = call)
  }
  plain
}

# Returns the fit, with `foreign_simulator` if its simulator seems to draw from another law.
check_simulator <- function(fit, call) {
  if (is.null(law_record(fit)$simulate) || !is.null(fit[["approach"]])) {
    return(fit)
  }
  count <- min(200, max(12, 1e5 %/% (fit$nobs * length(fit$origin))))
  histories <- custom_samples(fit, 0, count, 1, call)
  if (identical(histories[[1L]], histories[[2L]]) && length(unique(histories)) == 1L) {
    abort_family(c(
      "{.arg simulate} gives the same data every time.",
      i = "It must draw new data, and must not call {.fn set.seed}."
    ), call)
  }
  par <- as.list(fit$parameters[1L, ])
  density_terms(law_record(fit), par, histories[[1L]], call)
  if (breaks_identities(fit, histories) || strays_from_cdf(fit, histories)) {
    fit$foreign_simulator <- TRUE
    warn_of_simulator(fit, "bootstrap")
  }
  fit
}

warn_of_simulator <- function(fit, method) {
  if (method == "bootstrap" && isTRUE(fit[["foreign_simulator"]])) {
    warn(c(
      "The family's {.arg simulate} does not draw from the law of its {.arg log_density}.",
      i = "Do both read the parameters in the same way? The bootstrap refits what {.arg simulate}
      draws."
    ), "family")
  }
}

# Bartlett's identities: if data come from the density, the slope of their log-likelihood has mean
# 0, and so has its square plus the curvature. Along the factor, their standard deviations are near
# 1 and sqrt(2).
breaks_identities <- function(fit, histories) {
  factor <- working_of(fit)$factor
  step <- 0.01
  moves <- if (is.null(factor)) matrix(0, length(fit$origin)) else step * cbind(0, factor, -factor)
  heights <- suppressWarnings(vapply(histories, function(rows) {
    custom_heights(fit, rows)(t(fit$origin + moves))
  }, numeric(ncol(moves))))
  heights <- matrix(heights, ncol(moves))
  if (is.null(factor) || mean(is.finite(heights[1L, ])) < 0.9) {
    return(mean(is.finite(heights[1L, ])) < 0.9)
  }
  rises <- t(heights[-1L, , drop = FALSE]) - heights[1L, ]
  rises <- rises[is.finite(rowSums(rises)), , drop = FALSE]
  up <- rises[, seq_len(ncol(factor)), drop = FALSE]
  down <- rises[, -seq_len(ncol(factor)), drop = FALSE]
  slopes <- (up - down) / (2 * step)
  is_off <- function(values, least) {
    any(abs(colMeans(values)) > 5 * pmax(apply(values, 2L, stats::sd), least) / sqrt(nrow(values)))
  }
  isTRUE(is_off(slopes, 1) || is_off(slopes^2 + (up + down) / step^2, 2))
}

# Kolmogorov and Smirnov's test of the pooled draws, at a level of 3e-8.
strays_from_cdf <- function(fit, histories) {
  if (!is_sample_of_law(fit)) {
    return(FALSE)
  }
  values <- unlist(lapply(histories, function(rows) custom_data(rows)$values))
  points <- stats::quantile(values, 1:99 / 100, names = FALSE, type = 1L, na.rm = TRUE)
  gaps <- stats::ecdf(values)(points) - cdf(as_model(fit), points)
  isTRUE(max(abs(gaps)) > 3 / sqrt(length(values)))
}
