# The conditions that go with the rules for awkward triangles on the help page of the fit.

check_development <- function(model, call) {
  cells <- model$triangle
  places <- latest_places(cells, model$ages)
  open <- model$ages < ncol(cells)
  negative <- places[open & model$latest < 0]
  if (length(negative) > 0L) {
    abort_input(c(
      "The latest amount at {describe_cells(cells, negative)} is negative, so it cannot develop.",
      i = "Correct it, or remove that origin and reserve it by other means."
    ), c("fit", "triangle"), call)
  }
  steps <- model$steps
  if (all(steps$links == 0)) {
    abort_input(c(
      "No origin has two positive amounts in a row, so there is no link ratio.",
      i = "The first cell without one is at {describe_cells(cells, nrow(cells) + 1L)}."
    ), c("fit", "triangle"), call)
  }
  lacking <- which(steps$needed & !steps$known & !beyond_data(steps))
  if (length(lacking) > 0L) {
    step <- lacking[[1L]]
    waiting <- places[model$ages <= step & model$latest > 0]
    abort_input(c(
      "The amount at {describe_cells(cells, waiting)} has yet to take step
      {.val {step_labels(model)[step]}}, which has too few link ratios for a variance.",
      i = "A link ratio needs two positive amounts in a row. Remove that origin, or merge periods."
    ), c("fit", "triangle"), call)
  }
}

# The steps after the last link ratio.
beyond_data <- function(steps) seq_along(steps$links) > max(which(steps$links > 0))

warn_of_cells <- function(model) {
  cells <- model$triangle
  open <- model$ages < ncol(cells)
  skipped <- skipped_cells(cells, model$ages)
  gaps <- skipped[col(cells)[skipped] > max.col(!is.na(cells), "first")[row(cells)[skipped]]]
  if (length(gaps) > 0L) {
    warn(
      "The amount at {describe_cells(cells, gaps)} is missing, so its link ratios are left out.",
      "triangle"
    )
  }
  # An open origin's only cell has no link ratio to lose.
  excluded <- which(cells <= 0 & model$ages > 1L)
  if (length(excluded) > 0L) {
    warn(
      "The amount at {describe_cells(cells, excluded)} is not positive, so its link ratios are left
      out.", "triangle"
    )
  }
  empty <- latest_places(cells, model$ages)[open & model$latest == 0]
  if (length(empty) > 0L) {
    warn(c(
      "The latest amount at {describe_cells(cells, empty)} is 0, so its reserve is 0.",
      i = "If claims are still to come, reserve that origin by other means."
    ), "triangle")
  }
  if (!any(open)) {
    warn(c(
      "Every origin has reached the last development period, so the reserve is 0.",
      i = "Future cells must be {.code NA}. To go back to an earlier date, set {.arg valuation}."
    ), "triangle")
  }
}

warn_of_calendar <- function(model) {
  calendar <- model$calendar
  cells <- model$triangle
  remedy <- c(i = "If that is wrong, set {.arg development_period}.")
  unlike_years <- calendar$assumed && calendar$development == 12 &&
    (ncol(cells) > 35L || all(grepl("\\d\\D+\\d", rownames(cells))))
  if (!is.null(calendar$conflict)) {
    warn(c("Development was taken to be in {period_name(calendar$development)}, as its labels say,
      but the triangle's shape suggests {period_name(calendar$conflict)}.", remedy), "guess")
  } else if (unlike_years) {
    warn(c("The {ncol(cells)} development periods were taken to be years.", remedy), "guess")
  } else if (calendar$development > 12) {
    warn(
      "The one-year figures cover the next period, of {calendar$development} months.", "triangle"
    )
  }
  behind <- which(calendar$dated & is.null(calendar$conflict) & model$ages < calendar$reached)
  if (length(behind) > 0L) {
    places <- latest_places(cells, model$ages)[behind]
    warn(c(
      "The amounts stop before the latest diagonal, at {describe_cells(cells, places)}.",
      i = "They are developed from there. If nothing was paid since, fill in the later cells."
    ), "triangle")
  }
}

warn_of_steps <- function(model) {
  steps <- model$steps
  beyond <- beyond_data(steps)
  usual <- seq_along(beyond) == sum(!beyond) & cumsum(steps$known) > 2L
  warn_of <- function(chosen, message, kind = c("variance", "triangle")) {
    if (any(chosen & steps$needed)) {
      labels <- step_labels(model)[chosen & steps$needed]
      warn(paste("{cli::qty(labels)}Step{?s} {.val {labels}}", message), kind)
    }
  }
  warn_of(
    beyond, "{?has/have} no link ratio, so development is taken to end before {?it/them}.",
    "triangle"
  )
  warn_of(!beyond & steps$sigma == 0, "{?has/have} no variance, and {?is/are} taken as certain.")
  warn_of(
    steps$links == 1 & steps$sigma > 0 & !usual,
    "{?has/have} one link ratio, so the variance is extrapolated from earlier steps."
  )
}

# For each step, the prior bound at which its Psi becomes infinite (Remark 12).
critical_bounds <- function(steps) ifelse(steps$sigma > 0, sqrt(steps$volume) / steps$sigma, Inf)

largest_finite_bound <- function(steps, taken) min(critical_bounds(steps)[taken], Inf)

warn_of_infinite_msep <- function(model) {
  steps <- model$steps
  infinite <- steps$needed & steps$psi == Inf
  if (!any(infinite)) {
    return(invisible())
  }
  # Rounded down, so that the bound shown can be used.
  usable <- function(taken) {
    bound <- largest_finite_bound(steps, taken)
    unit <- 10^(floor(log10(bound)) - 3)
    as_label(signif((ceiling(bound / unit) - 1) * unit, 4L))
  }
  next_year <- taken_next_year(model)
  one_year <- any(infinite & next_year)
  apart <- one_year && usable(next_year) != usable(steps$needed)
  horizon <- if (one_year) "Bayesian" else "Bayesian ultimate"
  warn(c(
    "The {horizon} msep is infinite, because sigma may be too large for the volume in
    {cli::qty(sum(infinite))}step{?s} {.val {step_labels(model)[infinite]}}.",
    i = "It is finite for a {.arg prior_bound} up to {usable(steps$needed)}.",
    i = if (apart) "The one-year msep is finite up to {usable(next_year)}."
  ), "infinite")
}

# The errors and the capital come from the triangle, in a way that a covariance cannot replace.
warn_of_supplied <- function(fit) {
  if (inherits(fit, "estrisk_supplied")) {
    warn(c(
      "This figure uses the triangle's own variances, not the covariance given to {.fn as_fit}.",
      i = "Only {.fn estimation_risk} uses that covariance."
    ), "method")
  }
}
