# What kind of maximum the search for a fit in plain R has found.

peak_status <- function(height, found, free, call) {
  loose <- if (is.null(found$factor) && found$height < Inf) loose_parameters(height, found, free)
  runaway <- any(abs(found$point[free == "positive"]) > 300) && length(loose) == 0L
  if (found$height == Inf || runaway) {
    abort_input(
      c(
        "The likelihood of these data has no maximum: it rises without bound.",
        i = "Are there too few different values? Hold a parameter {.arg fixed}."
      ),
      "fit", call
    )
  }
  if (!is.null(found$factor)) {
    "regular"
  } else if (length(loose) > 0L) {
    paste0("boundary (", toString(loose), ")")
  } else if (isTRUE(found[["rising"]])) {
    "not converged"
  } else {
    "non-regular"
  }
}

# Those that can go a long way in some direction, with the others following, at no loss.
loose_parameters <- function(height, found, free) {
  point <- found$point
  reach <- ifelse(free == "real", pmax(abs(point), 1e-8) / 2, 2)
  best_with <- function(j, value) {
    rest <- function(others) height(append(others, value, j - 1L))
    if (length(point) == 1L) {
      return(rest(numeric()))
    }
    climb_in_rounds(rest, point[-j], widest_steps(free[-j]))$height
  }
  names(free)[vapply(seq_along(point), function(j) {
    any(vapply(point[[j]] + c(-1, 1) * reach[[j]], best_with, 1, j = j) > found$height - 1e-4)
  }, NA)]
}

warn_of_status <- function(fit) {
  switch(sub(" \\(.*", "", fit$status),
    boundary = warn(c(
      "The fit's status is {fit$status}: the likelihood has no peak there, so there are no standard
      errors.",
      i = "It is flat, or rises towards an end of a range. Hold one of those parameters
      {.arg fixed}, or try another {.arg start}."
    ), "boundary"),
    "non-regular" = warn(c(
      "The likelihood is highest at a corner or on the boundary of what is possible, so there are no
      standard errors.",
      i = "Profile and bootstrap intervals are only a rough guide."
    ), "boundary"),
    "not converged" = warn(c(
      "The search stopped while the likelihood was still rising, so the fit is no maximum.",
      i = "Give the family a better {.arg start}, or hold a parameter {.arg fixed}."
    ), "convergence")
  )
}
