reference <- read_reference("allocation")

value_of <- function(allocation) {
  rows <- as.data.frame(allocation)
  total <- rows[nrow(rows), ]
  c(
    VaR = value_at_risk(allocation)$estimate, ES = total$estimate, SCR = total$scr,
    mean = total$mean,
    sum_of_standalone_ES = total$standalone,
    ES_minus_sum_of_paper_expectation = total$estimate - 7523.32,
    setNames(rows$estimate, paste0("allocation_", rows$risk)),
    setNames(rows$standalone, paste0("standalone_ES_", rows$risk))
  )
}

test_that("the paper's company has the reference figures", {
  skip_on_cran()
  rows <- reference[startsWith(reference$case, "sst-risks"), ]
  unbounded <- sst_company$parts
  for (name in paste0("CYl", 1:5)) {
    unbounded[[name]] <- do.call(loss_model, c("pareto", as.list(coef(unbounded[[name]])[1:2])))
  }
  for (case in unique(rows$case)) {
    company <- sst_company
    if (grepl("Inf", case)) company <- company_model(unbounded, company$copula, "copula")
    level <- as.double(sub(".*level ", "", case))
    paths <- if (level == 0.99) 2^21 else 2^18
    own <- rows[rows$case == case, ]
    values <- value_of(allocate_capital(company, level, paths = paths, seed = 1))
    expect_near(values[own$quantity], own$value, own$tolerance, case)
  }
  expect_case("allocation", "sst-correlation.csv", c(
    smallest_eigenvalue = min(eigen(sst_company$copula)$values)
  ))
})

test_that("two lognormals have the reference figures under every estimator", {
  for (copula in c(0.5, -0.7)) {
    truth <- reference$value[grepl(paste0("copula correlation ", copula), reference$case)]
    company <- company_model(list(lognormal(0, 1), lognormal(0.5, 0.5)), copula, "copula")
    # The paper's kernels miss the second way into the tail that a negative correlation opens.
    for (name in setdiff(names(capital_estimators), if (copula < 0) "paper")) {
      result <- allocate_by(name, company)
      expect_within_errors(result, truth[c(3L, 4L, 2L)], slack = 1e-6)
      expect_within_errors(value_at_risk(result), truth[[1L]], slack = 1e-6)
    }
  }
})

test_that("Pearson correlations give the paper's copula, within Appendix B's bounds", {
  pair <- function(first, second, correlation) {
    company_model(list(a = lognormal(0, first), b = lognormal(3, second)), correlation)$copula[[2L]]
  }
  expect_case(
    "allocation", "Pearson 0.5; sdlog (0.2164 0.0685)",
    c(copula_correlation = pair(0.2164, 0.0685, 0.5))
  )
  gap <- company_model(sst_company$parts, sst_correlation)$copula - sst_company$copula
  expect_equal(signif(max(abs(gap)), 1L), 6e-5)
  bounds <- reference[grepl("_Pearson", reference$quantity), ]
  sdlog <- rbind(c(2, 2), c(1, 2), c(1, 3), c(1, 4))
  for (i in 1:4) {
    at <- function(shift) {
      pair(sdlog[[i, 1L]], sdlog[[i, 2L]], bounds$value[[i]] + sign(bounds$value[[i]]) * shift)
    }
    inside <- bounds$value[[i]] - sign(bounds$value[[i]]) * 1e-7
    expect_near(
      at(-1e-7), log1p(inside * sqrt(prod(expm1(sdlog[i, ]^2)))) / prod(sdlog[i, ]), 1e-10
    )
    expect_refused(at(1e-7), "\"a\" and \"b\" cannot have.*allow")
  }
})

test_that("premium risks follow section 6", {
  small <- small_claims(400, 9e4, 0.0035, 49)
  expect_relative(mean(small), 400, 1e-14)
  expect_relative(variance(compound_model(1, small)) / 400^2 - 1, 0.0035 + 50 / 9e4, 1e-9)
  perils <- list(
    c(0.5, 2.8, Inf), c(2.67, 1.85, 300), c(1.256, 1.5, 100), c(0.776, 1.8, 100), c(0.1, 2, Inf)
  )
  shortfalls <- function(form) {
    sapply(
      perils,
      function(p) expected_shortfall(large_claims(p[[1L]], p[[2L]], 5, p[[3L]], form = form), 0.99)
    )
  }
  # The first is from a plain FFT with a step of 0.002.
  expect_near(shortfalls("compound"), c(37.84834, 180.1, 104.3, 75.5, 32.8), c(1e-4, rep(0.05, 4L)))
  expect_near(
    shortfalls("pareto"), reference$value[grepl("standalone_ES_CYl", reference$quantity)], 1e-6
  )
  hail <- function(form) large_claims(0.9, 1.85, 5, 300, reference = 45, share = 0.2, form)
  count <- 0.9 * (25 / 45)^-1.85
  scale <- count * 5^1.85 / (1 - (5 / 300)^1.85) * (5^-0.85 - 300^-0.85)
  expect_relative(coef(hail("matched"))[1:2], c(scale, 1.85), 1e-12)
  expect_refused(large_claims(1, 2, 5, upper = 4), "above `threshold`")
  expect_refused(large_claims(1, 2, 5, share = 20), "20% as 0.2")
})
