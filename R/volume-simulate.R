# Simulating a book's total loss.

#' Simulate a book's total loss
#'
#' Draws exactly, in a time that does not grow with the volume. A [volume_model()] fixes only means
#' and variances, so the laws are a choice: \eqn{C} and \eqn{Z(t)} are gamma, and \eqn{X} is a
#' Poisson number of exponential claims of mean \eqn{\sigma^2 / 2}.
#'
#' @param object A model or a fit, with one parameter set.
#' @param nsim The number of losses for each book. A result holds at most 250 million.
#' @param volume,years The yearly volume and the term of each book. Books are independent.
#' @inheritParams estimation_risk
#' @param ... Must be empty.
#' @return A vector for one book, and otherwise a matrix with one row for each book and `nsim`
#'   columns. The attribute `seed` records the seed.
#' @examples
#' model <- volume_model("IM4", sigma2 = 1, tau2 = 0.5, contagion = 0.5)
#' losses <- simulate(model, 1e5, seed = 1, volume = 10, years = 2)
#' c(sd(losses) / mean(losses), volatility(model, 10, 2))
#' @export
simulate.estrisk_volume <- function(object, nsim = 1, seed = NULL, volume, years = 1, ...) {
  check_no_dots(...)
  if (nrow(object$parameters) > 1L) abort_input("A simulation needs a model of one parameter set.")
  check_count(nsim, 1L, max_result_size)
  books <- check_books(volume, years)
  check_result_size(length(books$volume), nsim)
  seed <- resolve_seed(seed)
  call <- environment()
  parameters <- as.list(object$parameters[1L, ])
  count <- length(books$volume) * nsim

  # A variate of the given means, whose variance is `scale` times its mean. Each stage reads its own
  # range of streams.
  draw <- function(law, stage, mean, scale) {
    if (scale == 0) {
      return(mean)
    }
    size <- mean / scale
    if (max(size) > 1e15) {
      abort_input(c(
        "A parameter is too small beside the volume or the term to simulate.",
        i = "Set it to 0."
      ), "limit", call)
    }
    scale * (size > 0) * draw_variates(law, count, seed, size + (size == 0), stage * 2^40)
  }
  factor <- draw("gamma", 0, 1, parameters$contagion)
  time <- draw("gamma", 1, rep_len(books$years, count), parameters$tau2)
  asset <- object$form == "AM1"
  expected <- if (asset) time else books$volume * factor * time
  claim <- parameters$sigma2 / 2
  losses <- draw("gamma", 3, draw("poisson", 2, expected, claim), claim)
  if (asset) losses <- books$volume * losses
  if (length(books$volume) > 1L) {
    losses <- matrix(losses, ncol = nsim, dimnames = list(book_labels(books), NULL))
  }
  structure(losses, seed = seed)
}
