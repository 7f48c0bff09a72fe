# A formula as a graph of simple operations, in which equal parts are one node.
#
# A node is a number: its place in the graph. Operations have up to three operands, which are
# earlier nodes. Most are named as in R. The others are:
# * sum(a) and dot(a, b): the sums of a and of gate(a, b) over the rows of the data;
# * gate(a, b): a * b, but 0 if either is 0, even where the other is not finite;
# * power(a, b, log(a)): a^b;
# * log_rise(a, b): lgamma(a + b) - lgamma(a);
# * choose(a, b, c): ifelse(a, b, c).
#
# A graph that is `for_search` may be rearranged in ways that change only its rounding.

zero_node <- 1L
one_node <- 2L

new_graph <- function(for_search = FALSE) {
  operation <- character()
  operands <- list()
  number <- numeric()
  # Whether each node has a value for each row, depends on the parameters, and cannot be negative.
  by_row <- moves <- positive <- logical()
  known <- new.env(parent = emptyenv())
  append <- function(name, from, value, flags) {
    id <- length(operation) + 1L
    operation[[id]] <<- name
    operands[[id]] <<- from
    number[[id]] <<- value
    by_row[[id]] <<- flags[[1L]]
    moves[[id]] <<- flags[[2L]]
    positive[[id]] <<- flags[[3L]]
    id
  }
  graph <- environment()
  constant_node(graph, 0)
  constant_node(graph, 1)
  graph
}

constant_node <- function(graph, value) {
  value <- as.double(value)
  key <- sprintf("%a", value)
  graph$known[[key]] %||%
    assign(key, graph$append("constant", integer(), value, c(FALSE, FALSE, isTRUE(value > 0))),
      graph$known)
}

# Input number `index` of the tape: a column of the data, or else a parameter.
input_node <- function(graph, index, column) {
  graph$append("input", integer(), index - 1, c(column, !column, FALSE))
}

is_constant_node <- function(graph, id) graph$operation[[id]] == "constant"

node <- function(graph, name, ...) {
  from <- c(...)
  if (name %in% c("add", "multiply", "gate", "dot") && from[[1L]] > from[[2L]]) from <- from[2:1]
  key <- paste(c(name, from), collapse = " ")
  graph$known[[key]] %||% assign(key, new_node(graph, name, from), graph$known)
}

new_node <- function(graph, name, from) {
  fold <- constant_folds[[name]]
  if (!is.null(fold) && all(graph$operation[from] == "constant")) {
    return(constant_node(graph, suppressWarnings(do.call(fold, as.list(graph$number[from])))))
  }
  simpler <- if (name %in% names(exact_rules)) exact_rules[[name]](graph, from)
  if (is.null(simpler) && graph$for_search && name %in% names(search_rules)) {
    simpler <- search_rules[[name]](graph, from)
  }
  simpler %||% graph$append(name, from, 0, c(
    any(graph$by_row[from]) && !name %in% c("sum", "dot"), any(graph$moves[from]),
    is_positive_node(graph, name, from)
  ))
}

is_positive_node <- function(graph, name, from) {
  name %in% c("exp", "plogis") ||
    (name %in% c("add", "multiply", "divide", "sqrt") && all(graph$positive[from])) ||
    (name == "power" && graph$positive[[from[[1L]]]])
}

constant_folds <- list(
  add = `+`, subtract = `-`, multiply = `*`, divide = `/`, negate = `-`, log = log, exp = exp,
  less = `<`, less_equal = `<=`, equal = `==`,
  gate = function(a, b) if (isTRUE(a == 0 || b == 0)) 0 else a * b
)

# The operand of a node of this operation, or NULL if the node is of another.
operand_of <- function(graph, id, name) if (graph$operation[[id]] == name) graph$operands[[id]]

