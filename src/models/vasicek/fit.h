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
  // Three directions are uncorrelated: alpha alone, sigma1 alone, and beta with the other two
  // following it. These four fields describe them, and take their names from equal steps.
  double lag_mean;           // -d alpha / d beta
  double lag_squares;        // sigma1^2 over the variance of beta
  double weight;             // sigma1^2 over the variance of alpha alone
  double sigma_slope = 0.0;  // d sigma1 / d beta
};

RateRegression regress_rates(ConstSpan rates);

double maximum_log_likelihood(const RateRegression& fit);

}  // namespace estrisk
