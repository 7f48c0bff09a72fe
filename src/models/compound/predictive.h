// The quantile of a compound loss, mixed over the posterior of its fitted parts.
#pragma once

#include <cstdint>

#include "models/compound/claims.h"

namespace estrisk {

// A part without data keeps its parameters in `model`, which has one set.
struct PredictiveRule {
  CompoundModels model;
  double tail;
  std::size_t points;
  double exposure;       // of the coming period
  ConstSpan exposures;   // of the past ones
  bool contagious;       // whether the contagion is estimated
  Family family;         // the law of the losses that were fitted, less their shift
  LawParameters fitted;  // its estimate
  double truncation;
};

// Item i of a job draws its points from replicate first + i of `seed`.
struct CompoundPredictiveJob {
  ConstMatrix counts;  // one column for each item, or one for all
  ConstSpan losses;
  // If so, each item has as many losses of its own, which are those of the bootstrap.
  bool simulated;
  std::uint64_t loss_seed;
  StreamKey key;
  Span capitals;  // NaN where there is none
};

void predictive_capitals(const Execution& execution, const PredictiveRule& rule,
                         const CompoundPredictiveJob& job);

}  // namespace estrisk
