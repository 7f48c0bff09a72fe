// Defines what many_roots.h declares.

#include "numerics/many_roots.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "numerics/special.h"

namespace estrisk {
namespace {

struct Trial {
  double at;
  double value;
};

// The middle of ends that differ greatly in size is their geometric mean.
double middle_of(const double lower, const double upper) {
  const double small = std::min(std::abs(lower), std::abs(upper));
  const double large = std::max(std::abs(lower), std::abs(upper));
  if (lower < 0.0 && upper > 0.0) {
    return 0.0;
  }
  if (large <= 4.0 * small) {
    return lower + 0.5 * (upper - lower);
  }
  const double floor = small > 0.0 ? small : 1e-6 * large;
  return std::copysign(std::sqrt(large) * std::sqrt(floor), lower + upper);
}

// Outwards until the root is bracketed, and then by Chandrupatla's (1997) method.
class RootSearch {
 public:
  RootSearch(const double start, const double step) : next_(start), step_(step) {}

  double next() const { return next_; }

  // Takes the value at next(), and returns the root once it is known.
  std::optional<double> advance(const double value, const double tolerance) {
    if (std::isnan(value) || std::abs(value) <= tolerance) {
      return std::isnan(value) ? value : next_;
    }
    Trial& replaced = value < 0.0 ? low_ : high_;
    const Trial dropped = std::exchange(replaced, {next_, value});
    const double margin = tolerance * std::abs(next_) + 1e-300;
    if (high_.at - low_.at <= 2.0 * margin) {
      return high_.at;
    }
    if (std::isinf(low_.at) || std::isinf(high_.at)) {
      next_ += value < 0.0 ? step_ : -step_;
      growth_ = std::min(2.0 * growth_, 1e6);
      step_ *= growth_;
      return std::isinf(next_) ? std::optional<double>(next_) : std::nullopt;
    }
    next_ = std::clamp(inside(replaced, value < 0.0 ? high_ : low_, dropped), low_.at + margin,
                       high_.at - margin);
    return std::nullopt;
  }

 private:
  // By the inverse quadratic through the newest end, the other end and the one dropped, if that is
  // monotone.
  double inside(const Trial& a, const Trial& b, const Trial& c) const {
    const double place = (a.at - b.at) / (c.at - b.at);
    const double level = (a.value - b.value) / (c.value - b.value);
    if (!(level * level < place && (1.0 - level) * (1.0 - level) < 1.0 - place)) {
      return middle_of(low_.at, high_.at);
    }
    const double share = a.value / (b.value - a.value) * c.value / (b.value - c.value) +
                         (c.at - a.at) / (b.at - a.at) * a.value / (c.value - a.value) * b.value /
                             (c.value - b.value);
    return a.at + share * (b.at - a.at);
  }

  Trial low_{-kInf, -kInf};
  Trial high_{kInf, kInf};
  double next_;
  double step_;
  double growth_ = 1.0;
};

}  // namespace

std::vector<double> many_roots(const Gaps& gaps, const ConstSpan start, const ConstSpan step,
                               const double tolerance) {
  constexpr int kMostRounds = 500;
  std::vector<RootSearch> searches;
  searches.reserve(start.size);
  for (std::size_t i = 0; i < start.size; ++i) {
    searches.emplace_back(start[i], step[i]);
  }
  std::vector<double> roots(start.size, kNotANumber);
  std::vector<std::size_t> open(start.size);
  std::iota(open.begin(), open.end(), 0);
  for (int round = 0; round < kMostRounds && !open.empty(); ++round) {
    std::vector<double> points(open.size());
    std::transform(open.begin(), open.end(), points.begin(),
                   [&](const std::size_t i) { return searches[i].next(); });
    const std::vector<double> values = gaps(points, open);
    std::size_t going = 0;
    for (std::size_t k = 0; k < open.size(); ++k) {
      const std::optional<double> root = searches[open[k]].advance(values.at(k), tolerance);
      if (root) {
        roots[open[k]] = *root;
      } else {
        open[going++] = open[k];
      }
    }
    open.resize(going);
  }
  return roots;
}

}  // namespace estrisk
