// Defines what quadrature.h declares.

#include "numerics/quadrature.h"

#include <boost/math/quadrature/tanh_sinh.hpp>
#include <cmath>

namespace estrisk {

double integrate(const std::function<double(double)>& f, const double lower, const double upper) {
  // The rule's table of nodes grows as it is used, under its own lock.
  static boost::math::quadrature::tanh_sinh<double> rule;
  const double width = upper - lower;
  const auto on_unit_range = [&](const double share) {
    const double value = f(lower + width * share);
    return std::isfinite(value) ? value : 0.0;  // only where a node has rounded to the singularity
  };
  return width * rule.integrate(on_unit_range, 0.0, 1.0, 1e-11);
}

}  // namespace estrisk
