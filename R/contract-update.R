# Verbs that go back to a fit's data.

#' Fit again, or set the data beside the fit
#'
#' `update()` fits the same model again with some arguments changed. It takes the others from the
#' fit itself, so it also works on a fit that was saved, and the variables that you fitted need no
#' longer exist. `augment()` gives the observations with their fitted values and residuals.
#' [capabilities()] says whether a fit has them.
#'
#' @param object,x A fit.
#' @param ... For `update()`, named arguments of the function that made the fit. `NULL` restores an
#'   argument's default, unless it has a meaning of its own there. A formula may use `.` for what it
#'   had, as in [update.formula()].
#' @return `update()` gives a fit. `augment()` gives a data frame with one row for each observation,
#'   and the columns `.fitted` and `.resid` if the fit has [fitted()] and [residuals()]. The fit's
#'   own page says what those are.
#' @examples
#' fit <- fit_gev(port_pirie$level)
#' trend <- update(fit, location = ~year, data = port_pirie)
#' head(augment(trend))
#' @importFrom stats update
#' @export
update.estrisk_fit <- function(object, ...) {
  check_capability(object, "update")
  made <- family_of(object)$arguments(object)
  changes <- list(...)
  known <- setdiff(names(formals(made$fitter)), "...")
  # As in R's own update(), a formula needs no name.
  if ("formula" %in% known) names(changes) <- sub("^$", "formula", rlang::names2(changes))
  if (!all(nzchar(rlang::names2(changes)))) {
    abort_input("Name each change, as {.or {.arg {known}}} of {.fn {made$fitter}}.")
  }
  lost <- setdiff(made[["lost"]], names(changes))
  if (length(lost) > 0L) {
    abort_input("This fit has not kept {.arg {lost}}, so give {?it/them} again.", "undefined")
  }
  unknown <- setdiff(names(changes), known)
  if (length(unknown) > 0L && !"..." %in% names(formals(made$fitter))) {
    abort_input("{.fn {made$fitter}} has no argument {.or {.arg {unknown}}}.")
  }
  given <- made$given
  for (name in names(changes)) given[name] <- list(revised(given[[name]], changes[[name]]))
  given <- given[!vapply(given, is.null, NA) | names(given) %in% made[["nullable"]]]
  eval(call_by_names(made$fitter, names(given)), given)
}

# A fit to other data: by update() if the model knows its own, and otherwise by the `fitter`.
refit_like <- function(model, fitter, ...) {
  given <- list(...)
  if (has_data(model)) {
    stats::update(model, ...)
  } else {
    eval(call_by_names(fitter, names(given)), given)
  }
}

# The first `n` rows, starting again from the top if there are fewer.
rotated_rows <- function(rows, n) {
  chosen <- rep_len(seq_len(NROW(rows)), n)
  if (is.null(dim(rows))) rows[chosen] else `rownames<-`(rows[chosen, , drop = FALSE], NULL)
}

# The call fitter(a = a, b = b), so that an error shows a short call and not the data.
call_by_names <- function(fitter, names) {
  as.call(c(as.symbol(fitter), rlang::syms(rlang::set_names(names))))
}

revised <- function(old, new) {
  if (inherits(old, "formula") && inherits(new, "formula") && "." %in% all.vars(new)) {
    stats::update.formula(old, new)
  } else {
    new
  }
}

#' @rdname update.estrisk_fit
#' @export
augment.estrisk_fit <- function(x, ...) {
  check_capability(x, "augment")
  check_no_dots(...)
  rows <- family_of(x)$observations(x)
  if (is.null(why_not(x, "fitted"))) rows$.fitted <- as.vector(fitted(x))
  if (is.null(why_not(x, "residuals"))) rows$.resid <- as.vector(residuals(x))
  rows
}

# The data frame that a fit keeps for update(), unless it would make the fit too large to save.
kept_frame <- function(data) if (prod(dim(data)) <= 1e7) data

#' @importFrom generics augment
#' @export
generics::augment
