# Many samples of losses from a law, each from the stream of its replicate.

# The columns are the replicates first, ..., first + count - 1.
sample_losses <- function(law, size, first, count, seed) {
  engine <- engine_settings("Simulating")
  drawn <- drawn_samples(law, size, first, count, seed)
  if (!is.null(drawn)) {
    return(shifted_rows(draw_tape_cpp(drawn, engine), -law$shift))
  }
  standard <- if (is_plain(law)) new_law("exponential", cbind(1, 0, 0)) else law
  losses <- simulate_losses_cpp(standard, size, count, seed, engine, first)
  if (is_plain(law)) {
    losses[] <- evaluate_law(
      law, "quantile", if (nrow(law$parameters) > 1L) -losses else -c(losses)
    )
  }
  losses
}

shifted_rows <- function(rows, shift) if (shift == 0) rows else rows - shift

# How the C++ draws those samples, without the law's shift, if its quantile has a tape.
drawn_samples <- function(law, size, first, count, seed) {
  family <- law[["plain"]]$family
  if (nrow(law$parameters) > 1L || !is_tape(part_tape(family, "quantile"))) {
    return(NULL)
  }
  above <- law$above - law$shift
  share <- if (above > -Inf) exp(plain_log_survival(bind_law(law), above, 1L)) else 1
  # Beyond this, 1 - share * u has too few digits.
  if (!isTRUE(share > 1e-3)) {
    return(NULL)
  }
  graph <- new_graph()
  nodes <- lapply(as.list(law$parameters[1L, ]), constant_node, graph = graph)
  scope <- list2env(input_nodes(graph, "u", TRUE))
  nodes$p <- read_code(graph, bquote(1 - .(share) * u), scope)
  scope$x <- read_formula(graph, family$quantile, nodes)
  loss <- read_code(graph, if (above > -Inf) bquote(pmax(x, .(above))) else quote(x), scope)
  list(
    from_uniform = as_tape(graph, loss), rows = size, first = first, count = count, seed = seed,
    ragged = FALSE
  )
}
