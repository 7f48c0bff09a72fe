fresh <- objects_to_save()
cases <- every_fit()
saved_files <- list.files(test_path("fixtures"), "^format-\\d+\\.rds$", full.names = TRUE)

test_that("objects have the layout of their format", {
  saved <- readRDS(test_path("fixtures", sprintf("format-%d.rds", format_version)))
  # A field may be added, if the saved objects below work without it.
  expect_identical(setdiff(layout_of(saved), layout_of(fresh)), character())
  fresh$fits$vasicek$r0 <- NULL
  expect_match(setdiff(layout_of(saved), layout_of(fresh)), "fits/vasicek/r0")
})

test_that("no object holds the code of the package's functions", {
  holders <- grep(" closure ", layout_of(fresh), value = TRUE)
  # The one figure here that is R's own, coef().
  expect_identical(holders, "/risks/frequency/recipe/figure closure ")
})

for (path in saved_files) {
  saved <- readRDS(path)

  test_that(paste("saved fits give their figures, by every method:", basename(path)), {
    for (name in names(saved$fits)) {
      case <- cases[[name]]
      case$fit <- saved$fits[[name]]
      expect_equal(figure_of_case(case), saved$figures[[name]], tolerance = 1e-9, label = name)
      expect_identical(tidy(case$fit, method = "delta")$estimate, unname(coef(case$fit)))
      for (method in case$fit$methods) {
        expect_equal(
          as.data.frame(risk_of_case(case, method)),
          as.data.frame(risk_of_case(cases[[name]], method)),
          tolerance = 1e-5, label = paste(name, method)
        )
      }
    }
  })

  test_that(paste("saved results print as new ones do, and can be asked more:", basename(path)), {
    words <- function(x) gsub("[-0-9.,e ]+", " ", utils::capture.output(print(x)))
    kinds <- names(saved$fits)
    objects <- function(all) c(all$fits[kinds], all$risks[kinds], all$others)
    expect_identical(lapply(objects(saved), words), lapply(objects(fresh), words))
    chances <- function(all) vapply(all$risks[c("vasicek", "gev")], prob_understated, 1)
    expect_equal(chances(saved), chances(fresh), tolerance = 1e-6)
    for (x in saved$others[c("studentised", "allocation", "portfolio", "backtest", "thresholds")]) {
      expect_gt(nrow(ggplot2::layer_data(autoplot(x))), 0L)
    }
  })
}
