# Models of one loss, with given parameters.

#' The law of a loss
#'
#' A model of one loss \eqn{X}, with given parameters. The last column is \eqn{P(X > x)}.
#'
#' `r table_of_laws()`
#'
#' A positive `shape` of `"gpd"` and `"gev"` is a heavy tail, and 0 gives their exponential limits.
#'
#' @param family One of the names in the table, or a [model_family()] with a `cdf` or a `quantile`.
#' @param ... Its parameters, by name or in order. Vectors give one parameter set for each element.
#' @return A model for [value_at_risk()], [expected_shortfall()], the [other figures of a
#'   loss][loss_figures], [simulate()][simulate.estrisk_loss] and [plot()][autoplot.estrisk_loss].
#' @seealso [fit_severity()], [fit_pot()] and [fit_gev()] estimate such laws.
#' @references Klugman, S. A., Panjer, H. H. and Willmot, G. E. (2012). *Loss Models: From Data to
#'   Decisions*, 4th edition. Wiley.
#' @examples
#' model <- loss_model("lomax", alpha = 3.5, theta = 890355)
#' value_at_risk(model, c(0.95, 0.995))
#' expected_shortfall(model, 0.995)
#' @export
loss_model <- function(family, ...) {
  call <- environment()
  family <- check_family(family, law_names(), own = TRUE)
  record <- if (is.character(family)) builtin_law(family) else self_contained(family)
  check_law_family(record)
  given <- match_parameters(list(...), record, if (is.character(family)) family else record$name)
  for (name in names(given)) {
    check <- switch(record$parameters[[name]],
      real = check_numbers, positive = check_positive, unit = check_share
    )
    if (name %in% names(record[["defaults"]])) check <- check_amounts
    check(given[[name]], arg = name, call = call)
  }
  given <- lapply(given, as.double)
  common_length(given)
  if (!is.null(record[["invalid"]]) && !isFALSE(any(record$invalid(given)))) {
    abort_input("{.arg upper} must be above {.arg scale}.")
  }
  if (!is.null(record[["kernel"]])) {
    return(new_loss(NULL, family, kernel_parameters(record, given)))
  }
  model <- new_custom(if (is.character(family)) family else record, do.call(cbind, given))
  model$plain <- examine_law(record, vapply(given, `[[`, 1, 1L), NULL, NULL, TRUE, call)
  model
}

table_of_laws <- function() {
  rows <- vapply(law_names(), function(name) {
    record <- builtin_law(name)
    labels <- names(record$parameters)
    optional <- match(names(record[["defaults"]]), labels)
    labels[optional] <- paste(labels[optional], "=", record[["defaults"]])
    sprintf("| `\"%s\"` | %s | %s |", name, toString(paste0("`", labels, "`")), record$survival)
  }, "")
  heading <- c("| `family` | Parameters | Probability of exceeding x |", "|---|---|---|")
  paste(c(heading, rows), collapse = "\n")
}

new_loss <- function(class, family, parameters, shift = 0, ...) {
  title <- paste(builtin_law(family)$name, "model")
  new_model(c(class, "estrisk_loss"), title, parameters, family = family, shift = shift, ...)
}

check_share <- function(x, arg, call) {
  check_numbers(x, arg = arg, call = call)
  check_each(x, x > 0 & x < 1, "strictly between 0 and 1", arg = arg, call = call)
}

check_law_family <- function(record, call = caller_env()) {
  if (!is_law_family(record)) {
    abort_family(c(
      "{.arg family} has no {.arg cdf} and no {.arg quantile}, so it is not the law of a loss.",
      i = "Give {.fn model_family} one of them, or use {.fn fit_model}."
    ), call)
  }
}

match_parameters <- function(given, record, label, call = caller_env()) {
  wanted <- names(record$parameters)
  names <- rlang::names2(given)
  names[names == ""] <- setdiff(wanted, names)[seq_len(sum(names == ""))]
  names(given) <- names
  given <- c(given, record[["defaults"]][setdiff(names(record[["defaults"]]), names)])
  if (length(given) != length(wanted) || !setequal(names(given), wanted)) {
    abort_input("The {.val {label}} family takes {.arg {wanted}}.", call = call)
  }
  given[wanted]
}

# `family` is a user's record, or the name of a built-in law.
new_custom <- function(family, parameters, ...) {
  record <- if (is.character(family)) builtin_law(family) else family
  colnames(parameters) <- names(record$parameters)
  model <- new_model(
    c("estrisk_custom", if (is_law_family(record)) "estrisk_loss"), paste(record$name, "model"),
    parameters,
    family = if (is.character(family)) family else "custom", ...
  )
  model$shift <- model[["shift"]] %||% 0
  if (!is.character(family)) model$record <- family
  model
}
