# Fits of the package survival.

# The covariance has the log of each estimated scale, which coef() leaves out.
import_survreg <- function(x, call) {
  found <- read_generics(x, call)
  scales <- rownames(found$vcov)[-seq_along(found$estimate)]
  found$estimate <- c(found$estimate, stats::setNames(log(x$scale)[seq_along(scales)], scales))
  found$vcov <- unname(found$vcov)
  found
}
