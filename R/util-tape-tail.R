# The log of one minus a cdf, found from the form of its formula so that no digit is lost.

# NULL if the node is of no known form.
log_complement_node <- function(graph, id) {
  from <- graph$operands[[id]]
  mirrored <- function(name) node(graph, name, node(graph, "negate", from))
  switch(graph$operation[[id]],
    constant = constant_node(graph, suppressWarnings(log1p(-graph$number[[id]]))),
    pnorm = mirrored("log_pnorm"),
    plogis = mirrored("log_plogis"),
    subtract = if (from[[1L]] == one_node) log_node(graph, from[[2L]]),
    negate = operand_of(graph, from, "expm1"),
    exp = read_code(graph, quote(.log1m_exp(a)), list2env(list(a = from))),
    choose = {
      branches <- c(log_complement_node(graph, from[[2L]]), log_complement_node(graph, from[[3L]]))
      if (length(branches) == 2L) node(graph, "choose", from[[1L]], branches)
    }
  )
}

# An exponential or a power would underflow long before its logarithm does.
log_node <- function(graph, id) {
  from <- graph$operands[[id]]
  switch(graph$operation[[id]],
    exp = from,
    power = node(graph, "multiply", from[[2L]], from[[3L]]),
    node(graph, "log", id)
  )
}

# The tape of the log survival function, with the inputs of the cdf's.
survival_tape <- function(formula, parameters) {
  formula_tape(formula, parameters, "x", log_complement_node)
}