# Each rule takes the operands, and gives a simpler node or NULL. Of two operands that may be
# swapped, the earlier comes first, so that 0 and 1 do.
exact_rules <- list(
  add = function(graph, from) if (from[[1L]] == zero_node) from[[2L]],
  subtract = function(graph, from) if (from[[2L]] == zero_node) from[[1L]],
  multiply = function(graph, from) if (from[[1L]] == one_node) from[[2L]],
  divide = function(graph, from) if (from[[2L]] == one_node) from[[1L]],
  negate = function(graph, from) operand_of(graph, from, "negate"),
  gate = function(graph, from) {
    if (from[[1L]] == zero_node) zero_node else if (from[[1L]] == one_node) from[[2L]]
  },
  choose = function(graph, from) {
    test <- if (is_constant_node(graph, from[[1L]])) graph$number[[from[[1L]]]]
    if (length(test) > 0L && !is.na(test)) from[[if (test != 0) 2L else 3L]]
  }
)

# These move work out of the loop over rows, or spare it a logarithm or a division.
search_rules <- list(
  divide = function(graph, from) {
    square <- operand_of(graph, from[[2L]], "multiply")
    if (from[[1L]] != one_node && graph$moves[[from[[2L]]]]) {
      node(graph, "multiply", from[[1L]], node(graph, "divide", one_node, from[[2L]]))
    } else if (from[[1L]] == one_node && length(unique(square)) == 1L) {
      node(graph, "multiply", rep(node(graph, "divide", one_node, square[[1L]]), 2L))
    }
  },
  log = function(graph, from) {
    inner <- graph$operands[[from]]
    apart <- any(graph$positive[inner] & !graph$by_row[inner]) && graph$moves[[from]]
    logs <- function() vapply(inner, function(id) node(graph, "log", id), 1L)
    switch(graph$operation[[from]],
      exp = inner,
      plogis = node(graph, "log_plogis", inner),
      multiply = if (apart) node(graph, "add", logs()),
      divide = if (apart) node(graph, "subtract", logs())
    )
  },
  log1p = function(graph, from) {
    chance <- operand_of(graph, from, "negate")
    odds <- if (!is.null(chance)) operand_of(graph, chance, "plogis")
    if (!is.null(odds)) node(graph, "log_plogis", node(graph, "negate", odds))
  },
  subtract = function(graph, from) if (from[[1L]] == zero_node) node(graph, "negate", from[[2L]])
)

# Small whole and half powers are products and roots.
power_node <- function(graph, base, exponent) {
  k <- if (is_constant_node(graph, exponent)) graph$number[[exponent]] else NaN
  if (k %in% 1:4) {
    Reduce(function(a, b) node(graph, "multiply", a, b), rep(base, k))
  } else if (graph$for_search && k %in% c(-(1:4), -0.5)) {
    node(graph, "divide", one_node, power_node(graph, base, constant_node(graph, -k)))
  } else if (graph$for_search && k %in% 0.5) {
    node(graph, "sqrt", base)
  } else {
    node(graph, "power", base, exponent, node(graph, "log", base))
  }
}

# Flags the nodes that these outputs need.
needed_nodes <- function(graph, outputs) {
  needed <- seq_along(graph$operation) %in% c(zero_node, outputs)
  operands <- graph$operands
  for (id in rev(seq_len(max(outputs)))) {
    if (needed[[id]]) needed[operands[[id]]] <- TRUE
  }
  needed
}

# What src/numerics/tape.h takes: a row for each node, of its operation, operands and number.
as_tape <- function(graph, outputs) {
  force(outputs)
  needed <- needed_nodes(graph, outputs)
  places <- cumsum(needed) - 1
  operands <- vapply(
    graph$operands[needed], function(from) c(places[from], 0, 0, 0)[1:3], c(0, 0, 0)
  )
  codes <- code_of("Operation", graph$operation[needed])
  list(nodes = cbind(codes, t(operands), graph$number[needed]), outputs = places[outputs])
}
