reference <- read_reference("geometry")

# Every reference row of the case is among the named `values`.
expect_rows <- function(case, values) {
  rows <- reference[reference$case == case, ]
  expect_gt(nrow(rows), 0L)
  expect_near(values[rows$quantity], rows$value, rows$tolerance, case)
}

coefficients_of <- function(fit) c(sigma2 = coef(fit)[[1L]], c = volatility(fit, Inf)^2)

large_book_values <- function(fit) {
  table <- anova(fit)
  laws <- tidy(fit, type = "laws")
  laplace <- laws[laws$residual == "Res4" & laws$law == "Laplace", ]
  squares <- c("ss_year", "ss_company_adj", "ss_company", "ss_year_adj", "ss_resid")
  c(
    n = length(residuals(fit)), setNames(tidy(fit, type = "residuals")$sd, paste0("sd_res", 1:4)),
    setNames(table[["Sum Sq"]][1:5], squares), df_resid = table["residuals", "Df"],
    f_year_adj = table["year after company", "F value"],
    f_company_adj = table["company after year", "F value"], r2 = attr(table, "r_squared"),
    tukey_f = table["Tukey", "F value"], tukey_p = table["Tukey", "Pr(>F)"],
    res4_laplace_location = laplace$location, res4_laplace_scale = laplace$scale,
    setNames(laws$logLik, tolower(paste0(laws$residual, "_loglik_", chartr(" ", "_", laws$law))))
  )
}

test_that("IM4 has the corrected volatility", {
  model <- volume_model("IM4", 1, 0.5, 0.5)
  expect_rows("table1 IM4 x=10 t=2 sigma2=1 tau2=0.5 c=0.5", c(cv = volatility(model, 10, 2)))
})

test_that("Figure 15 gives the reference fits", {
  one <- auto_volatility[auto_volatility$years == 1, ]
  fitted <- function(...) coefficients_of(fit_volatility_bands(one$premium, one$cv, ...))
  expect_rows("figure15 t=1 least squares on v", fitted(scale = "linear"))
  expect_rows("figure15 t=1 least squares on log v", fitted())
  expect_rows(
    "figure15 t=1 least squares on v; c=0.1068^2 fixed",
    fitted(scale = "linear", contagion = 0.1068^2)
  )
  expect_rows("figure15 t=1 rows 17-26", c(mean = mean(one$cv[17:26]), sd = sd(one$cv[17:26])))

  fit <- with(auto_volatility, fit_volatility_bands(premium, cv, years))
  expect_rows("figure15 all 130 cells least squares on log v", coefficients_of(fit))
  forms <- tidy(fit, type = "forms")
  expect_near(forms$squared_log_error[-5L], c(85.6, 28.1, 17.3, 17.3, 12.7), 0.05)
  expect_identical(forms$tau2[forms$form == "IM4"], 0)
})

test_that("Schedule P gives the reference values", {
  for (line in c("ppauto", "comauto", "wkcomp")) {
    fit <- reference_fit(line)
    case <- paste0("raw::", line, " lag 10 ")
    expect_rows(paste0(case, "NetEP>=20000"), large_book_values(fit))
    expect_rows(
      paste0(case, "bands 1000*2^(0:15) min 5 rows; least squares on log v"), coefficients_of(fit)
    )
  }
  fit <- reference_fit("ppauto", large = 1e5, span_bands = c(2e5, Inf))
  expect_rows("raw::ppauto lag 10 NetEP>=100000", large_book_values(fit))
  pooled <- tidy(fit, type = "pooled")
  expect_rows(
    "raw::ppauto lag 10 NetEP>0; pooled premium>=200000",
    setNames(pooled$cv, paste0("cv_t", pooled$years))
  )
  expect_length(unique(grep("^(table1|figure15|raw::)", reference$case, value = TRUE)), 14L)
})

test_that("Mildenhall's section 7 has the known verdicts", {
  ledger <- replicate_paper("mildenhall")
  ledger <- ledger[grepl("^(Figure ([789]|1[05])|Table 6),|Table 1,", ledger$item), ]
  expect_identical(c(table(ledger$verdict)), c(
    "data not public" = 128L, differs = 48L, reproduces = 159L
  ))
  expect_identical(ledger$reason == "", ledger$verdict == "reproduces")
  expect_setequal(ledger$verdict[grepl(": F |Table 1,", ledger$item)], "differs")
})
