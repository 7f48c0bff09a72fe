reference_values <- function(cells) {
  fit <- quiet_chain_ladder(cells)
  by_origin <- tidy(fit, type = "origins")$se
  sigma <- tidy(fit, type = "steps")$posterior_mean
  c(
    reserve = reserve(fit), mack_se = reserve_se(fit, "ultimate", "plugin"),
    merz_wuthrich_se = reserve_se(fit, sigma = "plugin"),
    plugin_cdr_se = reserve_se(quiet_chain_ladder(cells, NULL)),
    bayes_cdr_se_k2 = reserve_se(quiet_chain_ladder(cells, 2)), bayes_cdr_se_k5 = reserve_se(fit),
    largest_k_with_finite_msep = glance(fit)$critical_bound,
    setNames(by_origin, paste0("bayes_cdr_se_k5_origin", seq_along(by_origin))),
    setNames(sigma, paste0("posterior_mean_sigma", seq_along(sigma) - 1, "_k5"))
  )
}

reference_triangles <- c(triangles, list(
  "GenIns first 7 columns" = cells_of("GenIns")[, 1:7],
  "GenIns with observed cells of columns 8-10 set to column 7" = awkward_triangles()$settled
))
other_cases <- c(
  capped = "RAA; d_j = min(5 sigma-hat_j; 0.9 sqrt(S_j))",
  narrow = "one step; from = (1e8 2e8 3e8); to = from + (1 5 2)",
  generated = "Appendix C; LoB 1 to 9; mean over many triangles"
)

test_that("published triangles give the reference values", {
  expect_setequal(read_reference("reserving")$case, c(names(reference_triangles), other_cases))
  for (case in names(reference_triangles)) {
    expect_case("reserving", case, reference_values(reference_triangles[[case]]))
  }
})

test_that("a bound for each step gives the reference value", {
  fit <- quiet_chain_ladder(triangles$RAA)
  bounds <- pmin(5, 0.9 * tidy(fit, type = "steps")$critical_bound)
  fit$parameters[, 19:27] <- vapply(1:9, function(j) {
    quiet_chain_ladder(triangles$RAA, bounds[[j]])$steps$psi[[j]]
  }, 1)
  expect_case("reserving", other_cases[["capped"]], c(bayes_cdr_se = reserve_se(fit)))
})

test_that("the posterior keeps its digits where eq. 38 cancels", {
  from <- c(1e8, 2e8, 3e8)
  pair <- unname(cbind(from, from + c(1, 5, 2)))
  sigma <- quiet_chain_ladder(pair)$steps$sigma
  logs <- sigma_log_posterior_cpp(pair, sigma * c(0.5, 2, 1))
  names <- sprintf("logpost(%s sigma-hat) - logpost(sigma-hat)", c("0.5", "2"))
  expect_case("reserving", other_cases[["narrow"]], setNames(logs[1:2] - logs[[3]], names))
})

test_that("generated triangles have the reserves of Table 1 on average", {
  means <- vapply(1:9, function(i) {
    line <- sst_lines[i, ]
    mean(vapply(1:400, function(seed) {
      cells <- with(line, simulate_triangle(reserve, pattern[[1]], sd[[1]], cv, seed = seed))
      predict_claims(new_chain_ladder(unclass(cells), NULL))$reserve
    }, 1))
  }, 1)
  expect_case("reserving", other_cases[["generated"]], setNames(means, paste0("reserve_lob", 1:9)))
})
