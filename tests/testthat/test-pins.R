pins <- readRDS(test_path("fixtures", "pins-0.1.0.rds"))

# Instruction sets and platforms differ in their last digits, which a search can magnify.
expect_pinned <- function(found, pinned, label) {
  for (part in names(pinned)) {
    expect_equal(found[[part]], pinned[[part]], tolerance = 1e-5, label = paste(label, part))
  }
}

test_that("every fit gives the released numbers for a seed, by every method", {
  cases <- every_fit()
  expect_gte(length(pins$results), 18L)
  for (name in names(pins$results)) {
    expect_pinned(seeded_results(cases[[name]]), pins$results[[name]], name)
  }
})

test_that("every plot has the released layers and data", {
  objects <- plotted_objects(readRDS(test_path("fixtures", "format-1.rds")))
  for (name in names(pins$plots)) expect_pinned(plots_of(objects[[name]]), pins$plots[[name]], name)
})

test_that("a pin sees a shifted seed and a blank plot", {
  fit <- every_fit()$gev$fit
  shifted <- estimation_risk(fit, return_level, 100, method = "normal", draws = 21, seed = 2)
  expect_false(isTRUE(all.equal(
    numbers_in(list(as.data.frame(shifted), shifted$values)), pins$results$gev$normal, 1e-5
  )))
  blank <- autoplot(fit)
  blank$data <- blank$data[0L, ]
  expect_false(isTRUE(all.equal(plot_outline(blank), pins$plots$gev$default, 1e-5)))
})
