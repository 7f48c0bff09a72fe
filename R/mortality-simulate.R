# Simulating records of lives.

#' Simulate records of lives
#'
#' Draws records like those of a fit, with the same ages at entry and covariates, and with deaths
#' from the fitted law. They are the records that the bootstrap refits under the same seed.
#'
#' A record that ended alive is observed up to the same age again. For one that ended in death, the
#' data do not say when observation would have stopped. Its span is set once, from the Kaplan-Meier
#' law of the time to censoring, given that this exceeds the time to the death. Evenly spread
#' quantiles take the place of random draws. That assumes that the time to censoring does not depend
#' on age or covariates. Where the law has no end, as when every life died, observation lasts until
#' death or the age of 130. Several records of one life are simulated as if of different lives.
#'
#' @param object A result of [fit_mortality()].
#' @param nsim The number of sets of records. The result holds at most 250 million numbers.
#' @param ... Must be empty.
#' @inheritParams estimation_risk
#' @return A data frame with the number of the set, `sim`; the `record`, which is the row of the
#'   fitted data that has the covariates; the ages `enter` and `exit`; and `event`, which is `TRUE`
#'   for a death. The attribute `seed` records the seed.
#' @examples
#' fit <- fit_mortality(Surv(enter, exit, event) ~ sex, oldmort)
#' records <- simulate(fit, seed = 1)
#' records$sex <- oldmort$sex[records$record]
#' fit_mortality(Surv(enter, exit, event) ~ sex, records)
#' @export
simulate.estrisk_mortality <- function(object, nsim = 1, seed = NULL, ...) {
  check_capability(object, "simulate")
  check_no_dots(...)
  check_count(nsim, 1L, max_result_size)
  check_result_size(nsim, 5 * object$nobs)
  seed <- resolve_seed(seed)
  drawn <- simulate_mortality_cpp(
    mortality_study(object), nsim, seed, engine_settings("Simulating")
  )
  records <- list2DF(list(
    sim = rep(seq_len(nsim), each = object$nobs), record = rep(seq_len(object$nobs), nsim),
    enter = rep(object$data$values[, "enter"], nsim), exit = c(drawn[[1L]]),
    event = c(drawn[[2L]]) == 1
  ))
  structure(as_table(records), seed = seed)
}

# What the kernels need of a fit. `point` has its working parameters, with eps and rho, and `plan`
# has its records as they would be if nobody died.
mortality_study <- function(fit) {
  records <- fit$data$values
  ends <- mortality_laws[fit$law, ]
  point <- c(numeric(ncol(fit$data$to_natural)), unname(ends))
  point[free_columns(fit)] <- fit$estimates$working$coef
  plan <- cbind(records[, "enter"], censoring_ages(records), 0)
  c(
    scale_design(fit$data, records, NULL),
    list(cell = fit$data$cell, values = records, ends = ends, point = point, plan = plan)
  )
}

censoring_ages <- function(records) {
  years <- records[, "exit"] - records[, "enter"]
  dead <- which(records[, "event"] == 1)
  # In an order that does not depend on that of the rows.
  dead <- dead[order(years[dead], records[dead, "enter"])]
  censored <- rle(sort(years[-dead]))
  ends <- censored$values
  # A death comes before a censoring at the same time.
  at_risk <- length(years) - findInterval(ends, sort(years)) + censored$lengths
  observed <- cumprod(1 - censored$lengths / at_risk)
  reached <- c(1, observed)[findInterval(years[dead], ends, left.open = TRUE) + 1L]
  # Multiples of the golden ratio spread evenly over any run of them.
  share <- (seq_along(dead) * (sqrt(5) - 1) / 2) %% 1
  span <- c(ends, Inf)[findInterval(-share * reached, -observed) + 1L]
  ages <- records[, "exit"]
  ages[dead] <- pmax(ages[dead], pmin(records[dead, "enter"] + span, 130))
  ages
}

mortality_bootstrap <- function(fit, first, count, seed) {
  engine <- engine_settings("Refitting")
  working <- bootstrap_mortality_cpp(mortality_study(fit), first, count, seed, engine)
  `colnames<-`(natural_mortality(fit$data, working), colnames(fit$parameters))
}

mortality_likelihood <- function(fit) {
  study <- mortality_study(fit)
  study$values <- fit$data[["simulated"]] %||% study$values
  free <- free_columns(fit)
  function(values) {
    points <- matrix(study$point, nrow(values), length(study$point), byrow = TRUE)
    points[, free] <- values
    mortality_likelihood_cpp(study, points, engine_settings("Profiling"))
  }
}

mortality_remedy <- function(fit) {
  if (fit$status == "regular") {
    return(default_remedy(fit))
  }
  "The fit is on a boundary: fit the simpler model that its warning named."
}

# The records that were fitted stay, since they set the scale of the working parameters.
mortality_with_simulated_data <- function(fit, seed) {
  drawn <- simulate(fit, seed = seed)
  fit$data$simulated <- cbind(enter = drawn$enter, exit = drawn$exit, event = drawn$event + 0)
  fit
}
