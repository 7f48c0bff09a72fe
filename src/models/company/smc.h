// The tail of a company's total by sequential Monte Carlo, in independent runs.
#pragma once

#include <cstddef>
#include <cstdint>

#include "engine/parallel.h"
#include "models/company/company.h"

namespace estrisk {

// `splitting` keeps the largest totals, copies them and moves the copies. `importance` is the
// sampler of Peters, Targino and Wuthrich: it draws each stage afresh and weights it. For that,
// the lognormal and mixture risks must be independent of the others, and have their origin at 0.
enum class Sampler { splitting, importance };

struct SmcJob {
  const Company& company;
  BandedRows factor;     // the copula's lower Cholesky factor
  BandedRows precision;  // and its inverse matrix
  ConstSpan direction;   // for one more move, as in ray_lanes.h; or all 0
  ConstSpan steepest;  // for a random walk, where that direction is far from the steepest; or all 0
  Sampler sampler;
  std::size_t particles;
  double tail;            // 1 - level
  double keep;            // the share of the tail that each stage keeps
  std::size_t auxiliary;  // draws of the mixtures' parameters behind an estimate of the density
  std::uint64_t seed;
  // One column a run: the value at risk and the allocations; and the tail probability, threshold
  // and effective sample size of each stage. There must be room for every stage.
  Matrix estimates;
  Matrix stages;
};

void run_smc(const Execution& execution, const SmcJob& job);

}  // namespace estrisk
