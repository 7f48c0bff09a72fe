need_peers("actuar")

# Panjer's recursion up to `reach`. Its start underflows at large counts, so actuar may have to
# halve the count and convolve.
panjer_quantile <- function(lambda, step, method, reach) {
  grid <- seq(0, reach + 2 * step, by = step)
  masses <- if (method == "rounding") {
    diff(c(0, plnorm(grid + step / 2, 0, 2)))
  } else {
    -diff(c(1, diff(actuar::levlnorm(c(grid, max(grid) + step), 0, 2)) / step))
  }
  halvings <- max(0, ceiling(log2(lambda * (1 - masses[[1L]]) / 700)))
  law <- suppressWarnings(actuar::aggregateDist(
    "recursive", "poisson", masses,
    lambda = lambda / 2^halvings, convolve = halvings, x.scale = step, maxit = length(grid),
    tol = if (halvings == 0) 0.00099 else 1e-6
  ))
  unname(quantile(law, 0.999))
}

# The fastest setting that is accurate at three neighbouring steps, so that luck does not count.
tuned_panjer <- function(lambda, truth) {
  jobs <- lapply(c("unbiased", "rounding"), function(method) {
    job <- function(step) function() panjer_quantile(lambda, step, method, 1.001 * truth)
    accurate <- function(step) isTRUE(abs(job(step)() / truth - 1) <= 1e-4)
    for (step in truth * 1e-3 * 0.9^(0:30)) {
      if (accurate(step) && accurate(0.99 * step) && accurate(0.98 * step)) {
        return(job(step))
      }
    }
  })
  jobs <- Filter(Negate(is.null), jobs)
  jobs[[which.min(vapply(jobs, function(job) system.time(job())[["elapsed"]], 1))]]
}

quantile_rows <- Map(c(10, 1000), c(1779.158, 21149.4), f = function(lambda, truth) {
  ours <- function() value_at_risk(compound_model(lambda, loss_model("lognormal", 0, 2)), 0.999)
  theirs <- tuned_panjer(lambda, truth)
  check_agreement(c(ours(), theirs()), truth, c(2e-6, 1e-4) * truth)
  speed_row(paste("Quantile, mean count", lambda), ours, theirs, "actuar", 5)
})

counts <- table(factor(hurricanes$year, 1925:1995))
fit <- compound_model(fit_frequency(counts), fit_severity(hurricanes$loss, "lognormal"))
draws <- function() estimation_risk(fit, quantile, 0.9, draws = 2000, seed = 1)

layers <- expand.grid(cap = seq(60, 90, 5), attachment = seq(10, 30, 5))
model <- reinsurer_model(compound_model(0.5, loss_model("lognormal", 2, 0.5)), 130, 100)
our_layers <- function(...) layer_price(model, layers$attachment, layers$cap, 3, 0.4, ..., seed = 1)

plain_layers <- function(paths = 20000) {
  rate <- rep(0.02, paths)
  integral <- noise <- 0
  for (month in 1:36) {
    positive <- pmax(rate, 0)
    shock <- sqrt(positive) * rnorm(paths, 0, 0.1 / sqrt(12))
    integral <- integral + positive
    noise <- noise + shock
    rate <- rate + (0.01 - 0.19 * positive) / 12 + shock
  }
  integral <- integral / 12
  growth <- (1 - 0.045) * integral - 3 * noise
  assets <- 130 * exp(growth + rnorm(paths, -1.5 * 0.05^2, 0.05 * sqrt(3)))
  liabilities <- 100 * exp(growth + rnorm(paths, -1.5 * 0.02^2, 0.02 * sqrt(3)))
  events <- rpois(paths, 1.5)
  losses <- diff(c(0, c(0, cumsum(rlnorm(sum(events), 2, 0.5)))[cumsum(events) + 1L]))
  discount <- 1.4 * exp(-integral)
  mapply(layers$attachment, layers$cap, FUN = function(attachment, cap) {
    claim <- pmin(pmax(losses - attachment, 0), cap - attachment)
    paid <- discount * claim * pmin(1, assets / (liabilities + claim))
    c(mean(paid), sd(paid) / sqrt(paths))
  })
}

prices <- our_layers()
plain <- plain_layers(4e5)
check_agreement(prices$estimate, plain[1L, ], 4 * plain[2L, ])
our_plain <- function() our_layers("plain", paths = 1e6)
check_agreement(prices$estimate, our_plain()$estimate, 4 * our_plain()$mc_se)
bias <- max(abs(our_layers(paths = 1e6)$estimate - our_layers(paths = 1e6, steps = 96)$estimate))

memory <- c(
  peak_memory(layer_price(
    reinsurer_model(compound_model(0.5, loss_model("lognormal", 2, 0.5)), 130, 100), 10:44, 90, 3,
    estimator = "plain", paths = 1e6
  )),
  peak_memory(layer_price(
    reinsurer_model(compound_model(0.5, loss_model("lognormal", 2, 0.5)), 130, 100), 10:44, 90, 3,
    estimator = "plain", paths = 1e8
  ))
)
growth <- memory[[2L]] / memory[[1L]]
worst <- max(prices$mc_se)

rbind(
  do.call(rbind, quantile_rows),
  speed_row(
    "Quantile under 2,000 bootstrap draws", draws, under_options(draws, estrisk.threads = 1L),
    "one thread", NA,
    rounds = 15L, turn = 0
  ),
  speed_row("35 layers, conditional", our_layers, plain_layers, "plain R, 20,000 paths", 1),
  result_row("The same", "largest mc_se", worst, "at most 1e-4", worst <= 1e-4),
  result_row("The same", "time-step bias", bias, "at most 1e-4", bias <= 1e-4),
  speed_row(
    "35 layers, a million plain paths", our_plain, function() replicate(50L, plain_layers()),
    "plain R in 50 chunks", 20,
    rounds = 3L
  ),
  result_row("100 times those paths", "memory ratio", growth, "under 1.1", growth < 1.1)
)
