# Runs the benchmarks on the installed package and writes results/<topic>.csv beside this file.
#
#   Rscript inst/bench/run.R            every topic
#   Rscript inst/bench/run.R vasicek    the topics named
library(estrisk)
options(estrisk.threads = 2L, cli.progress_show_after = Inf)

here <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
source(file.path(here, "harness.R"))

known <- gsub("^bench-|\\.R$", "", list.files(here, "^bench-.*\\.R$"))
topics <- commandArgs(trailingOnly = TRUE)
# Earlier names of topics still work.
earlier <- c(
  aggregate = "compound", backtest = "hmm-backtest", capital = "company", files = "io",
  gainsharing = "fund", reserving = "ladder", truncation = "severity",
  "failure-rates" = "failure-vasicek", "failure-reserving" = "failure-ladder"
)
topics <- ifelse(topics %in% names(earlier), earlier[topics], topics)
if (!all(topics %in% known)) stop("The topics are ", toString(known), ".", call. = FALSE)

if (length(topics) == 1L) {
  set.seed(1)
  # The last expression of a topic's file is its table.
  results <- source(file.path(here, paste0("bench-", topics, ".R")), local = new.env())$value
  results$machine <- describe_machine()
  utils::write.csv(results, file.path(here, "results", paste0(topics, ".csv")), row.names = FALSE)
} else {
  # A process each, so that no topic inherits another's heap and packages.
  for (topic in if (length(topics) > 0L) topics else known) {
    script <- shQuote(file.path(here, "run.R"))
    stopifnot(system2(file.path(R.home("bin"), "Rscript"), c(script, topic)) == 0L)
  }
}
