// Sums of exponentials with terms of either sign: their roots, and their quantiles at a normal
// argument. A portfolio of long and short bonds in a one-factor model is such a sum.
#pragma once

#include <vector>

namespace estrisk {

// sign exp(log_size + rate x). Sizes are logarithms so that no term overflows.
struct ExponentialTerm {
  double sign;
  double log_size;
  double rate;
};

using ExponentialSum = std::vector<ExponentialTerm>;

// weight exp(log_factor + rate x), for a weight that is not 0.
ExponentialTerm term_of(double weight, double log_factor, double rate);

// The x nearest to 0 in (-reach, reach) where the sum changes sign, or NaN if there is none.
// Terms must be sorted by rate.
double nearest_sign_change(const ExponentialSum& sum, double reach);

// The quantile of sum(Z) for standard normal Z, whose quantile at the same probability is
// `score`. Terms must be sorted by rate. NaN if the sum overflows where Z has mass.
double quantile_at_normal(const ExponentialSum& sum, double score);

}  // namespace estrisk
