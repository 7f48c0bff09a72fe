# The analysis behind a report.

#' The analysis behind a report
#'
#' Fits the model that suits a result of [report_data()], and computes all that
#' [estimation_report()] writes. Printing it gives the answer and its warnings.
#'
#' @inherit estimation_report sections
#' @param object A result of [report_data()].
#' @inheritParams estimation_report
#' @param ... Must be empty.
#' @return A list of class `estrisk_report`, with:
#' * the `fit`, the figure's estimation `risk`, the calibrated `capital` (`NULL` if there is none)
#'   and the text of the `warnings`;
#' * the `sections` of the report, which print and knit: `answer`, `data`, `model`, `checks`,
#'   `methods`, `capital` and `record`;
#' * its `plots`, as ggplots: `data`, `model`, `checks` and `methods`.
#' @examples
#' report <- summary(report_data(kind = "losses"), threshold = 10, draws = 1000)
#' report
#' report$sections$methods
#' @export
summary.estrisk_report_data <- function(object, level = 0.995, threshold = NULL, maturity = 10,
                                        price = NULL, draws = 10000, seed = 1, thin = TRUE,
                                        currency = NULL, ...) {
  check_no_dots(...)
  asked <- report_options(level, threshold, maturity, price, draws, seed, thin, currency)
  collector <- warning_collector()
  study <- switch(object$kind,
    rates = rates_study(object, asked, collector),
    triangle = triangle_study(object, asked, collector),
    tail_study(object, asked, collector)
  )
  risks <- method_risks(study, asked, collector)
  warn_of_wide_interval(risks[[1L]]$summary, study, collector)
  capital <- study_capital(study, asked)
  warnings <- c(object[["doubts"]], collector$texts(), capital_warning(capital, study, asked))
  sections <- list(
    answer = answer_section(study, risks[[1L]], capital, warnings, asked),
    data = data_section(object, study), model = study$model, checks = study$checks,
    methods = methods_section(risks, study), capital = capital_section(capital, study, asked),
    record = record_section(object, study, asked)
  )
  plots <- c(study$plots, list(methods = methods_plot(risks, study)))
  structure(
    list(
      format = format_version, kind = object$kind, fit = study$fit, risk = risks[[1L]],
      capital = capital$calibrated, warnings = warnings, sections = sections, plots = plots
    ),
    class = "estrisk_report"
  )
}

#' @export
print.estrisk_report <- function(x, ...) {
  print(x$sections$answer)
  invisible(x)
}

#' @rawNamespace S3method(knitr::knit_print, estrisk_report, knit_as_answer)
knit_as_answer <- function(x, ...) knit_as_section(x$sections$answer)

report_options <- function(level, threshold, maturity, price, draws, seed, thin, currency,
                           call = caller_env()) {
  check_level(level, scalar = TRUE, call = call)
  if (!is.null(threshold)) check_numbers(threshold, scalar = TRUE, call = call)
  check_positive(maturity, scalar = TRUE, call = call)
  if (!is.null(price)) check_positive(price, scalar = TRUE, call = call)
  check_count(draws, 100L, max_draws, call = call)
  check_flag(thin, call = call)
  if (!is.null(currency)) check_text(currency, call = call)
  list(
    level = level, threshold = threshold, maturity = maturity, price = price, draws = draws,
    seed = resolve_seed(seed, call), thin = thin, currency = currency, call = call
  )
}

# A study is the list that each kind of data gives:
# * the `fit`, and `arguments`, those of its capital;
# * `risk(...)`, which calls estimation_risk() for its figure, and the `method` to lead with;
# * the figure's `name`, its `meaning` and its `axis` title, and `write()`, which makes it text;
# * `purpose`, what the capital covers, and `remedy`, how to get more data;
# * `settled`, the arguments that it chose;
# * the blocks `facts` and `data`, the sections `model` and `checks`, and their `plots`.

# `add()` keeps a warning for the top of the page. `run()` keeps those of some code, in the words
# that `reword` gives for their kind, or else in their own. A kind that it sets to NA is dropped.
warning_collector <- function() {
  texts <- character()
  add <- function(...) texts <<- union(texts, gsub("\\s+", " ", paste0(...)))
  run <- function(code, reword = list()) {
    withCallingHandlers(code, estrisk_warning = function(warning) {
      text <- reword[[sub("estrisk_warning_", "", class(warning)[[1L]])]] %||% message_text(warning)
      if (!is.na(text)) add(text)
      invokeRestart("muffleWarning")
    })
  }
  list(add = add, run = run, texts = function() texts)
}

# A condition's bullets as one paragraph.
message_text <- function(condition) {
  lines <- strsplit(cli::ansi_strip(conditionMessage(condition)), "\n", fixed = TRUE)[[1L]]
  bullet <- "^[ix!*\u2139\u2716\u2022] "
  gsub("\\s+", " ", paste(c(lines[[1L]], sub(bullet, "", lines[-1L])), collapse = " "))
}

without_warnings <- function(code) suppressWarnings(code, classes = "estrisk_warning")

# The result, or the error if the data admit none.
unless_undefined <- function(code) {
  tryCatch(code, estrisk_error_undefined = identity, estrisk_error_limit = identity)
}

# The estimation risk by each method that gives one, the leading method first.
method_risks <- function(study, asked, collector) {
  risk_by <- function(method) study$risk(method = method, draws = asked$draws, seed = asked$seed)
  leading <- collector$run(risk_by(study$method), list(disagreement = NA))
  others <- lapply(setdiff(study$fit$methods, leading$method), function(method) {
    unless_undefined(without_warnings(risk_by(method)))
  })
  c(list(leading), Filter(function(risk) !inherits(risk, "error"), others))
}

warn_of_wide_interval <- function(row, study, collector) {
  if (!isTRUE(row$upper - row$lower <= 10 * abs(row$estimate))) {
    collector$add(
      "The interval is over ten times as wide as the figure, so these data say almost nothing ",
      "about it. Do not rely on the figure or the capital. ", study$remedy
    )
  }
}

# The `calibrated` capital and the `failure` probability of the plug-in one, or the `obstacle`.
study_capital <- function(study, asked) {
  ask <- function(f, ...) {
    unless_undefined(without_warnings(
      rlang::exec(f, study$fit, !!!study$arguments, level = asked$level, seed = asked$seed, ...)
    ))
  }
  calibrated <- ask(calibrated_capital)
  if (inherits(calibrated, "error") && !is.null(study$second_estimator)) {
    second <- ask(calibrated_capital, estimator = study$second_estimator)
    if (!inherits(second, "error")) calibrated <- second
  }
  if (inherits(calibrated, "error")) {
    return(list(obstacle = message_text(calibrated)))
  }
  failure <- ask(failure_probability)
  list(calibrated = calibrated, failure = if (!inherits(failure, "error")) failure$estimate)
}

capital_warning <- function(capital, study, asked) {
  if (is.null(capital$calibrated)) {
    paste("No capital could be calibrated.", capital$obstacle)
  } else if (is_unattained(capital$calibrated)) {
    paste0(
      "The data are too few to support a level of ", format_percent(asked$level, 6L),
      ". Even the capital above would be exceeded with probability ",
      format_percent(attr(capital$calibrated, "attained")$estimate, 2L), ", not ",
      format_percent(1 - asked$level), ". ", study$remedy
    )
  }
}
