# The coverage of a generalised Pareto law's delta interval, against a loop over evd::fpot().
need_peers("evd")
truth <- loss_model("gpd", scale = 1, shape = 0.3)
true <- value_at_risk(truth, 0.99)
our_study <- function(n, runs) {
  function() {
    suppressWarnings(simulation_study(
      truth, value_at_risk, 0.99, n = n, method = "delta", runs = runs, seed = 1
    ))
  }
}

evd_covers <- function(x) {
  fit <- tryCatch(evd::fpot(x, 0), error = function(error) NULL)
  if (is.null(fit)) {
    return(NA)
  }
  shape <- fit$estimate[["shape"]]
  rise <- (100^shape - 1) / shape
  slope <- c(rise, fit$estimate[["scale"]] * (100^shape * log(100) - rise) / shape)
  abs(fit$estimate[["scale"]] * rise - true) <=
    stats::qnorm(0.975) * sqrt(c(slope %*% fit$var.cov %*% slope))
}
evd_loop <- function() mean(replicate(5000, evd_covers(evd::rgpd(100, 0, 1, 0.3))), na.rm = TRUE)

# On the same samples, the two may judge only the odd run differently.
on_same_samples <- mean(
  apply(simulate(truth, 2000, seed = 1, size = 100), 2L, evd_covers), na.rm = TRUE
)
check_agreement(our_study(100, 2000)()$summary$coverage, on_same_samples, 0.002)

growth <- time_in_turns(few = our_study(1000, 2000), many = our_study(10000, 2000), rounds = 3L)
memory <- c(
  peak_memory(simulation_study(
    loss_model("gpd", 1, 0.3), ~shape, n = 1e4, method = "delta", runs = 2000
  )),
  peak_memory(simulation_study(
    loss_model("gpd", 1, 0.3), ~shape, n = 1e4, method = "delta", runs = 20000
  ))
)

rbind(
  speed_row(
    "5,000 runs of 100 losses", our_study(100, 5000), evd_loop, "a loop of evd::fpot()", 50,
    rounds = 3L
  ),
  result_row(
    "2,000 runs of 10,000 losses", "time ratio", growth[[2L]] / growth[[1L]], "at most 12",
    growth[[2L]] <= 12 * growth[[1L]], "1,000 losses", rev(growth)
  ),
  memory_row("2,000 runs of 10,000 losses", memory[[1L]], 300),
  memory_row("20,000 runs of 10,000 losses", memory[[2L]], 300)
)
