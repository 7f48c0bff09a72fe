// The law of the one-year claims development of a triangle, under given factors and sigmas.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/parallel.h"
#include "engine/stream_key.h"
#include "models/chain_ladder_steps.h"

namespace estrisk {

// A triangle as the actuary sees it.
struct Ladder {
  explicit Ladder(ConstMatrix cells);

  ConstMatrix triangle;
  std::vector<DevelopmentStep> steps;
  std::vector<double> factors;
  std::vector<double> sigmas;
  std::vector<double> due;  // the latest amounts of all origins that take each step next
};

// A shifted gamma law. A score is the standard normal quantile of a level.
struct ThreeMomentLaw {
  double mean;
  double sd;
  double skewness;

  double at_score(double score) const;
  double survival(double loss) const;
};

// The exact moments of the loss of `seen`, if the estimates of `truth` are the parameters.
ThreeMomentLaw loss_law(const Ladder& seen, const Ladder& truth);

// The probability that this loss exceeds `capital`, without bias: the gamma law of the step that
// matters most, given each of `paths` draws of the others. It reads a stream for each path and
// step.
double breach_probability(const Execution& execution, const Ladder& seen, const Ladder& truth,
                          double capital, const StreamKey& key, std::size_t paths);

}  // namespace estrisk
