# Fits of the package survival.

# The covariance has the log of each estimated scale, which coef() leaves out.
import_survreg <- function(x, call) {
  found <- read_generics(x, call)
  scales <- rownames(found$vcov)[-seq_along(found$estimate)]
  found$estimate <- c(found$estimate, stats::setNames(log(x$scale)[seq_along(scales)], scales))
  found$vcov <- unname(found$vcov)
  found
}

# For response_of(). A quantile is the linear predictor plus the scale times that of the errors.
survreg_response <- function(x, arguments) {
  p <- arguments[["p"]]
  arguments$p <- NULL
  type <- chosen_type(arguments, c("response", "link", "lp", "linear", "quantile", "uquantile"))
  is_quantile <- type %in% c("quantile", "uquantile")
  if (is.na(type) || !is_plain_survreg(x) || (is_quantile && length(p) != 1L)) {
    return(NULL)
  }
  laws <- getExportedValue("survival", "survreg.distributions")
  law <- laws[[x$dist]]
  errors <- if (is.null(law[["dist"]])) law else laws[[law$dist]]
  shift <- if (is_quantile) errors$quantile(p, x[["parms"]]) else 0
  inverse <- (if (type %in% c("response", "quantile")) law[["itrans"]]) %||% identity
  function(linear, further) {
    inverse(linear + shift * if (ncol(further) > 0L) exp(further[, 1L]) else x$scale)
  }
}

# Strata, clusters and offsets are left to the package's own method.
is_plain_survreg <- function(x) {
  terms <- attributes(x$terms)
  is.character(x$dist) && length(c(unlist(terms$specials), terms[["offset"]])) == 0L
}
