# Stores the seeded results and the plots of the installed release as a fixture, which is never
# written again. Run it once for a release, with that release first in R_LIBS.
source("tools/setup.R")
library(estrisk)

path <- sprintf("tests/testthat/fixtures/pins-%s.rds", utils::packageVersion("estrisk"))
if (file.exists(path)) give_up(path, " exists.")
helpers <- new.env(parent = asNamespace("estrisk"))
for (name in c("every-fit", "sweep", "pins")) {
  sys.source(sprintf("tests/testthat/helper-%s.R", name), helpers)
}
objects <- helpers$plotted_objects(readRDS("tests/testthat/fixtures/format-1.rds"))
pins <- list(
  results = lapply(helpers$every_fit(), helpers$seeded_results),
  plots = Filter(length, lapply(objects, helpers$plots_of))
)
saveRDS(pins, path, compress = "xz")
message("Wrote ", path)
