# Tests of a family's cdf and quantile against each other and against its density.

# The `plain` description of law-derived.R, at the parameter set `par`. `values` are the losses that
# were fitted, if there are any. Without `with_density`, the log-density needs more than the losses.
examine_law <- function(family, par, values, column, with_density, call) {
  anchor <- if (length(values) > 1L) c(stats::median(values), stats::sd(values)) else c(1, 1)
  plain <- list(
    family = family, anchor = c(anchor[[1L]], max(anchor[[2L]], 1e-9 * abs(anchor[[1L]]), 1e-300)),
    discrete = FALSE, density = "none", column = column,
    from_zero = sum(values == 0) > 1L && min(values) == 0
  )
  law <- list(parameters = t(par), plain = plain)
  points <- law_points(law, call)
  spread <- diff(points[c(3L, 5L)])
  law$plain$anchor <- c(points[[4L]], if (spread > 0) spread else max(diff(range(points)), 1))
  if (with_density) law$plain$density <- density_form(law, points)
  whole <- all(abs(points - round(points)) < 1e-6) && max(abs(points)) < 1e9
  law$plain <- match_density(law, points, whole, counts = all(values %% 1 == 0))
  check_inverse(law, call)
  law$plain[names(law$plain) != "family"]
}

checked_probabilities <- c(0.02, 0.1, 0.25, 0.5, 0.75, 0.9, 0.98)

# The quantiles at those probabilities, once each part has given what it should.
law_points <- function(law, call) {
  par <- as.list(law$parameters[1L, ])
  given <- function(part, at) {
    f <- part_function(law$plain$family, part)
    found <- if (!is.null(f)) try_part(part, f(at, par), call) else at
    if (!is.numeric(found) || length(found) != length(at)) {
      abort_family(
        "{.arg {part}} must give one number for each of {length(at)} values, but gave
        {describe_value(found)}.", call
      )
    }
    found
  }
  given("cdf", law$plain$anchor[[1L]] + 0 * checked_probabilities)
  given("quantile", checked_probabilities)
  bound <- bind_law(law)
  part <- if (bound$has_quantile) "quantile" else "cdf"
  points <- try_part(part, bound$quantile(checked_probabilities, 1L), call)
  if (!all(is.finite(points)) || is.unsorted(points)) {
    abort_family(c(
      if (bound$has_quantile) {
        "{.arg quantile} must be finite, and rise with the probability."
      } else {
        "{.arg cdf} must rise from 0 to 1, over negative {.field x} too."
      },
      x = "It does not at {describe_parameters(par)}."
    ), call)
  }
  if (!bound$has_quantile && any(abs(given("cdf", points) - 0.5) > 0.5 + 1e-9, na.rm = TRUE)) {
    abort_family("{.arg cdf} must give probabilities from 0 to 1.", call)
  }
  points
}

density_form <- function(law, points) {
  law$plain$density <- "by_term"
  found <- tryCatch(
    suppressWarnings(point_density(law$plain)(points, as.list(law$parameters[1L, ]))),
    error = function(error) NULL
  )
  c("by_sum", "by_term", "none")[[match(length(found), c(1L, length(points)), 3L)]]
}

# The description with the kind of law that the density fits, or without a density if it fits none.
match_density <- function(law, points, whole, counts) {
  law$plain$discrete <- whole && is_stepped(law, points)
  if (law$plain$density == "none") {
    return(law$plain)
  }
  as_kind <- function(discrete) `[[<-`(law, "plain", `[[<-`(law$plain, "discrete", discrete))
  kinds <- lapply(unique(c(law$plain$discrete, if (counts) TRUE)), as_kind)
  ratios <- lapply(kinds, function(own) {
    tryCatch(suppressWarnings(density_ratios(own, points)), error = function(error) NaN)
  })
  agreed <- Position(function(own) isTRUE(all(abs(own - 1) < 1e-4)), ratios)
  if (!is.na(agreed)) {
    return(kinds[[agreed]]$plain)
  }
  part <- if (is.null(law$plain$family$cdf)) "quantile" else "cdf"
  steady <- isTRUE(diff(range(ratios[[1L]])) < 1e-4 * ratios[[1L]][[1L]])
  warn(c(
    "The family's {.arg {part}} is not that of its {.arg log_density}.",
    x = if (steady) {
      "The density is {signif(ratios[[1L]][[1L]], 4)} times the right one. Is a constant missing?"
    },
    i = "Figures follow {.arg {part}}, and the fit {.arg log_density}. For losses that were recorded
    from a threshold up, give {.fn fit_severity} the family of all losses."
  ), "family")
  `[[<-`(law$plain, "density", "none")
}

is_stepped <- function(law, points) {
  bound <- bind_law(law)
  suppressWarnings(if (bound$has_quantile) {
    others <- bound$quantile((1:7) / sqrt(50.3), 1L)
    isTRUE(all(others == round(others)))
  } else {
    isTRUE(all(bound$cdf(round(points) + 0.5, 1L) == bound$cdf(round(points), 1L)))
  })
}

# Probabilities by the density, over those by the cdf.
density_ratios <- function(law, points) {
  bound <- bind_law(law)
  density <- function(x) exp(bound$log_density(x, 1L))
  if (bound$discrete) {
    points <- ceiling(points - 1e-6)
    return(density(points) / (bound$cdf(points, 1L) - bound$cdf(points - 1, 1L)))
  }
  points <- unique(points)
  masses <- mapply(function(lower, upper) {
    stats::integrate(density, lower, upper, rel.tol = 1e-7, stop.on.error = FALSE)$value
  }, points[-length(points)], points[-1L])
  masses / diff(bound$cdf(points, 1L))
}

check_inverse <- function(law, call) {
  bound <- bind_law(law)
  if (!bound$has_quantile || is.null(bound$raw_cdf)) {
    return(invisible())
  }
  p <- checked_probabilities
  x <- bound$quantile(p, 1L)
  before <- x - if (bound$discrete) 1 else 1e-9 * pmin(abs(x) + 1e-300, 1e3 * bound$anchor[[2L]])
  reached <- suppressWarnings(cbind(bound$cdf(before, 1L), bound$cdf(x, 1L)))
  wrong <- which(!(reached[, 1L] < p + 1e-4 & reached[, 2L] > p - 1e-4) %in% TRUE)
  if (length(wrong) > 0L) {
    i <- wrong[[which.min(abs(p[wrong] - 0.75))]]
    abort_family(c(
      "The family's {.arg cdf} and {.arg quantile} are not each other's inverse.",
      x = "At {describe_parameters(law$parameters[1L, ])}, the quantile at {p[[i]]} is
      {signif(x[[i]])}, where the cdf is {signif(reached[[i, 2L]], 4)}."
    ), call)
  }
}
