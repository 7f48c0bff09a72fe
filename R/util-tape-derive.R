# Sums over the rows of a graph, and their exact first and second derivatives.
#
# D() gives the derivative of each single operation. The chain rule is applied to the graph, since
# D() of a whole formula repeats its parts, and can grow exponentially with its depth.

# The derivatives of an operation in its operands a, b and c, whose result is w. NULL is 0.
partial_rules <- function() {
  arithmetic <- list(
    add = quote(a + b), subtract = quote(a - b), multiply = quote(a * b), gate = quote(a * b),
    divide = quote(a / b), negate = quote(-a)
  )
  unary <- c(
    "exp", "log", "log1p", "expm1", "sqrt", "lgamma", "digamma", "pnorm", "sin", "cos", "tan",
    "atan"
  )
  by_d <- c(arithmetic, lapply(rlang::set_names(unary), rlang::call2, quote(a)))
  by_d$log_rise <- quote(lgamma(a + b) - lgamma(a))
  c(lapply(by_d, function(code) lapply(all.vars(code), stats::D, expr = code)), written_partials)
}

# D() lacks these, or its answer would overflow.
written_partials <- list(
  power = alist(NULL, .gate(w, c), w * b), abs = alist(sign(a)), qnorm = alist(1 / dnorm(w)),
  log_pnorm = alist(exp(dnorm(a, log = TRUE) - w)), plogis = alist(w * plogis(-a)),
  log_plogis = alist(plogis(-a)), choose = alist(NULL, a != 0, a == 0)
)

# A function that gives the nodes of a node's derivatives in each of its operands.
partials_in <- function(graph) {
  rules <- partial_rules()
  found <- list()
  function(id) {
    if (id > length(found) || is.null(found[[id]])) {
      from <- graph$operands[[id]]
      scope <- c(stats::setNames(as.list(from), letters[seq_along(from)]), w = id)
      own <- rules[[graph$operation[[id]]]] %||% vector("list", length(from))
      found[[id]] <<- vapply(seq_along(from), function(k) {
        moving <- graph$moves[[from[[k]]]] && !is.null(own[[k]])
        if (moving) read_code(graph, own[[k]], list2env(scope)) else zero_node
      }, 1L)
    }
    found[[id]]
  }
}

# A node as a factor that is the same in all rows, and the rest.
split_product <- function(graph, id) {
  if (!graph$by_row[[id]]) {
    return(c(id, one_node))
  }
  from <- graph$operands[[id]]
  same <- !graph$by_row[from]
  if (graph$operation[[id]] == "negate") {
    parts <- split_product(graph, from)
    c(node(graph, "negate", parts[[1L]]), parts[[2L]])
  } else if (graph$operation[[id]] %in% c("multiply", "gate") && any(same)) {
    parts <- split_product(graph, from[!same])
    c(node(graph, graph$operation[[id]], from[same], parts[[1L]]), parts[[2L]])
  } else {
    c(one_node, id)
  }
}

# The chain rule's product. The gate keeps a branch that is not taken from spoiling the result.
chained <- function(graph, a, b) {
  if (a == zero_node || b == zero_node) {
    return(zero_node)
  }
  a <- split_product(graph, a)
  b <- split_product(graph, b)
  node(graph, "gate", node(graph, "gate", a[[1L]], b[[1L]]), node(graph, "gate", a[[2L]], b[[2L]]))
}

added <- function(graph, a, b) {
  if (a != zero_node && b != zero_node) {
    first <- split_product(graph, a)
    second <- split_product(graph, b)
    if (first[[2L]] == second[[2L]]) {
      return(node(graph, "gate", node(graph, "add", first[[1L]], second[[1L]]), first[[2L]]))
    }
  }
  node(graph, "add", a, b)
}

# The sum of a node over the rows. Factors and terms that are the same in all rows stay outside, so
# that what the data alone decide is summed only once.
total_node <- function(graph, id) {
  key <- paste("total", id)
  graph$known[[key]] %||% assign(key, new_total(graph, id), graph$known)
}

new_total <- function(graph, id) {
  from <- graph$operands[[id]]
  name <- graph$operation[[id]]
  if (!graph$by_row[[id]]) {
    return(node(graph, "gate", id, node(graph, "sum", one_node)))
  }
  # A location that is taken from the data row by row keeps its digits.
  if (!graph$moves[[id]] || (name == "subtract" && "input" %in% graph$operation[from])) {
    return(node(graph, "sum", id))
  }
  switch(name,
    add = ,
    subtract = node(graph, name, total_node(graph, from[[1L]]), total_node(graph, from[[2L]])),
    negate = node(graph, name, total_node(graph, from)),
    multiply = ,
    gate = total_of_product(graph, id),
    node(graph, "sum", id)
  )
}

total_of_product <- function(graph, id) {
  from <- graph$operands[[id]]
  name <- graph$operation[[id]]
  same <- !graph$by_row[from]
  if (any(same)) {
    return(node(graph, name, from[same], total_node(graph, from[!same])))
  }
  # A dot product is gated, which R's own product of two different numbers is not.
  if (name == "multiply" && from[[1L]] != from[[2L]]) {
    return(node(graph, "sum", id))
  }
  a <- split_product(graph, from[[1L]])
  b <- split_product(graph, from[[2L]])
  node(graph, "gate", node(graph, "gate", a[[1L]], b[[1L]]), node(graph, "dot", a[[2L]], b[[2L]]))
}

# The gradient of the sum of `term` over the rows, by one pass backwards.
gradient_nodes <- function(graph, term, parameters, partials) {
  slopes <- rep(zero_node, term)
  slopes[[term]] <- one_node
  for (id in rev(seq_len(term))) {
    from <- if (slopes[[id]] != zero_node) graph$operands[[id]]
    for (k in which(graph$moves[from])) {
      slope <- chained(graph, slopes[[id]], partials(id)[[k]])
      if (graph$by_row[[id]] && !graph$by_row[[from[[k]]]]) slope <- total_node(graph, slope)
      slopes[[from[[k]]]] <- added(graph, slopes[[from[[k]]]], slope)
    }
  }
  slopes[parameters]
}

# The derivatives of `outputs` in one parameter, by one pass forwards.
derivative_nodes <- function(graph, outputs, parameter, partials) {
  needed <- which(needed_nodes(graph, outputs))
  slopes <- rep(zero_node, max(needed, parameter))
  slopes[[parameter]] <- one_node
  for (id in needed[needed > parameter]) {
    from <- graph$operands[[id]]
    for (k in which(slopes[from] != zero_node)) {
      slope <- slopes[[from[[k]]]]
      slope <- switch(graph$operation[[id]],
        sum = total_node(graph, slope),
        dot = total_node(graph, chained(graph, slope, from[[3L - k]])),
        chained(graph, slope, partials(id)[[k]])
      )
      slopes[[id]] <- added(graph, slopes[[id]], slope)
    }
  }
  slopes[outputs]
}

# The sum of `term` over the rows, its gradient, and the lower triangle of its Hessian by rows.
expansion_nodes <- function(graph, term, parameters) {
  partials <- partials_in(graph)
  gradient <- gradient_nodes(graph, term, parameters, partials)
  size <- length(parameters)
  hessian <- matrix(zero_node, size, size)
  for (j in seq_len(size)) {
    hessian[j, j:size] <- derivative_nodes(graph, gradient[j:size], parameters[[j]], partials)
  }
  c(total_node(graph, term), gradient, hessian[upper.tri(hessian, diag = TRUE)])
}
