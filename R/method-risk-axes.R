# The axes along which a figure's values lie: the rows of a data frame, or the elements of a vector,
# among its arguments.
#
# A `layout` has one or two axes. Each names the positions of its `arguments`, which have a common
# `size`, and the `stride` of values between one element and the next. No figure declares its
# layout. It is guessed from the sizes, and tested by asking the figure for single values.

level_names <- c("level", "levels", "probs", "probability", "risk")

axis_names <- c(
  level_names, "period", "periods", "maturity", "horizon", "amount", "at", "limit", "threshold",
  "years", "age", "time"
)

call_figure <- function(figure, arguments) {
  list(figure, arguments)
  function(model) do.call(figure, c(list(model), arguments), quote = TRUE)
}

# NULL if `code` fails. It is for questions that the user did not ask of the figure.
quietly <- function(code) {
  tryCatch(suppressWarnings(suppressMessages(code)), error = function(error) NULL)
}

is_near <- function(found, wanted, tolerance) {
  length(found) == length(wanted) && all(are_near(found, wanted, tolerance))
}

# The `layout`, the `arguments` that it refers to, and the `axes`: a data frame with a row for each
# value. NULL if there is no axis. `given` is the figure before it got a seed.
find_axes <- function(fit, given, figure, arguments, estimate) {
  if (length(estimate) == 1L || is.null(quietly(arguments))) {
    return(NULL)
  }
  model <- as_model(fit)
  method <- quietly(dispatched_method(given, model)) %||% given
  labels <- quietly(argument_names(method, arguments)) %||% rlang::names2(arguments)
  defaults <- if (!is.primitive(method)) default_axes(method, labels)
  arguments <- c(arguments, defaults)
  labels <- c(labels, names(defaults))
  value_with <- function(arguments) {
    quietly(as.double(figure_numbers(call_figure(figure, arguments)(model))))
  }
  holds <- function(layout) {
    own <- layout[[1L]]$arguments
    plain <- length(layout) == 1L && all(labels[own] %in% c(axis_names, "newdata"))
    # Such a name says enough, even if each value depends on the earlier ones, as a sum does.
    plain || gives_single_values(layout, arguments, value_with, estimate)
  }
  layout <- Find(holds, possible_layouts(vapply(arguments, axis_size, 1), length(estimate)))
  if (!is.null(layout)) {
    moves <- function(i, x) !is_near(value_with(replace(arguments, i, list(x))), estimate, 1e-13)
    axes <- axis_table(layout, stats::setNames(arguments, labels), length(estimate), moves)
    list(layout = layout, arguments = arguments, axes = axes)
  }
}

dispatched_method <- function(figure, model) {
  generic <- utils::isS3stdGeneric(figure)
  if (isTRUE(generic)) {
    find <- function(class) utils::getS3method(names(generic), class, TRUE, topenv())
    Find(is.function, lapply(class(model), find))
  }
}

# The name under which the figure receives each argument.
argument_names <- function(figure, arguments) {
  places <- stats::setNames(as.list(seq_along(arguments)), names(arguments))
  matched <- unlist(as.list(match.call(figure, as.call(c(quote(figure), 0L, places))))[-1L])
  rlang::names2(matched)[match(seq_along(arguments), matched)]
}

# An axis may be left at its default, as in function(model, period = c(10, 100)).
default_axes <- function(figure, given) {
  open <- as.list(formals(figure))[setdiff(intersect(names(formals(figure)), axis_names), given)]
  values <- lapply(Filter(is.call, open), function(code) {
    if (!any(all.vars(code) %in% names(formals(figure)))) quietly(eval(code, environment(figure)))
  })
  Filter(function(value) is.numeric(value) && length(value) > 1L, values)
}

is_plain_column <- function(x) is.atomic(x) && length(dim(x)) < 2L && !is.complex(x) && !is.raw(x)

axis_size <- function(x) if (is.data.frame(x) || is_plain_column(x)) NROW(x) else 0

