// Mack's estimates for each step of a cumulative triangle, in which NaN marks an unobserved cell.
#pragma once

#include <vector>

#include "engine/matrix.h"

namespace estrisk {

// The gamma law needs both ends of a link ratio to be positive.
inline bool is_link(const double from, const double to) { return from > 0.0 && to > 0.0; }

struct DevelopmentStep {
  std::vector<double> from;  // the amounts x at which its link ratios y / x start
  double volume = 0.0;       // their sum S
  double factor = 1.0;
  double sigma = 0.0;     // Mack's standard deviation over the factor; 0 makes the step certain
  double deviance = 0.0;  // the sum of x (d - log(1 + d)), where d = y / (factor x) - 1
  double log_ends = 0.0;  // the sum of log y
  bool known = false;     // whether the data give a sigma
};

std::vector<DevelopmentStep> estimate_steps(ConstMatrix triangle);

}  // namespace estrisk
