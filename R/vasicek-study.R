# How the Vasicek model takes part in simulation_study().

vasicek_study <- function(model) {
  data <- model[["data"]]
  dt <- data$dt %||% (1 / 12)
  bare <- new_vasicek(model$parameters, model$r0)
  list(
    size = if (!is.null(data$values)) length(data$values),
    refit = function(x) refit_like(model, "fit_vasicek", rates = x, dt = dt, percent = FALSE),
    draw_many = function(n, first, count, seed) {
      start <- data$values[1L] %||% model$r0
      engine <- engine_settings("Simulating")
      vasicek_paths_cpp(model$parameters, start, dt, n - 1, numeric(), count, seed, engine, first)
    },
    in_state = function(rates) `[[<-`(bare, "r0", as.double(rates[[length(rates)]])),
    true_sets = function(parameters) {
      cbind(model$parameters[rep(1L, nrow(parameters)), , drop = FALSE], r0 = parameters[, "r0"])
    }
  )
}

# Each rate's regression on the one before, for all paths at once. The last rate of each rides with
# its parameters. The three uncorrelated moves are those of vasicek_estimates().
vasicek_together <- function(pilot, source) {
  n <- source$n
  if (is.null(source$own[["true_sets"]])) {
    return(NULL)
  }
  function(first, count, with_errors) {
    paths <- source$draw(first, count)
    lag_mean <- colMeans(paths[-n, , drop = FALSE])
    next_mean <- colMeans(paths[-1L, , drop = FALSE])
    lags <- paths[-n, , drop = FALSE] - rep(lag_mean, each = n - 1)
    moves <- paths[-1L, , drop = FALSE] - rep(next_mean, each = n - 1)
    squares <- colSums(lags^2)
    beta <- colSums(lags * moves) / squares
    sigma1 <- sqrt(colMeans((moves - lags * rep(beta, each = n - 1))^2))
    point <- cbind(next_mean - beta * lag_mean, beta, sigma1)
    to_parameters <- function(points) {
      cbind(vasicek_from_working(pilot, points, "regression"), r0 = paths[n, ])
    }
    height <- 1 / sqrt(n - 1)
    slope <- 1 / sqrt(squares)
    list(
      parameters = to_parameters(point), point = point, to_parameters = to_parameters,
      factor = sigma1 * cbind(height, 0, 0, -lag_mean * slope, slope, 0, 0, 0, height / sqrt(2)),
      unpack = function(model) {
        model$r0 <- unname(model$parameters[, "r0"])
        model$parameters <- model$parameters[, 1:3, drop = FALSE]
        model
      }
    )
  }
}
