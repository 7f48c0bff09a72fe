# Fits of the package flexsurv, whose coefficients are the logs of its positive parameters.

import_flexsurvreg <- function(x, call) {
  found <- read_generics(x, call)
  # Its own vcov() may have been moved to the nearest positive definite matrix.
  inverse <- invert_hessian(cbind(x[["opt"]][["hessian"]]))
  labels <- figure_labels(found$estimate, "parameter")
  free <- labels[x[["optpars"]] %||% TRUE]
  found["vcov"] <- list(if (!is.null(inverse)) with_fixed_rows(inverse, labels, free))
  if (isTRUE(x[["ncovs"]] == 0)) {
    found$law <- flexsurv_law(x, labels)
    found$log_lik <- as.double(x$loglik)
  }
  found
}

flexsurv_law <- function(x, labels) {
  parameters <- x$dlist$pars
  map <- find_map(sub(".quiet", "", x$dlist$name, fixed = TRUE), parameters)
  times <- x$data$Y
  if (is.null(map) || !all(c("status", "start", "time1", "time2") %in% colnames(times))) {
    return(NULL)
  }
  lower <- times[, "time1"]
  sample <- new_sample(
    lower, ifelse(times[, "status"] == 1, lower, times[, "time2"]), x$data$m[["(weights)"]],
    ifelse(times[, "start"] > 0, times[, "start"], -Inf)
  )
  logged <- parameters != "meanlog"
  list(map = on_log_scale(map, parameters[logged], labels[logged]), sample = sample, is_mle = TRUE)
}
