// Paths and refits of bounded Brownian motion. Over a step whose growth rate times length is `age`,
// the probit z moves to a z + sqrt(a^2 - 1) Z, with a = exp(age).
#pragma once

#include "engine/matrix.h"
#include "engine/parallel.h"
#include "engine/stream_key.h"

namespace estrisk {

// Each span has one value, or one a path.
struct BoundedPathsJob {
  ConstSpan start;
  ConstSpan probit;
  ConstSpan lower;
  ConstSpan upper;
  ConstSpan age;
  bool absorbed;
  StreamKey key;
  Matrix paths;  // one column a path, beginning with its start
};

void simulate_bounded(const Execution& execution, const BoundedPathsJob& job);

// Sums over the steps of a history. A shock is a probit less exp(age) times its lag.
struct ProbitSums {
  double age;
  double steps;
  double lag_squares;
  double products;
  double shock_squares;
};

// The maximum-likelihood estimate of a, less exp(sums.age). NaN if the sums have overflowed.
double slope_correction(const ProbitSums& sums);

struct BoundedRefitsJob {
  double first_probit;
  double age;
  std::size_t steps;
  StreamKey key;
  Matrix refits;  // the age and then, if there are three columns, the two statistics of fit
};

void bootstrap_bounded(const Execution& execution, const BoundedRefitsJob& job);

}  // namespace estrisk
