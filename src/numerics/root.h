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

// The root of a rising function, bracketed by steps from `start` that double. NaN if there is none.
template <typename Function>
double rising_root(const Function& f, double start, double step) {
  const bool below = f(start) < 0.0;
  step = below ? step : -step;
  for (int i = 0; i < 12; ++i, start += step, step *= 2.0) {
    const double value = f(start + step);
    if (below ? value >= 0.0 : value <= 0.0) {
      return bracketed_root(f, std::min(start, start + step), std::max(start, start + step), 1.0);
    }
  }
  return std::numeric_limits<double>::quiet_NaN();
}

}  // namespace estrisk
