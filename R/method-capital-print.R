# The print and the table of a calibrated capital.

#' @export
as.data.frame.estrisk_capital <- function(x, ..., optional = FALSE) {
  if (optional) {
    return(NextMethod())
  }
  plugin <- attr(x, "plugin")
  attained <- attr(x, "attained")
  data.frame(
    level = attr(x, "level"), estimate = as.double(x), mc_se = attr(x, "mc_se"), plugin,
    loading = (as.double(x) - plugin) / abs(plugin), attained = attained$estimate %||% NA_real_,
    attained_mc_se = attained$mc_se %||% NA_real_
  )
}

#' @export
tidy.estrisk_capital <- function(x, ...) {
  check_no_dots(...)
  as.data.frame(x)
}

capital_estimators <- c(
  exact = "Exact, from a pivot", predictive = "Posterior predictive",
  bootstrap = "Bootstrap-calibrated level"
)

#' @export
print.estrisk_capital <- function(x, digits = 4L, ...) {
  row <- as.data.frame(x)
  estimator <- attr(x, "estimator")
  seed <- sprintf(", seed %.0f", attr(x, "seed"))
  print_wrapped(c(
    paste(attr(x, "title"), "calibrated for a level of", format_percent(row$level, 6L)),
    attr(x, "fit_title"),
    paste0(capital_estimators[[estimator]], if (estimator != "exact") seed), ""
  ))
  columns <- list(
    calibrated = format_number(row$estimate, digits),
    mc_se = if (!row$mc_se %in% 0) format_number(row$mc_se, 2L),
    "plug-in" = format_number(row$plugin, digits),
    loading = if (is.finite(row$loading)) format_percent(row$loading)
  )
  print_columns(Filter(Negate(is.null), columns), left = 0L)
  print_wrapped(c("", attainment_notes(x)))
  invisible(x)
}

attainment_notes <- function(capital) {
  attained <- attr(capital, "attained")
  nominal <- format_percent(1 - attr(capital, "level"))
  if (is.null(attained) || is.na(attained$mc_se)) {
    return("The failure probability was not measured.")
  }
  if (attained$paths == 0) {
    return(paste0("It fails with probability ", format_percent(attained$estimate), "."))
  }
  shown <- function(x, digits) {
    if (x < 1e-9) format_plain(x, digits = digits) else format_percent(x, digits)
  }
  c(
    paste0(
      "If the fit is the truth, it fails with probability ", shown(attained$estimate, 2L),
      " (mc_se ", shown(attained$mc_se, 1L), "; nominal ", nominal, ")."
    ),
    if (attained$undefined > 0) {
      paste("Histories without a capital, left out:", format_percent(attained$undefined))
    },
    if (is_unattained(capital)) "The data cannot support the level."
  )
}
