// Defines what exponential_sum.h declares.

#include "numerics/exponential_sum.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>

#include "numerics/root.h"
#include "numerics/special.h"

namespace estrisk {
namespace {

double value_of(const ExponentialSum& sum, const double x, const double log_unit = 0.0) {
  double total = 0.0;
  for (const ExponentialTerm& term : sum) {
    total += term.sign * std::exp(term.log_size + term.rate * x - log_unit);
  }
  return total;
}

// The sum in units of its largest term, which has the same roots and is always finite.
double scaled_value(const ExponentialSum& sum, const double x) {
  double largest = -kInf;
  for (const ExponentialTerm& term : sum) {
    largest = std::max(largest, term.log_size + term.rate * x);
  }
  return value_of(sum, x, largest);
}

// exp(pivot x) d/dx (exp(-pivot x) sum).
ExponentialSum derivative(const ExponentialSum& sum, const double pivot) {
  ExponentialSum result;
  result.reserve(sum.size());
  for (const ExponentialTerm& term : sum) {
    const double factor = term.rate - pivot;
    if (factor != 0.0) {
      result.push_back({factor > 0.0 ? term.sign : -term.sign,
                        term.log_size + std::log(std::abs(factor)), term.rate});
    }
  }
  return result;
}

std::vector<double> with_ends(std::vector<double> inner, const double lower, const double upper) {
  inner.insert(inner.begin(), lower);
  inner.push_back(upper);
  return inner;
}

// P(a < Z < b), from the nearer tail.
double normal_mass(const double a, const double b) {
  const double root_half = std::sqrt(0.5);
  return a > 0.0 ? 0.5 * (std::erfc(a * root_half) - std::erfc(b * root_half))
                 : 0.5 * (std::erfc(-b * root_half) - std::erfc(-a * root_half));
}

// P(side sum(Z) <= side value) for a sum that is monotone between knots, where it has `heights`.
double tail_mass(const ExponentialSum& sum, const std::vector<double>& knots,
                 const std::vector<double>& heights, const double side, const double value) {
  double mass = 0.0;
  for (std::size_t i = 1; i < knots.size(); ++i) {
    const bool left_in = side * (heights[i - 1] - value) <= 0.0;
    const bool right_in = side * (heights[i] - value) <= 0.0;
    if (left_in && right_in) {
      mass += normal_mass(knots[i - 1], knots[i]);
    } else if (left_in || right_in) {
      const double crossing = bracketed_root(
          [&](const double z) { return value_of(sum, z) - value; }, knots[i - 1], knots[i], 1.0);
      mass += left_in ? normal_mass(knots[i - 1], crossing) : normal_mass(crossing, knots[i]);
    }
  }
  return mass;
}

// Rolle's theorem: the roots of a derivative separate those of the sum. Pivoting at a change of
// sign among the terms removes that change, and terms of one sign have no root.
std::vector<double> sign_changes(const ExponentialSum& sum, const double lower,
                                 const double upper) {
  const auto differ = [](const ExponentialTerm& a, const ExponentialTerm& b) {
    return a.sign != b.sign;
  };
  std::vector<ExponentialSum> chain{sum};
  for (;;) {
    const ExponentialSum& last = chain.back();
    const auto change = std::adjacent_find(last.begin(), last.end(), differ);
    if (change == last.end()) {
      break;
    }
    chain.push_back(derivative(last, change->rate));
  }

  std::vector<double> roots;
  for (chain.pop_back(); !chain.empty(); chain.pop_back()) {
    const auto f = [&](const double x) { return scaled_value(chain.back(), x); };
    const std::vector<double> knots = with_ends(roots, lower, upper);
    roots.clear();
    for (std::size_t i = 1; i < knots.size(); ++i) {
      if (knots[i - 1] < knots[i] && (f(knots[i - 1]) < 0.0) != (f(knots[i]) < 0.0)) {
        roots.push_back(bracketed_root(f, knots[i - 1], knots[i], 1e-3 * (upper - lower)));
      }
    }
  }
  return roots;
}

bool is_finite(const ExponentialSum& sum) {
  return std::all_of(sum.begin(), sum.end(), [](const ExponentialTerm& term) {
    return std::isfinite(term.log_size) && std::isfinite(term.rate);
  });
}

}  // namespace

ExponentialTerm term_of(const double weight, const double log_factor, const double rate) {
  return {weight > 0.0 ? 1.0 : -1.0, std::log(std::abs(weight)) + log_factor, rate};
}

double nearest_sign_change(const ExponentialSum& sum, const double reach) {
  if (!is_finite(sum)) {
    return kNotANumber;
  }
  const std::vector<double> roots = sign_changes(sum, -reach, reach);
  const auto nearer = [](const double a, const double b) { return std::abs(a) < std::abs(b); };
  return roots.empty() ? kNotANumber : *std::min_element(roots.begin(), roots.end(), nearer);
}

double quantile_at_normal(const ExponentialSum& sum, const double score) {
  if (!is_finite(sum)) {
    return kNotANumber;
  }
  // The mass beyond `reach` is under 1e-17 of the tail that is asked for.
  const double reach = std::sqrt(score * score + 80.0);
  const std::vector<double> knots =
      with_ends(sign_changes(derivative(sum, 0.0), -reach, reach), -reach, reach);
  std::vector<double> heights;
  for (const double knot : knots) {
    heights.push_back(value_of(sum, knot));
    if (!std::isfinite(heights.back())) {
      return kNotANumber;
    }
  }
  if (knots.size() == 2) {
    return value_of(sum, heights[0] < heights[1] ? score : -score);
  }

  // Work in the smaller tail, whose mass keeps its digits.
  const double side = score <= 0.0 ? 1.0 : -1.0;
  const double target = normal_mass(std::abs(score), kInf);
  const auto excess = [&](const double value) {
    return tail_mass(sum, knots, heights, side, value) - target;
  };
  const auto [lowest, highest] = std::minmax_element(heights.begin(), heights.end());
  if (excess(side > 0.0 ? *lowest : *highest) >= 0.0) {
    return side > 0.0 ? *lowest : *highest;
  }
  return bracketed_root(excess, *lowest, *highest, std::abs(value_of(sum, 0.0)));
}

}  // namespace estrisk
