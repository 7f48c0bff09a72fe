# The paper's 23 risks. Plain R draws in chunks and keeps only the largest totals of each.
lognormals <- t(sapply(sst_company$parts[1:18], coef))
paretos <- t(sapply(sst_company$parts[19:23], coef))
factor <- t(t(chol(sst_company$copula[1:18, 1:18])) * lognormals[, "sdlog"])

plain_allocation <- function(paths = 1e6, chunk = 2e4) {
  shift <- rep(lognormals[, "meanlog"], each = chunk)
  largest <- replicate(paths / chunk, simplify = FALSE, {
    small <- exp(matrix(rnorm(18 * chunk), chunk) %*% factor + shift)
    large <- apply(paretos, 1L, function(p) {
      beyond <- (p[["scale"]] / p[["upper"]])^p[["alpha"]]
      p[["scale"]] * runif(chunk, beyond, 1)^(-1 / p[["alpha"]])
    })
    total <- rowSums(small) + rowSums(large)
    kept <- total >= sort(total, partial = 0.98 * chunk)[[0.98 * chunk]]
    cbind(small[kept, ], large[kept, ], total[kept])
  })
  largest <- do.call(rbind, largest)
  colMeans(largest[order(largest[, 24L], decreasing = TRUE)[seq_len(paths / 100)], ])
}

ours <- function(estimator, level = 0.99, ...) {
  function(seed = 1) {
    result <- suppressWarnings(allocate_capital(sst_company, level, estimator, ..., seed = seed))
    result$estimate
  }
}
repeated <- function(job, times) vapply(seq_len(times), job, numeric(24L))

truth <- ours("conditional", paths = 2^24)(0)
for (job in list(plain_allocation, ours("plain"), ours("smc"))) check_agreement(job(), truth, 4.5)
seconds <- time_in_turns(
  baseline = plain_allocation, plain = ours("plain"), conditional = ours("conditional"),
  smc = ours("smc"), far_plain = ours("plain", 0.9999), far_smc = ours("smc", 0.9999),
  rounds = 3L
)
worst <- max(sqrt(rowMeans((repeated(ours("conditional"), 50L) - truth)^2)))

# Our plain estimator is the baseline's, so it has the same variance.
gain_row <- function(job, level, own, other, baseline, target) {
  variance <- function(estimator) var(repeated(ours(estimator, level), 100L)[24L, ])
  gain <- variance("plain") * seconds[[other]] / (variance("smc") * seconds[[own]])
  result_row(
    job, "gain", gain, paste("at least", target), gain >= target, baseline, seconds[c(own, other)]
  )
}
time_row <- function(job, own) {
  ratio <- seconds[["baseline"]] / seconds[[own]]
  result_row(
    job, "speed-up", ratio, "at least 20", ratio >= 20, "plain R", seconds[c(own, "baseline")]
  )
}

# The baseline is a full run for each draw, on the same draws.
fitted <- company_model(list(
  reserve = fit_chain_ladder(triangles$MW2008), premium = small_claims(4e6, 2000, 0.003, 9),
  large = large_claims(0.4, 1.8, 1e5, upper = 2e6)
), 0.25)
shared <- function(draws = 10000) {
  suppressWarnings(estimation_risk(fitted, value_at_risk, 0.995, draws = draws, seed = 1))
}
in_full <- function() {
  figure <- function(model) value_at_risk(allocate_capital(model, 0.995, seed = 1))
  suppressWarnings(estimation_risk(fitted, figure, draws = 20, seed = 1))
}
check_agreement(as.matrix(shared(20)), as.matrix(in_full()), 0.01 * shared()$summary$se)
# Each call also evaluates the figure four times for each coefficient.
evaluations <- c(10000, 20) + 4 * length(coef(fitted))
each <- time_in_turns(shared, in_full, rounds = 3L) / evaluations

memory <- peak_memory({
  risks <- lapply(1:100, function(i) loss_model("lognormal", i / 50, 0.2))
  company <- company_model(risks, 0.2)
  for (estimator in c("plain", "conditional", "smc")) {
    allocate_capital(company, 0.99, estimator, 1e7)
  }
})

rbind(
  time_row("Plain, a million paths", "plain"),
  time_row("Conditional, the default", "conditional"),
  result_row("The same", "largest RMSE", worst, "at most 0.05", worst <= 0.05),
  gain_row("SMC at 99%", 0.99, "smc", "baseline", "plain R", 10),
  gain_row("SMC at 99.99%", 0.9999, "far_smc", "far_plain", "our plain", 1),
  result_row(
    "Value at risk, a parameter draw", "speed-up", each[[2L]] / each[[1L]], "at least 100",
    each[[2L]] >= 100 * each[[1L]], "a full run", each
  ),
  memory_row("100 risks, ten million paths, each estimator", memory, 1000)
)
