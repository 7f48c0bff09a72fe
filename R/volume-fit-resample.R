# The jackknife and the bootstrap of a volatility fit.

resampled_units <- function(data) if (is.null(data$rows)) "bands" else "companies"

# The `count` of units, and two functions that give refitted parameters: `weighted()` for a matrix
# of how often each unit (row) enters each data set (column), and `without_each()` for the
# jackknife.
resampler <- function(data) {
  if (is.null(data$rows)) band_resampler(data) else company_resampler(data)
}

company_resampler <- function(data) {
  parts <- band_sums(data$rows, data$settings$edges)
  refit <- function(totals) {
    fit_im3(bands_from_totals(totals, parts$centre, data$settings), data$settings)
  }
  # A matrix product could round a data set differently according to its neighbours.
  total <- function(part, times) {
    do.call(cbind, lapply(seq_len(ncol(part)), function(band) {
      present <- which(part[, band] != 0)
      colSums(times[present, , drop = FALSE] * part[present, band])
    }))
  }
  weighted <- function(times) {
    # Copies of a company share one C, so they count as one company.
    totals <- lapply(parts$sums[names(parts$sums) != "companies"], total, times)
    refit(c(totals, list(companies = total(parts$sums$companies, times > 0))))
  }
  list(
    count = nrow(parts$sums$rows), width = length(parts$centre), weighted = weighted,
    without_each = function() refit(lapply(parts$sums, function(part) t(colSums(part) - t(part))))
  )
}

band_resampler <- function(data) {
  unit <- group_index(data$bands$premium)
  weighted <- function(times) {
    fit_im3(list(
      premium = t(data$bands$premium), cv = t(data$bands$cv),
      weight = t(times[unit, , drop = FALSE]), distinct = !duplicated(unit)
    ), data$settings)
  }
  list(
    count = max(unit), width = length(unit), weighted = weighted,
    without_each = function() weighted(1 - diag(max(unit)))
  )
}

jackknife_vcov <- function(data, free) {
  refits <- resampler(data)$without_each()[, free, drop = FALSE]
  stats::cov(refits) * (nrow(refits) - 1)^2 / nrow(refits)
}

# How often each of `units` is drawn (rows) in each replicate (columns). Gamma variates have a
# stream each, so they can start anywhere, and for shape 1, exp(-g) is uniform.
draw_times <- function(units, first, count, seed) {
  drawn <- ceiling(units * exp(-draw_variates("gamma", units * count, seed, 1, units * first)))
  offset <- rep(units * (seq_len(count) - 1), each = units)
  matrix(tabulate(drawn + offset, units * count), units)
}

volatility_bootstrap <- function(fit, first, count, seed) {
  units <- resampler(fit$data)
  if (is.null(fit$data$rows) && units$count <= fewest_bands) {
    abort_input(
      "With only {units$count} bands, every resample that can be fitted is the data again.", "fit",
      NULL
    )
  }
  # Small enough for the weights to stay in the cache.
  batch <- ceiling(2^17 / max(units$count, units$width))
  in_parts(count, batch, task = "Refitting", function(done, size) {
    units$weighted(draw_times(units$count, first + done, size, seed))
  })
}

volatility_intervals <- function(fit) c("bias_corrected", "percentile")
