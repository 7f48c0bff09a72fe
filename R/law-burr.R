# Burr's law of type XII.

#' @importFrom stats plogis qlogis
law_record_burr <- function() {
  # -log(plogis(-y)) is log(1 + exp(y)), and does not overflow.
  new_family(
    "Burr", c(shape1 = "positive", shape2 = "positive", scale = "positive"),
    log_density = ~ log(shape1 * shape2 / scale * (x >= 0)) +
      (if (shape2 == 1) 0 else (shape2 - 1) * log(pmax(x, 0) / scale)) +
      (shape1 + 1) * plogis(-shape2 * log(pmax(x, 0) / scale), log.p = TRUE),
    start = function(data) {
      c(shape1 = 1, shape2 = 1.8 / stats::sd(log(data)), scale = stats::median(data))
    },
    cdf = ~ -expm1(shape1 * plogis(-shape2 * log(pmax(x, 0) / scale), log.p = TRUE)),
    quantile = ~ scale * exp(-qlogis(log1p(-p) / shape1, log.p = TRUE) / shape2),
    survival = "`(1 + (x / scale)^shape2)^-shape1`"
  )
}
