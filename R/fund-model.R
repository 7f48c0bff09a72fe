# A pension fund's investments.

#' A pension fund's investments
#'
#' A fund that is rebalanced every year, so that its return is the weighted sum of the returns of
#' its asset classes, \eqn{R = \sum_k w_k R_k}. Years are independent.
#'
#' @section Classes:
#' Each element of `classes` is one of these:
#' * a result of [asset_model()] or [fit_asset()];
#' * one number, a constant return;
#' * `list(like = "stocks", excess = 0.02, scale = 1.1)`: the law of another class, with `excess`
#'   added to its mean and its deviations multiplied by `scale`. The defaults are 0 and 1. The class
#'   has shocks of its own, but shares the other's estimation error.
#'
#' If a class is a fit, so is the fund. The correlation counts as known, and the classes' estimates
#' as independent. For positively correlated classes fitted to the same years, that understates the
#' estimation risk.
#'
#' @param classes A named list of at most 50 classes. See below. A normal [return_law()] or
#'   [loss_model()], or a fit of one, also serves as a class, and is read as the law of its yearly
#'   return.
#' @param weights The classes' shares of the fund, which are not negative and sum to 1. Names are
#'   matched to the classes, and without names the order counts. A matrix or data frame gives up to
#'   1,000 allocations, one a row.
#' @param correlation The correlation of the normal scores behind the returns: one number for all
#'   pairs, or a positive definite matrix, which may leave out the constant classes. `NULL` is none.
#' @return A model or fit for [gainsharing_cost()]. `simulate(object, nsim, seed, years = 30)` gives
#'   the yearly returns of its first allocation, one path a column. They are the paths that
#'   [gainsharing_cost()] takes under that seed. `plot()` shows the range of each class's return.
#' @inherit gainsharing_cost references
#' @examples
#' classes <- list(
#'   stocks = asset_model(0.12, 0.2, nobs = 84), bonds = asset_model(0.06, 0.09, 0.8, nobs = 84),
#'   property = list(like = "stocks", excess = 0.02, scale = 1.1), cash = 0.03
#' )
#' fund <- fund_model(classes, c(stocks = 0.6, bonds = 0.25, property = 0.1, cash = 0.05))
#' fund
#' simulate(fund, 3, seed = 1, years = 5)
#' @export
fund_model <- function(classes, weights, correlation = NULL) {
  call <- environment()
  check_fund_classes(classes)
  labels <- names(classes)
  is_tied <- vapply(classes, function(class) is.list(class) && !is.object(class), NA)
  parts <- Map(as_fund_class, classes[!is_tied], labels[!is_tied], list(call))
  ties <- lapply(labels, function(label) {
    tie <- if (is_tied[[label]]) classes[[label]] else list(like = label)
    check_fund_tie(tie, label, parts, call)
  })
  like <- vapply(ties, `[[`, "", "like")
  risky <- vapply(parts[like], function(part) part$parameters[[1L, 2L]] > 0, NA)
  new_joint(
    "estrisk_fund", "Pension fund", parts,
    classes = list2DF(list(
      name = labels, part = match(like, names(parts)), excess = vapply(ties, `[[`, 1, "excess"),
      scale = vapply(ties, `[[`, 1, "scale"), risky = unname(risky)
    )),
    weights = check_fund_weights(weights, labels, call),
    correlation = check_fund_correlation(correlation, labels, risky, call)
  )
}

lone_asset_fund <- function(asset) fund_model(list(asset = asset), 1)

check_fund_classes <- function(classes, call = caller_env()) {
  check_class(classes, "list", "a named list of return laws or constants", call = call)
  labels <- rlang::names2(classes)
  if (length(labels) == 0L || !all(nzchar(labels)) || anyDuplicated(labels) > 0L) {
    abort_input("{.arg classes} needs at least one class, each with its own name.", call = call)
  }
  check_limit(length(labels), 50L, "The number of classes", call)
}

as_fund_class <- function(class, label, call) {
  arg <- paste0("classes$", label)
  if (is.numeric(class)) {
    check_yearly_rate(class, scalar = TRUE, arg, call)
    return(new_asset(c(class, 0, 0), free = 1L))
  }
  if (is_normal_law(class)) {
    return(normal_asset(class, call))
  }
  expected <- "a number, a normal law, or a result of {.fn asset_model} or {.fn fit_asset}"
  check_class(class, "estrisk_asset", expected, arg, call)
  class
}

check_fund_tie <- function(tie, label, parts, call) {
  arg <- paste0("classes$", label)
  fields <- rlang::names2(tie)
  if (!all(fields %in% c("like", "excess", "scale")) || anyDuplicated(fields) > 0L) {
    abort_input("{.arg {arg}} may hold only {.arg like}, {.arg excess} and {.arg scale}.",
      call = call
    )
  }
  like <- tie[["like"]]
  if (!rlang::is_string(like) || !like %in% names(parts)) {
    abort_input(
      "{.arg like} of {.val {label}} must name a class with a law of its own, but is
      {describe_value(like)}.",
      call = call
    )
  }
  excess <- tie[["excess"]] %||% 0
  scale <- tie[["scale"]] %||% 1
  check_yearly_rate(excess, scalar = TRUE, paste0(arg, "$excess"), call)
  check_positive(scale, scalar = TRUE, paste0(arg, "$scale"), call)
  moments <- parts[[like]]$parameters[1L, ] * c(1, scale, 1) + c(excess, 0, 0)
  check_asset_moments(moments, "`excess` and `scale` are decimals, such as 0.02 and 1.1.", call)
  list(like = like, excess = as.double(excess), scale = as.double(scale))
}

