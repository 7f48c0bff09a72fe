# Losses that were recorded only from a threshold up.

recording <- function(threshold, approach) {
  threshold <- as.double(threshold)
  list(
    shift = if (approach == "shifted") threshold else 0, threshold = threshold, approach = approach,
    truncation = if (approach == "truncated" && threshold > 0) threshold else -Inf
  )
}

check_from_threshold <- function(x, threshold, call) {
  check_each(x, x >= threshold, "at least the recording threshold",
    "Drop the losses below {.arg threshold}, or lower it.",
    call = call
  )
}

# The law that the approach assumes for a recorded loss.
recorded_law <- function(model) {
  new_law(model$family, model$parameters, model$shift, model$truncation)
}

describe_severity_data <- function(fit) {
  paste0(format_count(fit$nobs), " losses", if (fit$threshold > 0) {
    paste0(" from ", format(fit$threshold, big.mark = ",", scientific = 9L), " up, ", fit$approach)
  })
}

describe_severity <- function(model) {
  if (model$truncation > 0 && nrow(model$parameters) == 1L) {
    share <- cdf(model, model$threshold, lower_tail = FALSE)
    paste("Probability that a loss is recorded:", format_number(share, 3L))
  }
}
