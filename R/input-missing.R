# Rows that a fit leaves out because a value is missing.

# Losses that may be missing, as a plain vector.
losses_with_gaps <- function(x, arg = caller_arg(x), call = caller_env()) {
  force(arg)
  gaps <- if (!rlang::is_missing(x) && is.numeric(x) && anyNA(x) && !all(is.na(x))) which(is.na(x))
  if (length(gaps) == 0L) {
    return(check_losses(x, arg, call))
  }
  # With the gaps filled, an error names the position that the user sees.
  replace(check_losses(replace(x, gaps, 0), arg, call), gaps, NA)
}

# TRUE if no row lacks its value or a covariate of these formulas, and otherwise a flag for each
# row.
complete_rows <- function(x, formulas = list(), data = NULL, call = caller_env()) {
  kept <- if (anyNA(x)) !is.na(x) else TRUE
  for (formula in Filter(function(formula) inherits(formula, "formula"), formulas)) {
    # A formula that cannot be read is refused later, with its name.
    frame <- if (length(all.vars(formula)) > 0L) {
      tryCatch(stats::model.frame(formula, data, na.action = stats::na.pass), error = identity)
    }
    if (is.data.frame(frame) && nrow(frame) == length(x) && anyNA(frame)) {
      kept <- kept & stats::complete.cases(frame)
    }
  }
  warn_of_left_out(!kept, "a missing value", call)
  kept
}

warn_of_left_out <- function(lost, reason, call) {
  if (all(lost)) abort_input("Every row has {reason}.", call = call)
  if (any(lost)) {
    warn(
      "Left out {format_count(sum(lost))} {cli::qty(sum(lost))}row{?s} with {reason}:
      {describe_places(which(lost), 'row')}.", "data"
    )
  }
}

some_rows <- function(rows, kept) {
  if (all(kept)) rows else if (is.null(dim(rows))) rows[kept] else rows[kept, , drop = FALSE]
}
