# Fits whose parameter draws were made elsewhere, by MCMC or by a bootstrap.
#
# An object of class "x" is read by `unpack_x()`, which gives the draws' `values` and may give their
# `kind`, the `chain` of each, and the `fit` or estimates that they belong to.

find_unpacker <- function(x) if (is.object(x)) find_by_class("unpack_", x)

holds_draws <- function(x) is.matrix(x) || is.data.frame(x) || !is.null(find_unpacker(x))

read_draws <- function(x, arg, call) {
  found <- (find_unpacker(x) %||% plain_draws)(x)
  values <- found$values
  if (is.data.frame(values)) {
    text <- names(values)[!vapply(values, is.numeric, NA)]
    if (length(text) > 0L) {
      abort_input("{.arg {arg}} must hold numbers only. Drop {.field {text}}.", call = call)
    }
    values <- as.matrix(values)
  }
  if (!is.numeric(values) || length(dim(values)) != 2L || ncol(values) == 0L) {
    abort_input(
      "{.arg {arg}} must be numbers with a row for each draw and a column for each parameter, but
      is {describe_value(x)}.",
      call = call
    )
  }
  found$values <- matrix(as.double(values), nrow(values), dimnames = list(NULL, colnames(values)))
  found$chain <- found[["chain"]] %||% rep(1L, nrow(values))
  found
}

# Tables from samplers number their rows in columns of these names.
plain_draws <- function(x) {
  if (is.numeric(x) && is.null(dim(x))) x <- matrix(x)
  if (!is.data.frame(x)) {
    return(list(values = x))
  }
  columns <- as.list(x)
  kept <- !names(columns) %in% c(".chain", ".iteration", ".draw")
  list(values = list2DF(columns[kept]), chain = columns[[".chain"]])
}

complete_draws <- function(drawn, call) {
  kept <- rowSums(!is.finite(drawn$values)) == 0
  if (sum(kept) < 2L) {
    abort_input("There must be at least 2 {.arg draws} whose values are all finite.", call = call)
  }
  if (!all(kept)) {
    warn(
      "{sum(!kept)} of the {length(kept)} draws {cli::qty(sum(!kept))}{?has/have} a missing or
      infinite value, and {?is/are} left out.",
      "missing"
    )
  }
  drawn[c("values", "chain")] <- lapply(drawn[c("values", "chain")], some_rows, kept)
  drawn
}

# Draws that come alone have their mean as the estimate.
fit_of_draws <- function(x, vcov, draws, kind, call) {
  if (!is.null(draws)) {
    abort_input("{.arg x} already holds draws, so leave {.arg draws} out.", call = call)
  }
  drawn <- read_draws(x, "x", call)
  if (is.null(drawn[["fit"]])) {
    if (!is.null(vcov)) {
      abort_input(c(
        "A matrix or table in {.arg x} is taken as draws, which have their own covariance.",
        i = "Leave {.arg vcov} out, or give the estimates as a vector."
      ), call = call)
    }
    drawn <- complete_draws(drawn, call)
    drawn$fit <- colMeans(drawn$values)
    colnames(drawn$values) <- NULL
  }
  fit_with_draws(drawn$fit, vcov, drawn, kind, call)
}

fit_with_draws <- function(x, vcov, drawn, kind, call) {
  source <- model_for_draws(x, call)
  model <- source$model
  estimate <- coef(model)
  scale <- match("sigma", colnames(drawn$values))
  with_scale <- has_sigma(model) && !is.na(scale) && !"sigma" %in% names(estimate)
  if (!with_scale) model <- without_sigma(model)
  drawn$values <- cbind(
    match_draws(drawn$values, estimate, source$vcov, call),
    sigma = if (with_scale) drawn$values[, scale]
  )
  drawn <- complete_draws(drawn, call)
  if (!is.null(vcov)) vcov <- check_covariance(vcov, names(estimate), call)
  new_drawn_fit(model, drawn, vcov, kind %||% drawn[["kind"]] %||% "posterior", source, call)
}

model_for_draws <- function(x, call) {
  if (inherits(x, "estrisk_fit")) {
    return(list(model = as_model(x), vcov = estimate_in(x, NULL)$vcov, title = x$data_title))
  }
  if (inherits(x, "estrisk_model")) {
    check_one_set(x, call)
    return(list(model = x))
  }
  found <- read_foreign(x, call)
  title <- if (!is.na(found$nobs)) describe_supplied_data(found)
  list(model = foreign_model(x, found), vcov = found$vcov, title = title)
}

