// The capital for a year of a portfolio of annuities, and how often it fails.
//
// The outcome is what the year's pensions and the survivors' reserve turn out to be worth today.
// Its mean is the reserve, and each death takes a known amount off it.
#pragma once

#include <cstdint>

#include "models/mortality/refit.h"

namespace estrisk {

struct Payments {
  ConstSpan times;
  ConstSpan values;
};

struct Scheme {
  Cells cells;  // for natural parameters
  // The lives with their pensions to the powers 1 to 4, which compress to the same ages.
  std::array<Portfolio, 4> powers;
  Payments this_year;
  Payments later;
  ConstMatrix to_natural;  // from the working coefficients
};

// A law given by its first four cumulants, through the expansion of Cornish and Fisher.
struct Outcome {
  double mean;
  double sd;
  double skewness;
  double kurtosis;  // in excess

  double quantile(double score) const;
  double survival(double value) const;
};

// One for each working parameter vector.
std::vector<Outcome> outcomes_of(const Execution& execution, const Scheme& scheme,
                                 const std::vector<std::vector<double>>& points);

struct Cover {
  double failure;
  double score;       // the normal quantile of 1 - failure
  std::size_t draws;  // from the posterior, or 0 for the plug-in capital
};

// The quantile of the outcome, mixed over the posterior, and its Monte Carlo error.
std::array<double, 2> predictive_quantile(const Execution& execution, const Scheme& scheme,
                                          const Records& records, const Refit& fit,
                                          const Cover& cover, const StreamKey& key);

void mortality_failures(const Execution& execution, const Scheme& scheme,
                        const MortalityHistories& histories, const Outcome& truth,
                        const Cover& cover, const StreamKey& key, Span failures);

}  // namespace estrisk
