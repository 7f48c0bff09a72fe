# Checks of a correlation matrix.

# Returns the matrix in the order of `labels`.
check_correlation <- function(correlation, labels, call = caller_env()) {
  count <- length(labels)
  correlation <- correlation %||% 0
  if (is.data.frame(correlation)) correlation <- as.matrix(correlation)
  check_numbers(correlation, call = call)
  if (!is.matrix(correlation) && length(correlation) == 1L) {
    correlation <- `diag<-`(matrix(correlation, count, count), 1)
  }
  check_class(correlation, "matrix", "a matrix or one number", call = call)
  correlation <- match_square(correlation, labels, "correlation", "risk", call)
  refuse_pair <- function(wrong, message) {
    if (any(wrong)) {
      place <- which(wrong, arr.ind = TRUE)[1L, ]
      found <- list2env(list(
        pair = unique(labels[place]), value = correlation[t(place)],
        mirrored = t(correlation)[t(place)]
      ))
      abort_input(paste("{.arg correlation} must", message), call = call, env = found)
    }
  }
  refuse_pair(
    diag(abs(diag(correlation) - 1) > 1e-8, count) > 0,
    "have ones on its diagonal, but has {value} for {.val {pair}}."
  )
  refuse_pair(abs(correlation) > 1 + 1e-8, "lie from -1 to 1, but is {value} for {.val {pair}}.")
  refuse_pair(
    abs(correlation - t(correlation)) > 1e-8,
    "be symmetric, but has both {value} and {mirrored} for {.val {pair}}."
  )
  correlation <- `diag<-`((correlation + t(correlation)) / 2, 1)
  check_definite(correlation, "{.arg correlation}", call)
  correlation
}

check_definite <- function(correlation, what, call) {
  smallest <- min(eigen(correlation, symmetric = TRUE, only.values = TRUE)$values)
  if (smallest < 1e-10) {
    abort_input(
      paste(what, "is not positive definite: its smallest eigenvalue is {signif(smallest, 4)}."),
      call = call
    )
  }
}
