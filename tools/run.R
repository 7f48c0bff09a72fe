# Installs what is missing and the package, then writes a report to output/.
#
#   Rscript tools/run.R                         Karam and Planchet's study, and its report
#   Rscript tools/run.R FILE [name=value ...]   a report on your file; see ?estimation_report
#
# FILE and output/ are relative to the working folder. `where` is written as where=lob=motor.

# The checkout is found from this file's own path, so the command works from any folder.
script <- gsub("~+~", " ", grep("^--file=", commandArgs(), value = TRUE)[1L], fixed = TRUE)
checkout <- normalizePath(file.path(dirname(sub("^--file=", "", script)), ".."))
source(file.path(checkout, "tools", "setup.R"))

heading <- function(text) cat("\n== ", text, "\n\n", sep = "")

# The file as `path`, and the rest by name. A column's heading stays text even if it is a number.
parse_arguments <- function(arguments) {
  named <- grepl("^[a-z_]+=", arguments) & !file.exists(arguments)
  if (sum(!named) > 1L) give_up("Give one file, and other arguments as name=value.")
  absent <- arguments[!named & !file.exists(arguments)]
  if (length(absent) > 0L) give_up("There is no file ", absent, ".")
  values <- as.list(sub("^[a-z_]+=", "", arguments[named]))
  names(values) <- sub("=.*", "", arguments[named])
  text <- c("value", "date", "origin", "development", "na", "title", "author", "currency", "where")
  typed <- !names(values) %in% text
  values[typed] <- lapply(values[typed], utils::type.convert, as.is = TRUE, na.strings = "")
  where <- unlist(values[names(values) == "where"])
  where <- stats::setNames(sub("^[^=]*=", "", where), sub("=.*", "", where))
  values <- c(values[names(values) != "where"], if (length(where) > 0L) list(where = where))
  c(if (!all(named)) list(path = arguments[!named]), values)
}

run_study <- function() {
  heading("The fit: three-month Treasury yields, January 1982 to August 2008")
  fit <- fit_vasicek(fed_yields[1:320, c("date", "m3")])
  print(fit)

  heading("The SCR of a ten-year zero-coupon bond bought at 0.678")
  bonds <- zero_bonds(maturity = 10, price = 0.678)
  cat(sprintf("Market price of risk %.4f\n", market_price_of_risk(fit, bonds)))
  cat(sprintf("SCR at 99.5%% %.5f\n", scr(fit, bonds)))

  heading("Its estimation risk")
  risk <- estimation_risk(fit, scr, bonds, draws = 1e5, seed = 1)
  print(risk)
  cat("\n")
  print(prob_understated(risk, by = 0.03))

  heading("The paper's ledger")
  print(replicate_paper("karam-planchet"))

  path <- file.path("output", "karam-planchet.png")
  ggplot2::ggsave(path, autoplot(risk), width = 7, height = 4, dpi = 120)
  engine <- engine_info()
  heading(sprintf("Saved %s (threads: %d, instruction set: %s)", path, engine$threads, engine$simd))
}

ensure_report_tools <- function(path = NULL) {
  # RStudio brings a pandoc of its own.
  if (!nzchar(Sys.getenv("RSTUDIO_PANDOC"))) ensure_tools("pandoc", "to write the report")
  # The two formats of a workbook are known by their first bytes.
  opening <- if (!is.null(path) && !dir.exists(path)) paste(readBin(path, "raw", 4L), collapse = "")
  workbook <- any(opening %in% c("504b0304", "d0cf11e0"))
  wanted <- c("knitr", "rmarkdown", if (workbook) "readxl")
  ensure_packages(in_directory(checkout, declared_packages("Suggests"))[wanted])
}

write_report <- function(arguments) {
  if (is.null(arguments[["output"]])) arguments$output <- "output/estimation-risk.html"
  without_guesses <- function(code) suppressWarnings(code, classes = "estrisk_warning_guess")
  if (!is.null(arguments[["path"]])) {
    heading("Your data")
    own <- setdiff(names(formals(estimation_report)), names(formals(report_data)))
    print(without_guesses(do.call("report_data", arguments[!names(arguments) %in% own])))
  }
  without_guesses(do.call("estimation_report", arguments))
  heading(paste("Saved the report as", arguments$output))
}

arguments <- parse_arguments(commandArgs(trailingOnly = TRUE))
in_directory(checkout, install_estrisk())
library(estrisk)
options(width = 100L, rlang_backtrace_on_error = "none")
dir.create("output", showWarnings = FALSE)

if (length(arguments) > 0L) {
  ensure_report_tools(arguments[["path"]])
  write_report(arguments)
} else {
  run_study()
  # The study stands without its report.
  lack <- tryCatch(ensure_report_tools(), error = identity)
  if (inherits(lack, "error")) {
    message("The report was not written. ", conditionMessage(lack))
  } else {
    write_report(list(price = 0.678, draws = 1e5))
  }
}
