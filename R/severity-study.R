# How a severity takes part in simulation_study().

#' @export
as_estimator.character <- function(fit, call) {
  name <- check_family(fit, setdiff(law_names(), c("constant", "pareto")), call)
  record <- builtin_law(name)
  if (is.null(record[["kernel"]])) {
    new_custom(name, matrix(NaN, 1L, length(record$parameters)))
  } else {
    new_loss(NULL, name, matrix(NaN, 1L, 3L))
  }
}

severity_study <- function(model) {
  fit_to <- function(threshold) {
    function(x) {
      refit_like(model, "fit_severity",
        x = recorded_losses(x, threshold), family = model$family, threshold = threshold,
        approach = model$approach
      )
    }
  }
  c(law_design(model, recorded_law(model), fit_to(model$threshold)), list(
    own_refit = if (model$approach == "naive") fit_to(0), stand_in = if (!has_data(model)) model
  ))
}

shares_refits <- function(peer, pilot) {
  inherits(peer, "estrisk_severity") && !inherits(peer, "estrisk_held") &&
    identical(unclass(peer)[c("family", "threshold")], unclass(pilot)[c("family", "threshold")])
}

severity_together <- function(pilot, source) {
  in_columns <- has_kernel_samples(source) || draws_matrices(source)
  if (!in_columns || !is.null(pilot[["data"]]$information)) {
    return(NULL)
  }
  threshold <- if (pilot$threshold > 0) pilot$threshold else -Inf
  peers <- Filter(function(peer) shares_refits(peer, pilot), source$peers)
  place <- Position(function(peer) peer$approach == pilot$approach, peers)
  function(first, count, with_errors) {
    # The approaches to one threshold share their samples, and much of their fitting.
    key <- list(pilot$family, threshold, first, count, with_errors)
    shared <- source$shared
    if (!identical(shared[["key"]], key)) {
      shared$samples <- if (with_errors || !has_kernel_samples(source)) source$draw(first, count)
      shared$fits <- kernel_refits(
        pilot$family, peers, threshold, source, first, count, shared$samples
      )
      shared$key <- key
    }
    model <- as_model(pilot)
    model$parameters <- shared$fits[[place]]
    c(list(parameters = model$parameters), if (with_errors) {
      law_errors(model, recorded_columns(shared$samples, threshold))
    })
  }
}
