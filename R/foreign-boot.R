# Replicates of the package boot.

unpack_boot <- function(x) {
  values <- x$t
  if (!is.null(names(x$t0))) colnames(values) <- figure_labels(x$t0, "parameter")
  list(values = values, kind = "bootstrap", fit = c(x$t0))
}
