# Whether numbers that should be decimals are in per cent, and the one warning that says so.

decimal_return_hint <- "Returns are decimals: write 10% as 0.1."

# `suspect` says, by argument, whether it looks like percentages. The warning has both spellings of
# its class, since programs catch each.
warn_of_per_cent <- function(suspect, evidence = NULL, hint = "Write 25% as 0.25.") {
  if (any(suspect)) {
    warn(c(
      "{.arg {names(which(suspect))}} may be in per cent, but {?is/are} read as decimals.",
      x = if (!is.null(evidence)) "{evidence}", i = hint
    ), c("per_cent", "percent"))
  }
}

# For each column of returns, whether most are over 100% in size.
mostly_doubles <- function(values) colMeans(abs(values) > 1) > 0.5

# A holding cannot lose more than itself, and does not double in most periods. This only warns,
# since log returns and the returns of short positions can pass -1.
warn_per_cent_returns <- function(values, arg) {
  suspect <- if (min(values) < -1 || max(values) > 1) {
    colnames(values)[colSums(values < -1) > 0 | mostly_doubles(values)]
  }
  if (length(suspect) > 0L) {
    place <- if (ncol(values) > 1L) cli::format_inline("In {.val {suspect}} a") else "A"
    evidence <- paste(place, "loss exceeds 100%, or most gains do.")
    warn_of_per_cent(stats::setNames(TRUE, arg), evidence, decimal_return_hint)
  }
}

# The same for a model, whose `spread` is a standard deviation or a scale.
warn_per_cent_moments <- function(mean, spread, spread_arg) {
  suspect <- stats::setNames(c(any(abs(mean) > 1), any(spread > 2)), c("mean", spread_arg))
  evidence <- "A mean exceeds 100% in size, or a spread exceeds 200%."
  warn_of_per_cent(suspect, evidence, decimal_return_hint)
}

# What to divide rates by. `suspect` says, by argument, whether it looks like percentages.
rate_unit <- function(percent, suspect, call = caller_env()) {
  if (!is.null(percent)) {
    check_flag(percent, call = call)
  } else if (any(suspect)) {
    abort_input(c(
      "{.arg {names(which(suspect))}} look{?s/} like percentages, but rates must be decimals.",
      i = "Set {.code percent = TRUE} if 5 means 5%, or {.code percent = FALSE} if it means 500%."
    ), call = call)
  }
  if (isTRUE(percent)) 100 else 1
}

looks_like_percentages <- function(rates) max(abs(rates)) > 1 || mean(abs(rates) > 0.25) > 0.5
