# The capital for the survivors in Sundsvall, with Gompertz fits to their records as the truth. The
# small sample has every tenth record, and the same portfolio.
lives <- subset(oldmort, in_force)
do.call(rbind, lapply(c(10L, 1L), function(step) {
  records <- oldmort[seq(1L, nrow(oldmort), step), ]
  failure_rows(
    "Mortality", paste(format(sum(records$event), big.mark = ","), "deaths"),
    fit_mortality(Surv(enter, exit, event) ~ sex, records), lives, 0.03,
    age = "exit", pension = 1, estimators = "predictive", paths = 25000
  )
}))
