# How a mortality fit takes part in simulation_study().

# A sample has the fit's covariates, and its lives in the columns .enter, .exit and .event.
mortality_design <- function(fit) {
  frame <- if (has_data(fit)) fit$data[["frame"]]
  if (is.null(frame) || nrow(frame) != fit$nobs) {
    return(NULL)
  }
  list(
    size = fit$nobs,
    draw = function(n, seed) {
      lives <- simulate(fit, ceiling(n / fit$nobs), seed)[seq_len(n), c("enter", "exit", "event")]
      `[<-`(rotated_rows(as.data.frame(frame), n), paste0(".", names(lives)), value = lives)
    },
    refit = function(data) {
      formula <- mortality_arguments(fit)$given$formula
      formula[[2L]] <- quote(Surv(.enter, .exit, .event))
      refit_like(fit, NULL, formula = formula, data = data)
    }
  )
}
