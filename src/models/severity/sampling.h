// Refits of simulated losses.
#pragma once

#include "engine/stream_key.h"
#include "models/severity/fit.h"

namespace estrisk {

// Row i of `refits` is the fit to data set i, drawn from the fitted law of the recorded losses:
// three parameters and, if there are two more columns, the Kolmogorov-Smirnov and
// Anderson-Darling statistics.
void bootstrap_severity(const Execution& execution, const SeverityData& data,
                        const LawParameters& parameters, const StreamKey& key, Matrix refits);

// Each run records the losses of a sample that are above the threshold, and fits them by each
// approach, given as a shift and an `above`. A run that records fewer than `fewest` is NaN.
struct SampleFitsJob {
  // The samples, one a column. If there are none, each run draws `losses` from the truth.
  ConstMatrix samples;
  Family true_family;
  LawParameters truth;
  std::size_t losses;
  StreamKey key;
  Family family;
  double threshold;
  std::size_t fewest;
  ConstSpan shift;
  ConstSpan above;
  Matrix fits;  // three columns for each approach
};

void fit_samples(const Execution& execution, const SampleFitsJob& job);

}  // namespace estrisk
