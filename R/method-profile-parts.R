# A figure of many values, in parts. Each end of a profile interval has parameters of its own, so a
# search that asked for all values at each of them would take the square of their number.

# Gives a prepared figure `part(values)`: the function `at` of those values alone, from a call with
# fewer levels or rows. It is NULL if that call does not give the same numbers as the whole.
with_parts <- function(prepared, fit, recipe, figure) {
  layout <- recipe[["layout"]]
  if (is.null(layout)) {
    return(prepared)
  }
  delayedAssign("probe", near_the_estimate(fit))
  delayedAssign("whole", prepared$at(probe))
  prepared$part <- function(values) {
    quietly({
      narrow <- narrow_arguments(layout, recipe$arguments, values)
      own <- prepare_curve(fit, figure, call_figure(figure, narrow$arguments), "", NULL)
      at <- some_columns(own$at, narrow$columns)
      found <- c(own$estimate[narrow$columns], at(probe))
      wanted <- c(prepared$estimate[values], whole[values])
      if (length(own$estimate) == narrow$count && is_near(found, wanted, 1e-10)) at
    })
  }
  prepared
}

# Two figures may agree at the estimate alone, as differences from it do.
near_the_estimate <- function(fit) {
  working <- working_of(fit)
  step <- 0.1 * c(search_factor(working, fit$nobs) %*% cos(seq_along(working$coef)))
  to_parameters(fit, within_bounds(fit, t(working$coef + step)))
}

some_columns <- function(at, columns) {
  list(at, columns)
  function(parameters) at(parameters)[, columns, drop = FALSE]
}

# Values that share each call. It pays only if a call costs much more than a parameter set in it.
values_in_part <- 8L

# A list of parts, each with its `values` and their `at`, or NULL if the figure is best left whole.
split_figure <- function(prepared) {
  count <- length(prepared$estimate)
  if (is.null(prepared[["part"]]) || count <= if (prepared$all_draws) values_in_part else 2L) {
    return(NULL)
  }
  parts <- in_groups(seq_len(count), if (prepared$all_draws) values_in_part else 1L)
  for (i in seq_along(parts)) {
    parts[[i]] <- list(values = parts[[i]], at = prepared$part(parts[[i]]))
    if (is.null(parts[[i]]$at)) {
      return(NULL)
    }
  }
  parts
}

in_groups <- function(x, size) unname(split(x, (seq_along(x) - 1L) %/% size))

# The function `at` of some values, by the shortest way.
values_at <- function(prepared, values) {
  if (length(prepared$estimate) > values_in_part && !is.null(prepared[["part"]])) {
    at <- prepared$part(values)
    if (!is.null(at)) {
      return(at)
    }
  }
  some_columns(prepared$at, values)
}
