test_that("Cohen and Costanzino's ledger has the known verdicts", {
  ledger <- replicate_paper("cohen-costanzino")
  wrong <- paste0(
    "Eq. (35|36|39|40|41|42|64|74|88|89|90|102|105|108):|first line|72: LGD|continuous limit|= -"
  )
  expected <- ifelse(grepl(wrong, ledger$item), "differs", "reproduces")
  expected[grepl("simulated", ledger$item)] <- "within Monte Carlo error"
  expect_identical(ledger$verdict, expected)
  expect_true(all(nzchar(ledger$reason[expected == "differs"])))

  # From arithmetic of 600 bits.
  computed <- function(item) ledger$computed[ledger$item == item]
  expect_near(computed("Eq. 71: bond, weak"), 55.0181208957, 1e-9)
  expect_near(computed("Eq. 74: LGD, strong"), -0.0730463446799, 1e-11)
  expect_near(computed("Eq. 95: premium"), 0.0315219685065, 1e-12)
})

test_that("the package's perpetual bonds agree with quadrature, also outside condition (104)", {
  for (case in list(cohen_case(), cohen_case(gamma = -1.5), cohen_case(rate = -0.08))) {
    expect_relative(bond_price(firm_of(case), Inf, coupon = 4), cohen_perpetual(case, 4), 1e-9)
  }
})

test_that("Lemma 5's bound fails at a negative rate, and the package's holds", {
  ledger <- replicate_paper("cohen-costanzino")
  row <- ledger[grepl("bound against probability", ledger$item), ]
  firm <- credit_model(100, 101, 80, 60, rate = -0.05, volatility = 0.25, gamma = 1)
  paths <- simulate(firm, 1e5, seed = 1, maturity = 5)
  expect_near(mean(paths$time < 5 & paths$recovery > 60), row$computed, 0.005)
  expect_lt(as.double(row$printed), row$computed)
  expect_gt(recovery_bounds(firm, 5)[["above_barrier"]], row$computed)
})
