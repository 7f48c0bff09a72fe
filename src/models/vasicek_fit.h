// The Vasicek likelihood, conditional on the first observation, and its maximum.
#pragma once

#include "engine/matrix.h"

namespace estrisk {

// Least squares of each rate on the one before: r' = alpha + beta r + sigma1 Z.
struct RateRegression {
  double alpha;
  double beta;
  double sigma1;  // with divisor `transitions`
  double transitions;
  double lag_mean;
  double lag_squares;  // about lag_mean
};

RateRegression regress_rates(ConstSpan rates);

double maximum_log_likelihood(const RateRegression& fit);

}  // namespace estrisk
