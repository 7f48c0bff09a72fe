// Newton's method for a likelihood with analytic derivatives.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace estrisk {

// The value is -Inf outside the domain.
struct Derivatives {
  double value;
  std::vector<double> gradient;
  std::vector<double> hessian;  // square, with at least its lower triangle filled
};

struct Maximum {
  std::vector<double> point;
  double value;
  bool converged;  // to a point with no slope and a negative definite Hessian
};

// Climbs from `start`, moving only its first `free` coordinates, which should be of like scale.
Maximum maximise(const std::function<Derivatives(const std::vector<double>&)>& objective,
                 std::vector<double> start, std::size_t free);

}  // namespace estrisk