check_fund_names <- function(given, needed, allowed, arg, call) {
  unknown <- setdiff(given, allowed)
  absent <- setdiff(needed, given)
  repeated <- unique(given[duplicated(given)])
  if (length(c(unknown, absent, repeated)) > 0L) {
    abort_input(c(
      "The names of {.arg {arg}} must be those of the classes.",
      x = if (length(unknown) > 0L) "No class is called {.or {.val {unknown}}}.",
      x = if (length(absent) > 0L) "It lacks {.val {absent}}.",
      x = if (length(repeated) > 0L) "It repeats {.val {repeated}}."
    ), call = call)
  }
}

# Returns one named row for each allocation, in the order of the classes.
check_fund_weights <- function(weights, labels, call) {
  if (!missing(weights) && is.data.frame(weights)) weights <- as.matrix(weights)
  check_not_negative(weights, call = call)
  if (!is.matrix(weights)) weights <- matrix(weights, 1L, dimnames = list(NULL, names(weights)))
  check_limit(nrow(weights), 1000L, "The number of allocations", call)
  if (!is.null(colnames(weights))) {
    check_fund_names(colnames(weights), labels, labels, "weights", call)
    weights <- weights[, labels, drop = FALSE]
  } else if (ncol(weights) != length(labels)) {
    abort_input(
      "{.arg weights} must have {length(labels)} value{?s}, one a class, but has {ncol(weights)}.",
      call = call
    )
  }
  sums <- rowSums(weights)
  row <- match(TRUE, abs(sums - 1) > 1e-8)
  if (!is.na(row)) {
    abort_input(c(
      "{.arg weights} must sum to 1, but {if (length(sums) > 1L) paste('row', row, 'sums') else
      'they sum'} to {describe_value(sums[[row]])}.",
      i = if (sums[[row]] > 50) "Write 60% as 0.6."
    ), call = call)
  }
  rows <- rownames(weights) %||% character(length(sums))
  mixes <- apply(signif(100 * weights, 3L), 1L, paste, collapse = "/")
  `dimnames<-`(weights + 0, list(make.unique(ifelse(nzchar(rows), rows, mixes)), labels))
}

# Returns the matrix for all classes, with zeros for the constant ones.
check_fund_correlation <- function(correlation, labels, risky, call) {
  whole <- `dimnames<-`(diag(length(labels)), list(labels, labels))
  if (is.data.frame(correlation)) correlation <- as.matrix(correlation)
  covered <- labels[risky]
  if (is.matrix(correlation)) {
    given <- Filter(Negate(is.null), dimnames(correlation))
    for (names in given) check_fund_names(names, covered, labels, "correlation", call)
    if (length(given) > 0L) {
      covered <- intersect(labels, given[[1L]])
    } else if (nrow(correlation) == length(labels)) {
      covered <- labels
    }
    if (any(dim(correlation) != length(covered))) {
      abort_input(
        "{.arg correlation} must have a row and a column for each of {.val {covered}}.",
        call = call
      )
    }
  }
  if (!is.null(correlation) && any(risky)) {
    kept <- labels[risky]
    whole[kept, kept] <- check_correlation(correlation, covered, call)[kept, kept]
  }
  whole
}

# The mean, sd and skewness, each with one row a class and one column a parameter set.
fund_moments <- function(model, parameters = model$parameters) {
  classes <- model$classes
  moment <- function(j) t(parameters[, 3L * (classes$part - 1L) + j, drop = FALSE])
  list(mean = moment(1L) + classes$excess, sd = moment(2L) * classes$scale, skewness = moment(3L))
}

# The classes that take random numbers. The kernels need at least one.
shocked_classes <- function(model) {
  if (any(model$classes$risky)) which(model$classes$risky) else 1L
}

# A Funds of src/models/fund/gainsharing.h, with parameter sets varying faster than allocations.
fund_terms <- function(moments, weights, classes) {
  sets <- ncol(moments$mean)
  set <- rep(seq_len(sets), nrow(weights))
  weight <- t(weights)[, rep(seq_len(nrow(weights)), each = sets), drop = FALSE]
  form <- asset_shape(moments$skewness[classes, set, drop = FALSE])
  list(
    offset = t(colSums(weight * moments$mean[, set, drop = FALSE])),
    amplitude = (weight * moments$sd[, set, drop = FALSE])[classes, , drop = FALSE] / form$spread,
    shape = form$shape
  )
}

some_funds <- function(funds, columns) lapply(funds, function(x) x[, columns, drop = FALSE])

fund_path_settings <- function(model, years, count, seed, first = 0) {
  classes <- shocked_classes(model)
  correlation <- model$correlation[classes, classes, drop = FALSE]
  factor <- if (sum(correlation != 0) > length(classes)) t(chol(correlation)) else diag(0, 0L)
  list(factor = factor, years = years, count = count, seed = seed, first = first)
}

draw_fund_returns <- function(model, years, count, seed, first = 0) {
  funds <- fund_terms(fund_moments(model), model$weights, shocked_classes(model))
  paths <- fund_path_settings(model, years, count, seed, first)
  fund_returns_cpp(funds, paths, engine_settings("Simulating"))
}
