test_that("values at risk and expected shortfalls match the references", {
  rows <- read_reference("geometry")
  rows <- rows[rows$quantity %in% c("var", "es"), ]
  expect_identical(nrow(rows), 41L)
  values <- mapply(rows$case, rows$quantity, FUN = function(case, quantity) {
    severity <- switch(sub("[ (].*", "", case),
      gamma = loss_model("gamma", 4, 4),
      lognormal = loss_model("lognormal", 0, 2),
      gpd = pot_model(case_value(case, "location", 0), case_value(case, "scale"), 1),
      unit = 1
    )
    model <- compound_model(case_value(case, "lambda"), severity, case_value(case, "c"))
    (if (quantity == "var") value_at_risk else expected_shortfall)(model, case_value(case, "p"))
  })
  expect_near(values, rows$value, rows$tolerance)
})

test_that("Meyers's example and the moment differences match the references", {
  line <- function(x, g, c) compound_model(x, loss_model("gamma", 1 / (g - 1), 1 / (g - 1)), c)
  shares <- compare_allocations(list(line(100, 5, 0.02), line(200, 10, 0.01)))
  expect_case("geometry", "meyers x=(100 200) c=(0.02 0.01) g=(5 10)", with(shares, c(
    rho = axiomatic[[3L]], axiomatic = axiomatic[1:2], economic = economic[1:2],
    gradient = economic[1:2] / c(100, 200)
  )))
  moments <- compare_moments(compound_model(2, loss_model("exponential", 1)), 2:4, volume = 3)
  for (n in 2:4) {
    case <- paste0("eq74-79 lambda=2 u=3 J~exp(1) n=", n)
    expect_case("geometry", case, unlist(moments[n - 1L, ]))
  }
})

test_that("bonds and layer prices match the references", {
  rows <- read_reference("catastrophe")
  values <- mapply(rows$case, rows$quantity, FUN = function(case, quantity) {
    value <- function(name, default = NA) case_value(case, name, default)
    model <- base_reinsurer(
      value("lambda", 0.5), value("sigma_C", 0.5), value("V0", 130),
      lambda = value("lambda_r", -0.01)
    )
    price <- function(...) layer_price(model, value("A"), value("M"), 3, 0.4, ..., seed = 1)
    switch(quantity,
      cir_bond = bond_price(model, 3),
      default_free_price = price(paths = 100)$default_free,
      standard_error = price("plain", 20000)$mc_se,
      price()$estimate
    )
  })
  expect_near(values, rows$value, rows$tolerance)
})
