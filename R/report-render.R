# A report on the estimation risk of your data.

#' A report on the estimation risk of your data
#'
#' Fits a model to a file, and writes a report as an HTML page, a Word document or a PDF. It opens
#' with the figure, its interval, the capital and any warnings. Then come the data, the model and
#' its checks, the methods compared, and the call, checksum and versions that repeat it.
#'
#' The report is the R Markdown template "Estimation risk report", whose parameters are these
#' arguments. For a copy to edit, run
#' `rmarkdown::draft("report.Rmd", "estimation-risk-report", "estrisk")`. There the reader's
#' settings are the list `settings`. For the results without a report, call
#' [summary()][summary.estrisk_report_data] on [report_data()], whose page says what is guessed.
#'
#' Reports need the package rmarkdown and the program pandoc. A PDF also needs LaTeX with XeLaTeX,
#' and for scripts other than the Latin, the font DejaVu Serif.
#'
#' @section Figures:
#' | `kind` | Fit | Figure |
#' |---|---|---|
#' | `"rates"` | [fit_vasicek()] | [scr()] of one zero-coupon bond |
#' | `"losses"`, `"prices"`, `"returns"` | [fit_pot()] | [value_at_risk()] of the next loss |
#' | `"triangle"` | [fit_chain_ladder()] | [reserve()], and the capital for its one-year change |
#'
#' The interval is that of the fit's default method. For under ten years of rates it is the
#' posterior's, which covers better there. The capital is that of [calibrated_capital()].
#'
#' @section The bond's price:
#' Without a `price`, the bond is priced at \eqn{e^{-yT}}, where \eqn{T} is its maturity and
#' \eqn{y} the file's latest yield for that term. Between terms the yield is interpolated, and
#' beyond them it is that of the nearest. A file that has only short rates gives the model's own
#' price. If that implies a yield over 3 points from the latest rate, \eqn{y} is that rate instead,
#' with a warning.
#'
#' @inheritParams report_data
#' @param output The file to write, ending in `.html`, `.docx` or `.pdf`. An existing one is
#'   replaced once the new one is complete.
#' @param level The level of the capital.
#' @param threshold For losses, prices and returns, where the tail starts. `NULL` leaves a tenth of
#'   the data above it, but at least 30 values or half of them.
#' @param maturity,price For rates, the bond's term in years, and its price for each unit that it
#'   pays.
#' @param thin Whether daily rates that cover two years or more are thinned to the last of each
#'   month.
#' @param title,author Text for the top of the report.
#' @param currency Text to write before amounts, such as `"EUR"`. Nothing is converted.
#' @inheritParams estimation_risk
#' @return The path of the report, invisibly.
#' @seealso [replication_report()], [knitted_tables]
#' @examplesIf requireNamespace("rmarkdown", quietly = TRUE) && rmarkdown::pandoc_available("2.0")
#' \donttest{
#' path <- tempfile(fileext = ".csv")
#' write.csv(danish_fire, path, row.names = FALSE)
#' estimation_report(path, tempfile(fileext = ".docx"), draws = 1000, title = "Fire claims")
#' }
#' @export
estimation_report <- function(path = NULL, output = "estimation-risk.html", kind = NULL,
                              value = NULL, percent = NULL, level = 0.995, threshold = NULL,
                              maturity = 10, price = NULL, draws = 10000, seed = 1, ...,
                              from = NULL, to = NULL, thin = TRUE,
                              title = "Estimation risk report", author = NULL, currency = NULL) {
  format <- check_output(output, names(output_endings))
  seed <- report_options(level, threshold, maturity, price, draws, seed, thin, currency)$seed
  check_text(title)
  if (!is.null(author)) check_text(author)
  check_renderer(format)
  input <- report_data(path, kind, value, percent, ..., from = from, to = to)
  report <- summary(input, level, threshold, maturity, price, draws, seed, thin, currency)
  template <- c("rmarkdown", "templates", "estimation-risk-report", "skeleton", "skeleton.Rmd")
  one_line <- function(text) if (!is.null(text)) gsub("[[:cntrl:]]+", " ", text)
  parameters <- list(report = report, title = one_line(title), author = one_line(author))
  render_page(
    template, output, parameters, format, text = c(title, author, unlist(report$sections))
  )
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
  check_output(output, "html")
  check_class(ids, "character", "ids from {.fn papers}")
  if (length(ids) == 0L) abort_input("{.arg ids} is empty.")
  check_each(ids, ids %in% papers()$id, "ids from {.fn papers}")
  parameters <- list(ids = unique(ids), seed = resolve_seed(seed))
  check_renderer("html")
  render_page(c("replication", "report.Rmd"), output, parameters, "html")
}
