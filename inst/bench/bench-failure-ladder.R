# The one-year claims development, with the fits to public triangles as the truth. The small one is
# the last five origins of GenIns, and RAA is volatile.
truths <- list(
  "5 origins (GenIns)" = unclass(triangles$GenIns)[6:10, 1:5],
  "9 origins (MW2008)" = triangles$MW2008,
  "17 origins (MW2014)" = triangles$MW2014,
  "10 volatile origins (RAA)" = triangles$RAA
)
do.call(rbind, Map(function(sample, paths) {
  fit <- suppressWarnings(fit_chain_ladder(truths[[sample]]), "estrisk_warning_infinite")
  # A few of RAA's histories fall to 0 and lose a step.
  suppressWarnings(
    failure_rows(
      "Chain ladder", sample, fit,
      estimators = c("bootstrap", "predictive"), paths = paths
    ),
    "estrisk_warning_undefined"
  )
}, names(truths), c(10000, 10000, 3000, 8000), USE.NAMES = FALSE))
