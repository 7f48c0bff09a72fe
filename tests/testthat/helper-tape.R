# Running formulas as tapes, and making random ones.

# The tape's value of `code` in each row of the named `columns`.
taped <- function(code, columns) {
  graph <- new_graph()
  nodes <- input_nodes(graph, names(columns), TRUE)
  formula <- rlang::new_formula(NULL, code, globalenv())
  map_tape(as_tape(graph, read_formula(graph, formula, nodes)), columns)
}

# The sum of `code` over the rows of `columns` at the named `point`, with its derivatives.
expanded <- function(code, point, columns) {
  graph <- new_graph(for_search = TRUE)
  parameters <- input_nodes(graph, names(point), FALSE)
  nodes <- c(parameters, input_nodes(graph, names(columns), TRUE, length(point) + 1L))
  term <- read_formula(graph, rlang::new_formula(NULL, code, globalenv()), nodes)
  tape <- as_tape(graph, expansion_nodes(graph, term, unlist(parameters)))
  values <- c(sum_tape_cpp(tape, t(point), columns, engine_settings()))
  hessian <- diag(0, length(point))
  hessian[upper.tri(hessian, diag = TRUE)] <- values[-seq_len(1L + length(point))]
  hessian[lower.tri(hessian)] <- t(hessian)[lower.tri(hessian)]
  list(value = values[[1L]], gradient = values[1L + seq_along(point)], hessian = hessian)
}

# Random code in `leaves`. `forms` are calls whose arguments A, B and C are filled in.
random_code <- function(depth, forms, leaves) {
  if (depth == 0L || stats::runif(1L) < 0.1) {
    return(sample(leaves, 1L)[[1L]])
  }
  form <- sample(forms, 1L)[[1L]]
  slots <- rlang::set_names(intersect(c("A", "B", "C"), all.vars(form)))
  do.call(substitute, list(form, lapply(slots, function(slot) {
    random_code(depth - 1L, forms, leaves)
  })))
}

# Which values differ by more than `tolerance` times the larger of their size and `floor`.
differing <- function(ours, theirs, tolerance, floor = 0) {
  close <- ours == theirs |
    (is.finite(theirs) & abs(ours - theirs) <= tolerance * pmax(abs(theirs), floor))
  which(!ifelse(is.na(ours) | is.na(theirs), is.na(ours) & is.na(theirs), close))
}
