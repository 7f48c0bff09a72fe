// Defines what sampling.h declares.

#include "models/bounded/sampling.h"

#include "numerics/fit_statistics.h"
#include "numerics/special.h"

#define ESTRISK_LANES_FILE "models/bounded/sampling_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {

// The score vanishes at the roots of a cubic in a. All three are real and only the largest is above
// 1, so Newton's steps fall to it from any point beyond. Writing the cubic in the correction keeps
// its digits when a is close to 1, and when the probits are huge.
double slope_correction(const ProbitSums& sums) {
  const double a = std::exp(sums.age);
  const double variance = std::expm1(2.0 * sums.age);
  const double n = sums.steps;
  const double second = a * (3.0 * n + sums.lag_squares) + sums.products;
  const double scale = 2.0 * n * a * a + (n + sums.lag_squares) * variance;
  const double first = scale - sums.shock_squares;
  const double constant = variance * (n * a - sums.products) - a * sums.shock_squares;
  const auto cubic = [=](const double x) { return ((n * x + second) * x + first) * x + constant; };

  double root = sums.shock_squares / scale;
  if (!(root > 0.0) || !std::isfinite(second)) {
    return kNotANumber;
  }
  while (cubic(root) < 0.0) {
    root *= 2.0;
  }
  for (;;) {
    const double next = root - cubic(root) / ((3.0 * n * root + 2.0 * second) * root + first);
    if (!(next < root)) {
      return next;
    }
    root = next;
  }
}

void simulate_bounded(const Execution& execution, const BoundedPathsJob& job) {
  parallel_for(execution, job.paths.columns,
               block_size_for(6.0 * static_cast<double>(job.paths.rows)),
               ESTRISK_KERNEL(execution.simd, fill_bounded_paths), job);
}

void bootstrap_bounded(const Execution& execution, const BoundedRefitsJob& job) {
  const double cost = job.refits.columns > 1 ? 120.0 : 2.0;
  parallel_for(execution, job.refits.rows, block_size_for(cost * static_cast<double>(job.steps)),
               ESTRISK_KERNEL(execution.simd, fill_bounded_refits), job);
}

}  // namespace estrisk
