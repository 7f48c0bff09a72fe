test_that("Metel, Pirvu and Wong's ledger has the known verdicts", {
  ledger <- replicate_paper("metel-pirvu-wong")
  wrong <- "negative sum|Proposition [23]|Algorithm|Form|: scale|slope|printed SRAS"
  expected <- ifelse(grepl(wrong, ledger$item), "differs", "reproduces")
  expected[grepl("Table 1: (Dow|S&P)", ledger$item)] <- "data not public"
  expect_identical(ledger$verdict, expected)

  row <- function(item) unlist(ledger[grepl(item, ledger$item), c("printed", "computed")])
  expect_near(row("Proposition 3"), c(0.1246011513, 2.1246011513), c(1e-6, 1e-9))
  expect_near(row("negative sum"), c(-0.2798, 0.2328890039), c(1e-4, 1e-9))
  expect_near(row("Form"), c(-0.25, 0.1), 1e-9)
  expect_near(row("line 8")[["computed"]], 20 / 9, 1e-9)
  expect_near(sum(row("slope")), 0, 1e-5)
})
