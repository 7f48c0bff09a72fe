// The tail of a company's total, with one normal direction T integrated exactly.
#pragma once

#include <cstddef>

#include "engine/parallel.h"
#include "models/company/company.h"
#include "numerics/sobol.h"

namespace estrisk {

// The scores are direction T + factor e, with a direction as in ray_lanes.h.
struct ConditionalJob {
  const Company& company;
  BandedRows factor;  // its last column is not used
  ConstSpan direction;
  // For each e: a power above 1 to oversample its upper tail, minus that for both tails, or 1.
  ConstSpan powers;
  double oversampled;  // about the share of points that go there
  const SobolPoints& points;
  std::size_t count;  // in each scrambling: a power of two from 8 up
  double threshold;
  double start;  // a guess of T at the threshold
};

// Fills a column for each scrambling with sums over its points. With S the total, they are
// P(S > threshold), the density of S there and its square, then for each risk Z the mean of Z over
// that event, and then for each its value at the threshold times the density.
void sum_conditional_tail(const Execution& execution, const ConditionalJob& job, Matrix sums);

}  // namespace estrisk
