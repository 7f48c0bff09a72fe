# Simulated data of a fit in plain R.

# Samples are made and used in batches of about this many numbers.
batch_numbers <- 2^18

samples_in_batch <- function(rows) ceiling(batch_numbers / (NROW(rows) * NCOL(rows)))

has_own_simulator <- function(fit) !is.null(law_record(fit)$simulate) && is.null(fit[["approach"]])

# A list of the simulated data of these replicates, each like `rows`.
custom_samples <- function(fit, first, count, seed, call = NULL, rows = fit$data$rows) {
  if (!has_own_simulator(fit)) {
    losses <- sample_losses(custom_data_law(fit), NROW(rows), first, count, seed)
    return(lapply(seq_len(count), function(i) {
      if (is.data.frame(rows)) rows[[1L]] <- losses[, i] else rows[] <- losses[, i]
      rows
    }))
  }
  own <- law_record(fit)$simulate
  par <- as.list(custom_coefficients(fit)[1L, ])
  progress <- new_progress("Simulating", environment())
  samples <- try_part("simulate", call = call, for_replicates(first, count, seed, function(i) {
    if (i %% 16L == 0L) progress(i / count)
    own(par, rows)
  }))
  # Most simulators return the data frame that they were given, which needs only a quick look.
  size <- if (is.data.frame(rows)) nrow(rows) else -1L
  for (drawn in samples) {
    if (.row_names_info(drawn, 2L) != size || !identical(names(drawn), names(rows))) {
      check_like_data(drawn, rows, call)
    }
  }
  samples
}

check_like_data <- function(drawn, rows, call) {
  like <- if (is.data.frame(rows)) {
    is.data.frame(drawn) && all(names(rows) %in% names(drawn))
  } else {
    (is.numeric(drawn) || is.logical(drawn)) && NCOL(drawn) == NCOL(rows)
  }
  if (!like || NROW(drawn) != NROW(rows)) {
    shape <- function(x) {
      if (is.null(dim(x))) {
        describe_value(x)
      } else {
        paste0("a <", class(x)[[1L]], "> of ", nrow(x), " by ", ncol(x))
      }
    }
    abort_family(c(
      "{.arg simulate} must give data of the same shape and columns as {.arg data}.",
      x = "It gave {shape(drawn)} for {shape(rows)}."
    ), call)
  }
  drawn
}

#' @export
simulate.estrisk_custom <- function(object, nsim = 1, seed = NULL, ...) {
  check_capability(object, "simulate")
  if (inherits(object, "estrisk_loss") && (!has_data(object) || ...length() > 0L)) {
    return(NextMethod())
  }
  check_no_dots(...)
  reason <- why_not(object, "bootstrap")
  if (!is.null(reason)) {
    abort_input(c(
      "This fit cannot simulate data like its own.", x = "{reason}",
      i = "Give {.arg size} for samples of losses from its law."
    ), "undefined")
  }
  check_count(nsim, 1L, max_result_size)
  rows <- object$data$rows
  check_result_size(NROW(rows) * NCOL(rows), nsim)
  seed <- resolve_seed(seed)
  drawn <- custom_samples(object, 0, nsim, seed, environment())
  structure(if (is.null(dim(rows))) matrix(unlist(drawn), ncol = nsim) else drawn, seed = seed)
}
