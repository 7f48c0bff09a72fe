test_that("printed text gives its value and the unit of its last digit", {
  printed <- parse_printed(c("0.219", "3.388%", "-2.7924e-13", "45%", "1,253,017", "0.050"))
  expect_relative(printed$value, c(0.219, 0.03388, -2.7924e-13, 0.45, 1253017, 0.05), 1e-14)
  expect_relative(printed$unit, c(1e-3, 1e-5, 1e-17, 1e-2, 1, 1e-3), 1e-14)
})

test_that("a verdict follows from the numbers", {
  verdict <- function(text, computed, error = NA) {
    substr(verdict_of(parse_printed(text), computed, error), 1, 3)
  }
  computed <- c(0.2184, 0.2186, 0.2199, 0.22, NA, NaN, Inf)
  expected <- c("dif", "rep", "rep", "dif", "dat", "dif", "dif")
  expect_identical(verdict("0.219", computed), expected)
  expect_identical(verdict("-0.219", -computed), expected)
  expect_identical(
    verdict("45.3%", c(0.448, 0.449, 0.457, 0.459), 0.002), c("dif", "wit", "wit", "dif")
  )
})

test_that("every paper has a ledger that explains what does not reproduce", {
  skip_on_cran()
  for (id in papers()$id) {
    ledger <- replicate_paper(id)
    expect_named(ledger, c("item", "printed", "computed", "mc_se", "verdict", "reason"))
    unexplained <- ledger$verdict %in% c("differs", "data not public") & ledger$reason == ""
    expect_identical(ledger$item[unexplained], character())
  }
})

test_that("Karam and Planchet's ledger has the known verdicts", {
  ledger <- replicate_paper("karam-planchet")
  differs <- grepl("320: theta|sigma$|lambda|[12], 3\\]|Table 2", ledger$item)
  expected <- ifelse(differs, "differs", "reproduces")
  expected[ledger$item == "Table 2, n = 86: one bond"] <- "within Monte Carlo error"
  expect_identical(ledger$verdict, expected)
  expect_snapshot(ledger[c(2, 3, 19, 28), ])
  expect_output(print(ledger[1, c("item", "verdict")]), "reproduces")
})

test_that("an unknown paper is refused with the known ones", {
  expect_refused(replicate_paper("karam"), "karam-planchet")
  expect_refused(replicate_paper(1), "papers")
})

test_that("the ledgers of the tails have the known verdicts", {
  skip_on_cran()
  slides <- replicate_paper("extremes")
  sound <- grepl("quantile|gradient in sigma|shortfall", slides$item)
  expect_identical(slides$verdict == "reproduces", sound)
  expect_near(slides$printed[6:7], c(-161.4, 19.1), 0.05)

  ledger <- replicate_paper("yu-brazauskas")
  expect_setequal(ledger$verdict[grepl("^Table [127]|^Section 3.5", ledger$item)], "reproduces")
  edges <- ledger[grepl("^Table 3, F\\(t\\) = 0.9, naive", ledger$item), ]
  expect_setequal(edges$verdict, "differs")
})

test_that("the ledgers of the aggregates have the known verdicts", {
  skip_on_cran()
  ledger <- replicate_paper("chang-chang")
  agrees <- ledger$verdict != "differs"
  expect_gte(sum(agrees[1:35]), 21L)
  expect_identical(
    ledger$item[-(1:35)][agrees[-(1:35)]], "Table 3: lambda = 0.5, sigma = 0.5, V/L = 1.3"
  )
  formulas <- mildenhall_formulas()
  wrong <- abs(formulas$formula / formulas$computed - 1) > 1e-7
  expect_identical(wrong, grepl("eq. 18|after|Proposition", formulas$item))
})
