// The global maximum of the generalised Pareto likelihood.
#pragma once

#include "engine/matrix.h"
#include "engine/parallel.h"

namespace estrisk {

struct GpFit {
  double scale;
  double shape;
  double ratio;  // shape / scale, which equals its limit exactly when that binds
  double log_likelihood;
};

// Fits the excesses of `values` over `origin`, with shape >= -1 (or >= 0, unless
// `negative_shapes`) and shape / scale <= `ratio_limit`. Excesses of 0 make the likelihood
// unbounded if there is no such limit: then this is its highest local maximum, or NaN.
GpFit fit_generalised_pareto(const Execution& execution, ConstSpan values, double origin,
                             bool negative_shapes, double ratio_limit);

}  // namespace estrisk
