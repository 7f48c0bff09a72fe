#' A report on the estimation risk of your data
#'
#' Fits a model to a file, and writes one self-contained HTML page: the fit, the figure, its
#' estimation risk by each method, the calibrated capital, and the seed and versions behind them.
#'
#' The page is the R Markdown template "Estimation risk report", whose parameters are these
#' arguments. For a copy to edit, run
#' `rmarkdown::draft("report.Rmd", "estimation-risk-report", "estrisk")`. There the reader's
#' settings are the list `settings`. Reports need the package rmarkdown and the program pandoc.
#'
#' | `kind` | Fit | Figure |
#' |---|---|---|
#' | `"rates"` | [fit_vasicek()] | [scr()] of one zero-coupon bond |
#' | `"losses"`, `"prices"` | [fit_pot()] | [value_at_risk()] of the next loss or fall |
#' | `"triangle"` | [fit_chain_ladder()] | [reserve()], and the capital for its one-year change |
#'
#' @inheritParams report_data
#' @param output The HTML file to write. An existing one is replaced once the new one is complete.
#' @param level The level of the capital.
#' @param threshold For losses and prices, where the tail starts. `NULL` leaves a tenth of the data
#'   above it, but at least 30 values or half of them.
#' @param maturity,price For rates, the bond. A `price` of `NULL` is the model's own.
#' @inheritParams estimation_risk
#' @return The path of the page, invisibly.
#' @seealso [replication_report()], [knitted_tables]
#' @examplesIf requireNamespace("rmarkdown", quietly = TRUE) && rmarkdown::pandoc_available("2.0")
#' \donttest{
#' estimation_report(output = tempfile(fileext = ".html"), draws = 1000)
#' }
#' @export
estimation_report <- function(path = NULL, output = "estimation-risk.html", kind = NULL,
                              value = NULL, percent = NULL, level = 0.995, threshold = NULL,
                              maturity = 10, price = NULL, draws = 10000, seed = 1, ...) {
  check_output(output)
  check_level(level, scalar = TRUE)
  if (!is.null(threshold)) check_numbers(threshold, scalar = TRUE)
  check_positive(maturity, scalar = TRUE)
  if (!is.null(price)) check_positive(price, scalar = TRUE)
  check_count(draws, 100L, max_draws)
  seed <- resolve_seed(seed)
  # The page reads the file again, but a fault in it is best reported outside knitr.
  report_data(path, kind, value, percent, ...)
  template <- c("rmarkdown", "templates", "estimation-risk-report", "skeleton", "skeleton.Rmd")
  render_page(template, output, list(
    path = if (!is.null(path)) normalizePath(path), kind = kind, value = value, percent = percent,
    level = level, threshold = threshold, maturity = maturity, price = price, draws = draws,
    seed = seed, settings = list(...)
  ))
}

#' Every paper's ledger on one page
#'
#' Runs [replicate_paper()] for each paper, and writes one self-contained HTML page with the count
#' of each verdict, the ledgers, the seed and the versions. It needs the package rmarkdown and the
#' program pandoc, and takes under a minute.
#'
#' @inheritParams estimation_report
#' @param ids Ids from [papers()].
#' @inherit estimation_report return
#' @examplesIf requireNamespace("rmarkdown", quietly = TRUE) && rmarkdown::pandoc_available("2.0")
#' replication_report(tempfile(fileext = ".html"), ids = "misestimation")
#' @export
replication_report <- function(output = "replication.html", ids = papers()$id, seed = 1) {
  check_output(output)
  check_class(ids, "character", "ids from {.fn papers}")
  if (length(ids) == 0L) abort_input("{.arg ids} is empty.")
  check_each(ids, ids %in% papers()$id, "ids from {.fn papers}")
  parameters <- list(ids = unique(ids), seed = resolve_seed(seed))
  render_page(c("replication", "report.Rmd"), output, parameters)
}

# The ending keeps a slip of the arguments from replacing a file of data.
check_output <- function(output, call = caller_env()) {
  check_text(output, call = call)
  check_each(output, grepl("\\.html?$", tolower(output)), "a path that ends in .html", call = call)
  folder <- dirname(output)
  if (dir.exists(output) || !dir.exists(folder) || file.access(folder, 2L) != 0L) {
    abort_input("{.arg output} must be a file in a folder that can be written to.", call = call)
  }
}

# In a folder of its own, because the library may be read-only and pandoc reads meaning into names.
render_page <- function(source, output, parameters, call = caller_env()) {
  # rmarkdown changes the working folder, after which a relative path would name another file.
  force(parameters)
  check_suggested("rmarkdown", "to write a report", call)
  if (!rmarkdown::pandoc_available("2.0")) {
    abort_input("The program pandoc, 2.0 or later, is needed to write a report.", "package", call)
  }
  folder <- tempfile("report")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  input <- file.path(folder, "report.Rmd")
  file.copy(system.file(paste(source, collapse = "/"), package = "estrisk", mustWork = TRUE), input)
  # The caller's own variables must not reach the page.
  scope <- new.env(parent = topenv())
  page <- rmarkdown::render(input, params = parameters, envir = scope, quiet = TRUE)
  if (!suppressWarnings(file.copy(page, output, overwrite = TRUE))) {
    abort_input("{.file {output}} could not be written.", call = call)
  }
  invisible(normalizePath(output))
}
