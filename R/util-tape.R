# Making tapes once, and running them. A tape is a formula that the C++ can run: see
# util-tape-graph.R. Tapes are never stored in a fit, so that their format is free to change.

kept_tapes <- new.env(parent = emptyenv())

# `tape` is evaluated unless `key` is among the latest. If the formula has no tape, the result is a
# list of the `obstacle`.
kept_tape <- function(key, tape) {
  latest <- kept_tapes[["latest"]]
  for (entry in latest) {
    if (identical(entry$key, key)) {
      return(entry$tape)
    }
  }
  tape <- tryCatch(tape, estrisk_obstacle = function(error) list(obstacle = error$what))
  kept_tapes$latest <- utils::head(c(list(list(key = key, tape = tape)), kept_tapes$latest), 32L)
  tape
}

is_tape <- function(tape) !is.null(tape[["nodes"]])

# The nodes of a tape's inputs from number `first` on, by name.
input_nodes <- function(graph, names, column, first = 1L) {
  nodes <- lapply(first - 1L + seq_along(names), input_node, graph = graph, column = column)
  stats::setNames(nodes, names)
}

# The terms of a formula that ends in their sum.
without_sum <- function(code) {
  if (rlang::is_call(code, c("~", "{", "(")) && length(code) > 1L) {
    code[[length(code)]] <- without_sum(code[[length(code)]])
  }
  if (rlang::is_call(code, "sum", 1L)) code[[2L]] else code
}

read_formula <- function(graph, formula, nodes) {
  home <- environment(formula) %||% globalenv()
  read_code(graph, formula[[2L]], list2env(nodes[!duplicated(names(nodes))]), home)
}

# The tape of a formula's value in each row. Its inputs are the parameters and then the variable.
# `finish(graph, node)` may turn that value into another, or into NULL if it cannot.
formula_tape <- function(formula, parameters, variable, finish = NULL) {
  kept_tape(list(formula, parameters, variable, finish), {
    graph <- new_graph()
    nodes <- c(
      input_nodes(graph, parameters, FALSE),
      input_nodes(graph, variable, TRUE, length(parameters) + 1L)
    )
    value <- read_formula(graph, formula, nodes)
    if (!is.null(finish)) value <- finish(graph, value) %||% obstacle("another form")
    as_tape(graph, value)
  })
}

map_tape <- function(tape, inputs) {
  if (any(lengths(inputs) == 0L)) {
    return(numeric())
  }
  map_tape_cpp(tape, lapply(inputs, as.double), max(lengths(inputs)), engine_settings())
}
