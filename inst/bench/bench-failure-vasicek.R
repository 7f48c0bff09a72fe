# The SCR of a ten-year bond, with the fits to the Federal Reserve's rates as the truth.
do.call(rbind, lapply(list(235:320, 1:320), function(months) {
  failure_rows(
    "Vasicek", paste(length(months), "months"), fit_vasicek(fed_yields$m3[months]),
    zero_bonds(10, 0.678),
    estimators = c("bootstrap", "predictive"), paths = 40000
  )
}))