# A column for each coefficient. Only one that the fit holds fixed may be absent.
match_draws <- function(values, estimate, vcov, call) {
  labels <- names(estimate)
  if (is.null(colnames(values)) && ncol(values) == length(labels)) colnames(values) <- labels
  held <- if (identical(nrow(vcov), length(labels))) labels[diag(vcov) %in% 0]
  absent <- setdiff(labels, c(colnames(values), held))
  if (length(absent) > 0L) {
    abort_input(c(
      "{.arg draws} has no column for {.val {absent}}.",
      i = "Name its columns as the coefficients: {.val {labels}}."
    ), call = call)
  }
  whole <- t(estimate)[rep(1L, nrow(values)), , drop = FALSE]
  given <- intersect(labels, colnames(values))
  whole[, given] <- values[, given]
  whole
}

# The covariance may be singular, as when one column is a sum of others. The draws still serve.
new_drawn_fit <- function(model, drawn, vcov, kind, source, call) {
  estimate <- coef(model)
  own <- seq_along(estimate)
  spread <- stats::cov(drawn$values)
  if (all(spread == 0)) abort_input("The {.arg draws} are all the same.", call = call)
  if (!is.null(vcov)) {
    spread <- diag(diag(spread), nrow(spread))
    spread[own, own] <- vcov
  }
  centre <- c(estimate, sigma = if (ncol(spread) > length(own)) sigma(model))
  free <- which(diag(spread) > 0)
  fit <- new_fit(
    model,
    list(
      natural = list(coef = estimate, vcov = spread[own, own, drop = FALSE]),
      working = list(coef = centre[free], vcov = spread[free, free, drop = FALSE])
    ),
    working = "working", methods = c(kind, "normal", "delta"),
    data = list(free = free, centre = centre, drawn = drawn[c("values", "chain")], kind = kind),
    log_lik = NA_real_, nobs = NA_real_, class = c("estrisk_drawn", "estrisk_supplied")
  )
  count <- paste(format_count(nrow(drawn$values)), kind, "draws")
  fit$data_title <- paste0(source[["title"]] %||% fit$data_title, ", with ", count)
  fit
}

drawn_record <- function() {
  list(
    offers = c("posterior", "bootstrap"), lacks = drawn_lacks, to_parameters = drawn_from_working,
    draw_posterior = replay_draws, draw_bootstrap = replay_draws,
    given_draws = function(fit, method) if (method == fit$data$kind) fit$data$drawn,
    remedy_for = function(fit) "Leave `method` out to use the supplied draws."
  )
}

drawn_lacks <- function(model, name) {
  if (name %in% setdiff(family_of(model)$offers, model$data$kind)) {
    paste0("Its draws are of the kind \"", model$data$kind, "\".")
  } else if (!name %in% fit_verbs) {
    why_not(as_model(model), name)
  }
}

# The parameters, from rows of the coefficients and any residual scale.
drawn_parameters <- function(fit, values) {
  own <- seq_along(coef(fit))
  parameters <- with_coefficients(as_model(fit), values[, own, drop = FALSE])
  if (ncol(values) > length(own)) parameters[, ncol(parameters)] <- values[, ncol(values)]
  parameters
}

drawn_from_working <- function(fit, values, parametrisation) {
  whole <- t(fit$data$centre)[rep(1L, nrow(values)), , drop = FALSE]
  whole[, fit$data$free] <- values
  drawn_parameters(fit, whole)
}

# A part of a larger fit is shuffled, or two samplers that shared a seed would move together.
replay_draws <- function(fit, first, count, seed, ...) {
  values <- fit$data$drawn$values
  rows <- seq_len(nrow(values))
  if (first + count > length(rows)) {
    abort_input("Only {format_count(length(rows))} {.arg draws} were supplied.", call = NULL)
  }
  if (!is.null(seed)) {
    rows <- order(multinormal_cpp(0, diag(1L), 0, length(rows), seed, engine_settings("Drawing")))
  }
  drawn_parameters(fit, values[rows[first + seq_len(count)], , drop = FALSE])
}

#' @export
confint.estrisk_drawn <- function(object, parm, level = 0.95, method = NULL, ...) {
  suppressWarnings(
    confint.estrisk_fit(object, parm, level, method %||% object$data$kind, ...),
    classes = "estrisk_warning_disagreement"
  )
}
