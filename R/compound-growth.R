# Two ways for a line of business to grow.

#' Two ways for a line of business to grow
#'
#' An asset grows by scaling its result. A book of insurance grows by having more claims, and so
#' diversifies. These functions set the derivatives in the two directions side by side.
#'
#' `compare_allocations()` allocates a risk measure of the sum of independent lines. The *axiomatic*
#' (Euler) share is the derivative as a line's losses are scaled, and these add up to the total. The
#' *economic* share is the derivative in the log of its mean count. These do not add up, and the
#' shortfall is reported, not rescaled away. It is negative for a line whose count moves the measure
#' more than its scale does, as for the value at risk of a Pareto tail with no mean.
#'
#' The standard deviation \eqn{s} of the sum is exact. A line with a mean count \eqn{m}, a contagion
#' \eqn{c} and payments \eqn{Y} has the share \deqn{(w m E Y^2 + c (m E Y)^2) / s,}
#' where \eqn{w} is 1 for the axiomatic share and 1/2 for the economic one.
#'
#' The other measures use the [grids of a compound loss][compound_figures], and each share is good
#' to 1e-4 of the total. A value at risk on an atom other than 0 has no derivative, and is refused.
#'
#' `compare_moments()` gives the derivatives in volume of the moments \eqn{E X^n} of one line.
#'
#' @param lines A list of results of [compound_model()], named or not: at most 100.
#' @param measure The risk measure.
#' @param level Its level, unless it is the standard deviation.
#' @return A data frame. `compare_allocations()` has `line`, `mean`, `axiomatic`, `economic` and
#'   their difference `shortfall`, and its last row is `"total"`. `compare_moments()` has `order`,
#'   `asset`, `insurance` and their difference `gap`.
#' @references Mildenhall, S. J. (2017). Actuarial geometry. *Risks* 5(2), 31, sections 4 and 6.5.
#'   \doi{10.3390/risks5020031}
#' @examples
#' lines <- list(
#'   motor = compound_model(100, loss_model("gamma", 1 / 4, 1 / 4), contagion = 0.02),
#'   liability = compound_model(200, loss_model("gamma", 1 / 9, 1 / 9), contagion = 0.01)
#' )
#' compare_allocations(lines)
#' compare_allocations(lines, "expected_shortfall", level = 0.99)
#' compare_moments(compound_model(2, loss_model("exponential", 1)), order = 1:4, volume = 3)
#' @export
compare_allocations <- function(lines, measure = c("sd", "value_at_risk", "expected_shortfall"),
                                level = 0.995) {
  labels <- check_lines(lines)
  measure <- check_choice(measure, c("sd", "value_at_risk", "expected_shortfall"))
  check_level(level, scalar = TRUE)
  laws <- unname(lapply(lines, compound_law))
  moments <- vapply(laws, claim_moments, numeric(2L), 1:2)
  values <- if (measure == "sd") {
    mixed <- vapply(laws, function(law) law$counts[[2L]], 1) * moments[1L, ]^2
    total <- if (all(is.finite(moments))) sqrt(sum(moments[2L, ] + mixed)) else Inf
    c(total, c(moments[2L, ] + mixed, moments[2L, ] / 2 + mixed) / max(total, 1e-300))
  } else {
    shortfall <- measure == "expected_shortfall"
    tail <- grid_tail(level)
    aggregate_allocation_cpp(lapply(laws, kernel_law), shortfall, tail, engine_settings())
  }
  if (identical(values[[1L]], Inf)) {
    abort_input("The total's {.val {measure}} is infinite, and cannot be allocated.", "undefined")
  }
  check_resolved(values, NULL)
  shares <- cbind(moments[1L, ], matrix(values[-1L], ncol = 2L))
  shares <- rbind(shares, colSums(shares))
  as_table(data.frame(
    line = c(labels, "total"), mean = shares[, 1L], axiomatic = shares[, 2L],
    economic = shares[, 3L], shortfall = shares[, 2L] - shares[, 3L]
  ))
}

# Returns the lines' names.
check_lines <- function(lines, call = caller_env()) {
  if (rlang::is_missing(lines) || !rlang::is_bare_list(lines) || length(lines) == 0L) {
    abort_input("{.arg lines} must be a list of results of {.fn compound_model}.", call = call)
  }
  check_limit(length(lines), 100L, "The number of lines", call)
  for (i in seq_along(lines)) check_compound(lines[[i]], sprintf("lines[[%d]]", i), call)
  part_labels(lines, "line", call)
}

#' @rdname compare_allocations
#' @param model A result of [compound_model()], for one unit of volume.
#' @param order Orders of moments, from 1 to 10.
#' @param volume The volume at which to differentiate. It multiplies the mean count.
#' @export
compare_moments <- function(model, order = 1:4, volume = 1) {
  check_compound(model)
  check_numbers(order)
  check_each(order, order %in% 1:10, "whole and from 1 to 10")
  check_positive(volume, scalar = TRUE)
  law <- compound_law(model)
  highest <- max(order)
  cumulants <- volume * c(claim_moments(law, seq_len(highest)))
  if (any(cumulants == Inf)) {
    abort_input("The total has no moment of order {match(Inf, cumulants)}.", "undefined")
  }
  # E X^n is the sum over k of E(C^k) B(n, k), where the Bell polynomial B grows as volume^k.
  terms <- bell_polynomials(cumulants) *
    rep(mixing_moments(model$mixing, law$counts[[2L]], highest), each = highest)
  k <- seq_len(highest)
  slope <- function(weights) (rowSums(terms * weights) / volume)[order]
  as_table(data.frame(
    order = c(order), asset = slope(row(terms)), insurance = slope(col(terms)),
    gap = slope(outer(k, k, "-"))
  ))
}

# B(n, k) of x, for n and k from 1 to its length.
bell_polynomials <- function(x) {
  bell <- matrix(0, length(x), length(x))
  bell[, 1L] <- x
  for (n in seq_along(x)[-1L]) {
    i <- seq_len(n - 1L)
    bell[n, -1L] <- (choose(n - 1L, i - 1L) * x[i]) %*% bell[n - i, -length(x), drop = FALSE]
  }
  bell
}

mixing_moments <- function(mixing, variance, highest) {
  vapply(seq_len(highest), function(k) {
    j <- seq_len(k) - 1L
    if (mixing == "gamma") {
      prod(1 + j * variance)
    } else {
      sum(choose(k - 1L + j, j) * choose(k - 1L, j) * factorial(j) * (variance / 2)^j)
    }
  }, 1)
}