# Arguments of one size run together, or else one of them runs alone or stays apart.
possible_layouts <- function(sizes, count) {
  groups <- unique(unlist(recursive = FALSE, lapply(unique(sizes[sizes > 1]), function(size) {
    own <- unname(which(sizes == size))
    Filter(length, c(list(own), lapply(own, setdiff, x = own), as.list(own)))
  })))
  axis <- function(own, stride) list(arguments = own, size = sizes[[own[[1L]]]], stride = stride)
  layouts <- lapply(groups, function(own) list(axis(own, 1)))
  for (fast in groups) {
    for (slow in Filter(function(own) !any(own %in% fast), groups)) {
      layouts <- c(layouts, list(list(axis(fast, 1), axis(slow, sizes[[fast[[1L]]]]))))
    }
  }
  Filter(function(layout) prod(vapply(layout, `[[`, 1, "size")) == count, layouts)
}

places_on <- function(axis, values) (values - 1) %/% axis$stride %% axis$size + 1

# The `arguments` of the smallest call that gives these values, and their `columns` in its answer.
narrow_arguments <- function(layout, arguments, values) {
  columns <- 1
  count <- 1
  for (axis in layout) {
    places <- places_on(axis, values)
    kept <- unique(places)
    arguments[axis$arguments] <- lapply(arguments[axis$arguments], function(x) {
      if (is.data.frame(x)) x[kept, , drop = FALSE] else x[kept]
    })
    columns <- columns + count * (match(places, kept) - 1)
    count <- count * length(kept)
  }
  list(arguments = arguments, columns = columns, count = count)
}

gives_single_values <- function(layout, arguments, value_with, estimate) {
  for (value in unique(c(2L, length(estimate) - 1L, length(estimate)))) {
    alone <- value_with(narrow_arguments(layout, arguments, value)$arguments)
    if (!is_near(alone, estimate[[value]], 1e-6)) {
      return(FALSE)
    }
  }
  TRUE
}

# `moves(i, x)` says whether the figure changes when argument i becomes x.
axis_table <- function(layout, arguments, count, moves) {
  columns <- list()
  for (axis in layout) {
    for (i in axis$arguments) {
      own <- if (is.data.frame(arguments[[i]])) {
        telling_columns(arguments[[i]], function(x) moves(i, x))
      } else {
        arguments[i]
      }
      places <- places_on(axis, seq_len(count))
      columns <- c(columns, lapply(own, function(x) unname(x[places])))
    }
  }
  names(columns) <- make.unique(sub("^$", "argument", rlang::names2(columns)))
  list2DF(columns)
}

# A data frame may hold much that the figure ignores. Turning such a column round changes nothing.
telling_columns <- function(frame, moves) {
  places <- which(vapply(frame, function(x) is_plain_column(x) && length(unique(x)) > 1L, NA))
  if (length(frame) > 1L) {
    places <- Filter(function(j) {
      frame[[j]] <- frame[[j]][c(2:nrow(frame), 1L)]
      moves(frame)
    }, places)
  }
  if (length(places) == 0L) list(row = seq_len(nrow(frame))) else as.list(frame)[places]
}

# A figure that holds its own arguments may still name its values, as in "year 1990, period 10".
axes_of_labels <- function(labels) {
  pair <- "[[:alpha:]][[:alnum:]._]* -?[0-9][0-9.e+-]*"
  if (length(labels) == 1L || !all(grepl(sprintf("^%s(, %s)*$", pair, pair), labels))) {
    return(NULL)
  }
  words <- strsplit(labels, ",? ")
  if (length(unique(lapply(words, `[`, c(TRUE, FALSE)))) > 1L) {
    return(NULL)
  }
  words <- do.call(rbind, words)
  places <- seq(1L, ncol(words), by = 2L)
  columns <- lapply(places + 1L, function(j) suppressWarnings(as.double(words[, j])))
  names(columns) <- make.unique(words[1L, places])
  # These count things, and measure nothing.
  columns <- columns[!names(columns) %in% c("row", "life", "state", "book")]
  if (length(columns) > 0L && !anyNA(columns, recursive = TRUE)) list2DF(columns)
}

# The axes of a result that tell its values apart, or NULL.
risk_axes <- function(risk) {
  axes <- risk[["axes"]] %||% axes_of_labels(risk$summary$figure)
  varies <- vapply(axes, function(x) length(unique(x)) > 1L, NA)
  if (any(varies)) axes[varies]
}
