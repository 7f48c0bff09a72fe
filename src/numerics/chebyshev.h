// A polynomial through a function's values at Chebyshev's extreme points, and its integral.
#pragma once

#include <array>
#include <boost/math/constants/constants.hpp>
#include <cmath>
#include <cstddef>

namespace estrisk::chebyshev {

constexpr std::size_t kDegree = 16;
using Values = std::array<double, kDegree + 1>;

struct Rule {
  Values nodes;                           // rising from -1 to 1
  std::array<Values, kDegree + 1> terms;  // what the value at each node adds to the series
  Values fine;    // Clenshaw and Curtis's weights, for the mean over (-1, 1)
  Values coarse;  // the same on every second node
};

// What the value at node j adds to the coefficient of T_k, in the polynomial of degree n.
inline double term(const std::size_t n, const std::size_t j, const std::size_t k) {
  const auto share = [n](const std::size_t i) { return i == 0 || i == n ? 0.5 : 1.0; };
  const auto degree = static_cast<double>(n);
  const double turns = static_cast<double>(k * (n - j) % (2 * n)) / degree;
  return 2.0 * share(j) * share(k) * std::cos(boost::math::double_constants::pi * turns) / degree;
}

// The mean of T_k is 1 / (1 - k^2) for an even k, and otherwise 0.
inline double weight(const std::size_t n, const std::size_t j) {
  double sum = 0.0;
  for (std::size_t k = 0; k <= n; k += 2) {
    sum += term(n, j, k) / (1.0 - static_cast<double>(k * k));
  }
  return sum;
}

inline Rule make_rule() {
  Rule made{};
  for (std::size_t j = 0; j <= kDegree; ++j) {
    made.nodes[j] = std::sin(boost::math::double_constants::pi *
                             (static_cast<double>(j) / static_cast<double>(kDegree) - 0.5));
    for (std::size_t k = 0; k <= kDegree; ++k) {
      made.terms[j][k] = term(kDegree, j, k);
    }
    made.fine[j] = weight(kDegree, j);
    made.coarse[j] = j % 2 == 0 ? weight(kDegree / 2, j / 2) : 0.0;
  }
  return made;
}

inline const Rule& rule() {
  static const Rule kRule = make_rule();
  return kRule;
}

// The coefficients of T_0, T_1, ... from the values at the nodes.
inline Values series_of(const Values& values) {
  const Rule& own = rule();
  Values series{};
  for (std::size_t j = 0; j <= kDegree; ++j) {
    for (std::size_t k = 0; k <= kDegree; ++k) {
      series[k] += values[j] * own.terms[j][k];
    }
  }
  return series;
}

// The coefficients of 1, x, x^2, ..., by T_k = 2 x T_(k - 1) - T_(k - 2). Little cancels if the
// series falls fast.
inline Values powers_of(Values series) {
  for (std::size_t done = 0; done + 2 <= kDegree; ++done) {
    for (std::size_t k = kDegree; k >= done + 2; --k) {
      series[k - 2] -= series[k];
      series[k] *= 2.0;
    }
  }
  return series;
}

}  // namespace estrisk::chebyshev
