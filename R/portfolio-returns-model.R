# A model of the returns of several assets.

#' A model of the returns of several assets
#'
#' Jointly normal returns over one period, given by their means and covariance matrix. The
#' [optimal portfolio][optimal_portfolio] is the same under any elliptical law with these moments.
#' With the means \eqn{\mu} and the covariance \eqn{\Sigma}, a portfolio of weights \eqn{w} has the
#' mean \eqn{w' \mu} and the variance \eqn{w' \Sigma w}.
#'
#' The covariance must be symmetric and positive definite, and is never repaired. An asset counts as
#' a combination of those before it if they leave less than 1e-10 of its variance unexplained.
#' A mean above 1 in size, or a variance above 4, gets a warning that it may be in per cent.
#'
#' @param mean The mean returns, as decimals, for at most 10,000 assets. Its names, or else those
#'   of `cov`, name the assets.
#' @param cov Their covariance matrix. If both have names, they are matched in any order.
#' @return A model for [optimal_portfolio()], [sharpe_ratio()][portfolio_ratios] and
#'   [omega_ratio()][portfolio_ratios]. `mean()` gives its means and [variance()] its variances.
#'   `coef()` gives the means and then the lower triangle of the covariance, by columns.
#' @seealso [fit_returns()], whose page covers `simulate()` and `plot()`.
#' @inherit optimal_portfolio references
#' @examples
#' model <- returns_model(c(bonds = 0.03, shares = 0.07), matrix(c(0.004, 0.001, 0.001, 0.03), 2))
#' model
#' optimal_portfolio(model, threshold = 0.01)
#' @export
returns_model <- function(mean, cov) {
  call <- environment()
  check_numbers(mean)
  check_limit(length(mean), max_assets, "The number of assets")
  if (!missing(cov) && is_matrix_like(cov)) cov <- as.matrix(cov)
  check_class(cov, "matrix", "a covariance matrix")
  check_numbers(cov)
  assets <- asset_names(mean, cov, call)
  in_order <- vapply(dimnames(cov), function(names) is.null(names) || identical(names, assets), NA)
  if (!all(in_order) || any(dim(cov) != length(assets))) {
    cov <- match_square(cov, assets, "cov", "asset", call)
  }
  riskless <- assets[diag(cov) <= 0]
  if (length(riskless) > 0L) {
    abort_input(c(
      "{.arg cov} must give each asset a positive variance, but does not for {.val {riskless}}.",
      i = riskless_hint
    ), "singular")
  }
  packed <- returns_pack_cpp(mean, cov, engine_settings())
  if (packed$uneven <= length(cov)) {
    abort_input(
      "{.arg cov} is not symmetric in {.val {assets[arrayInd(packed$uneven, dim(cov))]}}."
    )
  }
  model <- new_returns_model(packed$parameters, assets, "{.arg cov}", call)
  warn_per_cent_moments(mean, sqrt(diag(cov)), "cov")
  model
}

is_matrix_like <- function(x) {
  is.data.frame(x) || (isS4(x) && length(dim(x)) == 2L) || (is.numeric(x) && length(x) == 1L)
}

max_assets <- 1e4

riskless_hint <- "Leave a riskless asset out, and give its return as the {.arg threshold}."

asset_names <- function(mean, cov, call) {
  if (length(dim(drop(mean))) > 1L) {
    abort_input(c(
      "{.arg mean} must be a vector, with one number for each asset.",
      i = "For a matrix of returns, use {.fn fit_returns}."
    ), call = call)
  }
  labels <- names(drop(mean)) %||% colnames(cov) %||% rownames(cov)
  if (length(labels) != length(mean)) labels <- character(length(mean))
  unnamed <- is.na(labels) | !nzchar(labels)
  labels[unnamed] <- sprintf("asset %d", which(unnamed))
  if (anyDuplicated(labels) > 0L) {
    abort_input(
      "Each asset needs a name of its own: rename {.val {unique(labels[duplicated(labels)])}}.",
      call = call
    )
  }
  labels
}

# A row of `parameters` holds the means and the covariance's lower triangle. If the model has
# `scenarios`, how often each one counts follows. Draws replace `parameters` and leave `origin`,
# against which their portfolios are judged.
new_returns_model <- function(parameters, assets, what, call, scenarios = NULL) {
  check <- returns_check_cpp(parameters, length(assets), engine_settings())
  if (check[[1L]] < length(assets)) {
    abort_input(c(
      paste(what, "is singular, or not positive definite."),
      x = "The assets before {.val {assets[[check[[1L]] + 1L]]}} leave it no variance of its own.",
      i = "Drop any asset that repeats or combines others, or use a shrinkage estimate in
      {.fn returns_model}."
    ), "singular", call)
  }
  new_model(
    "estrisk_returns", "Joint returns", parameters,
    assets = assets, origin = parameters, scenarios = scenarios, log_determinant = check[[2L]]
  )
}

count_moments <- function(model) length(model$assets) * (length(model$assets) + 3) / 2

# The row and column of each covariance among the parameters.
covariance_places <- function(model) {
  size <- length(model$assets)
  list(row = sequence(size:1, seq_len(size)), column = rep(seq_len(size), size:1))
}

covariance_matrix <- function(model) {
  places <- covariance_places(model)
  size <- length(model$assets)
  covariance <- matrix(0, size, size)
  packed <- model$parameters[1L, size + seq_along(places$row)]
  covariance[cbind(places$row, places$column)] <- packed
  covariance[cbind(places$column, places$row)] <- packed
  covariance
}

asset_means <- function(model) model$parameters[, seq_along(model$assets), drop = FALSE]

asset_variances <- function(model) {
  size <- length(model$assets)
  model$parameters[, cumsum(c(size + 1, rev(seq_len(size)[-1L]))), drop = FALSE]
}

# Like shape_figure(), but the values of one parameter set keep their names.
shape_by_asset <- function(values, labels) {
  if (nrow(values) > 1L) shape_figure(values, labels) else stats::setNames(c(values), labels)
}

returns_coefficients <- function(model) {
  places <- covariance_places(model)
  assets <- model$assets
  values <- model$parameters[, seq_len(count_moments(model)), drop = FALSE]
  colnames(values) <- c(
    sprintf("mean[%s]", assets), sprintf("cov[%s, %s]", assets[places$column], assets[places$row])
  )
  values
}

returns_with_coefficients <- function(model, values) {
  size <- length(model$assets)
  unless_invalid(values, returns_check_cpp(values, size, engine_settings())[, 1L] < size)
}

asset_table <- function(model) {
  data.frame(
    asset = model$assets, mean = asset_means(model)[1L, ], sd = sqrt(asset_variances(model)[1L, ]),
    row.names = NULL
  )
}

# A table whose first column names its rows, of which the first `most` are shown.
print_assets <- function(table, digits, most = 30L) {
  shown <- utils::head(table, most)
  print_columns(c(list(" " = shown[[1L]]), lapply(shown[-1L], format_number, digits)))
  if (nrow(table) > most) print_wrapped(paste("and", format_count(nrow(table) - most), "more"))
}

count_assets <- function(count) paste(format_count(count), if (count == 1L) "asset" else "assets")

#' @export
print.estrisk_returns <- function(x, digits = 4L, ...) {
  print_wrapped(paste(x$title, "of", count_assets(length(x$assets))))
  print_assets(asset_table(x), digits)
  invisible(x)
}
