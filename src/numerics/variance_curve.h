// Least squares for a standard deviation whose square has two parts.
#pragma once

#include <optional>

#include "engine/matrix.h"
#include "engine/parallel.h"

namespace estrisk {

// Fits v^2 = a f + b g with a, b >= 0 to each data set: a row of `weight`, with a column for each
// point. `v`, `f` and `g` have the same rows, or one for all. f / g should be near 1 in the middle.
// Points of no weight may hold anything, and a row's result does not depend on the others.
struct VarianceCurveJob {
  ConstMatrix v;
  ConstMatrix f;
  ConstMatrix g;
  ConstMatrix weight;
  bool logs;                    // whether the errors are those of log v
  std::optional<double> fixed;  // a known b
  Matrix result;                // a, b and the sum of squared errors
};

// With a : b = p : 1 - p the best common factor has a closed form, which leaves a search over p: a
// grid finds the lowest valley, and bisection on the slope finds its floor or an end of [0, 1].
void fit_variance_curves(const Execution& execution, const VarianceCurveJob& job);

}  // namespace estrisk
