// A root inside a bracket.
#pragma once

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <cstdint>
#include <limits>

namespace estrisk {

// f(lower) and f(upper) must not have the same sign. The search ends when the bracket is as
// narrow as rounding allows for numbers of the size of the root, or of `scale` if that is larger.
template <typename Function>
double bracketed_root(const Function& f, const double lower, const double upper,
                      const double scale) {
  const auto narrow = [scale](const double a, const double b) {
    return std::abs(b - a) <=
           4.0 * std::numeric_limits<double>::epsilon() * std::max(scale, std::abs(a));
  };
  std::uintmax_t evaluations = 500;
  const auto bracket = boost::math::tools::toms748_solve(f, lower, upper, narrow, evaluations);
  return bracket.first + 0.5 * (bracket.second - bracket.first);
}

}  // namespace estrisk
