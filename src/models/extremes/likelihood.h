// The generalised Pareto and extreme-value likelihoods, with covariates and analytic derivatives.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/matrix.h"
#include "engine/parallel.h"
#include "numerics/newton.h"

namespace estrisk {

// The likelihood is that of (values - origin) / unit. Its parameters are the coefficients of the
// location (for maxima only), those of the log scale, and the shape. Each set of coefficients
// begins with an intercept, which the designs leave out. Their columns are uncorrelated, with mean
// 0 and mean square 1.
struct ExtremeData {
  bool maxima;
  ConstSpan values;
  double origin;
  double unit;
  ConstMatrix location_design;
  ConstMatrix scale_design;

  std::size_t location_size() const { return maxima ? 1 + location_design.columns : 0; }
  std::size_t size() const { return location_size() + scale_design.columns + 2; }
};

// -Inf outside the support, and for shapes below -1.
double extreme_log_likelihood(const Execution& execution, const ExtremeData& data,
                              const std::vector<double>& parameters);

Derivatives extreme_derivatives(const Execution& execution, const ExtremeData& data,
                                const std::vector<double>& parameters);

}  // namespace estrisk
