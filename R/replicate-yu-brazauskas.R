# The ledger of Yu and Brazauskas's paper.

recompute_yu_brazauskas <- function(seed) {
  legal <- legal_fits()
  rbind(
    do.call(rbind, lapply(c(0, 0.5, 0.9), truncation_tables, seed = seed)),
    ledger_rows(paste("Section 3.1:", c("Q1", "median", "Q3", "mean", "sd", "skewness")), NA),
    do.call(rbind, Map(legal_rows, legal, names(legal), seed)),
    ledger_rows(paste("Table 6, empirical: VaR", c(0.95, 0.995, 0.999)), NA),
    unobserved_rows()
  )
}

legal_threshold <- 195000

# Tables 1 to 3 for one share of unobserved losses.
truncation_tables <- function(unobserved, seed) {
  # Four times the paper's runs.
  runs <- 4e4
  threshold <- if (unobserved > 0) legal_threshold else 0
  # The scale at which that share lies below the threshold.
  scale_of <- function(unit) if (unobserved > 0) threshold / quantile(unit, unobserved) else 1
  scales <- vapply(FUN = scale_of, FUN.VALUE = 0, list(
    sigma = loss_model("exponential", 1), theta1 = loss_model("lomax", 3.5, 1),
    theta2 = loss_model("lomax", 1, 1)
  ))
  laws <- list(
    light = loss_model("exponential", scales[[1L]]),
    moderate = loss_model("lomax", 3.5, scales[[2L]]), heavy = loss_model("lomax", 1, scales[[3L]])
  )
  case <- expand.grid(level = c(0.95, 0.995, 0.999), factor = c(1, 1.2, 1.5, 2))
  items <- function(table, columns) {
    cell <- sprintf("c = %g, beta = %g", case$factor, case$level)
    sprintf("Table %d, F(t) = %g, %s: %s", table, unobserved, rep(columns, each = 12L), cell)
  }
  asymptotic <- function(law, approach) {
    overestimation_probability(law, case$level, case$factor, 100, threshold, approach, "asymptotic")
  }
  approaches <- c("truncated", "naive", "shifted")
  study <- overestimation_study(
    laws$moderate, case$level, case$factor, round(100 / (1 - unobserved)), threshold,
    runs = runs, seed = seed
  )
  rbind(
    if (unobserved > 0) {
      ledger_rows(sprintf("Table 1, F(t) = %g: %s", unobserved, names(scales)), scales)
    },
    ledger_rows(items(1L, names(laws)), vapply(laws, asymptotic, case$level, "empirical")),
    ledger_rows(
      items(2L, approaches), vapply(approaches, asymptotic, case$level, law = laws$light)
    ),
    ledger_rows(items(3L, approaches), study$estimate, study$mc_se, runs)
  )
}

unobserved_rows <- function() {
  table_7 <- c(
    142774.19, 143000, 145500.5, 146875, 150411.29, 150930.39, 151000, 153592.54, 157083, 160000,
    165000, 165000, 176000, 176000, 180000, 182435.12, 185000, 186330, 191070.31, 192806.74, 193500
  )
  inside <- table_7[table_7 >= 150000 & table_7 <= 175000]
  ledger_rows(
    paste("Table 7, 150,000 to 175,000:", c("count", "average", "total")),
    c(length(inside), mean(inside), sum(inside))
  )
}
