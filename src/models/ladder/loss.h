// The law of the one-year claims development of a triangle, under given factors and sigmas.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/parallel.h"
#include "engine/stream_key.h"
#include "models/ladder/steps.h"
#include "models/ladder/year.h"

namespace estrisk {

// A triangle as the actuary sees it.
struct Ladder {
  Ladder(ConstMatrix cells, DevelopmentYear development);

  double reserve() const;

  ConstMatrix triangle;
  DevelopmentYear year;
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

// The moments of the loss of `seen`, if the estimates of `truth` are the parameters. They are exact
// for a year of one step, and right to their leading order for a year of several.
ThreeMomentLaw loss_law(const Ladder& seen, const Ladder& truth);

// The number of streams that breach_probability() reads.
std::size_t breach_streams(const Ladder& truth, std::size_t paths);

// The probability that this loss exceeds `capital`, without bias: the gamma law of the step that
// matters most, given each of `paths` draws of the others. A year of several steps has no such law,
// so there the breaches are counted, on more paths.
double breach_probability(const Execution& execution, const Ladder& seen, const Ladder& truth,
                          double capital, const StreamKey& key, std::size_t paths);

}  // namespace estrisk
