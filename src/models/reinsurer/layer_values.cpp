// Defines what layer_values.h declares.

#include "models/reinsurer/layer_values.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "models/compound/figures.h"

namespace estrisk {
namespace {

constexpr std::size_t kIntervals = 128;

// Adds `mass` at `place` to the six nearest knots, with Lagrange's weights.
void spread(std::vector<double>& weights, const double place, const double mass) {
  constexpr std::array<double, 6> kDivisors{-120.0, 24.0, -12.0, 12.0, -24.0, 120.0};
  const double first =
      std::clamp(std::floor(place) - 2.0, 0.0, static_cast<double>(weights.size() - 6));
  for (std::size_t j = 0; j < kDivisors.size(); ++j) {
    double weight = mass / kDivisors[j];
    for (std::size_t other = 0; other < kDivisors.size(); ++other) {
      weight *= other == j ? 1.0 : place - first - static_cast<double>(other);
    }
    weights[static_cast<std::size_t>(first) + j] += weight;
  }
}

}  // namespace

LayerValue layer_value(AggregateLaw& law, const DefaultCurve& curve, const double attachment,
                       const double cap) {
  const auto limited = [&](const double amount) { return accepted(law.limited_mean(amount)); };
  LayerValue value{std::max(limited(cap) - limited(attachment), 0.0), 0.0, 0.0};
  if (curve.share.size == 0) {
    return value;
  }
  // Claims crowd near 0, where most of the law may be.
  const double reach = std::log1p((cap - attachment) / curve.offset);
  std::array<double, kIntervals + 1> logs{};
  std::array<double, kIntervals + 1> claims{};
  std::array<double, kIntervals + 1> means{};
  for (std::size_t i = 0; i <= kIntervals; ++i) {
    logs[i] = reach * std::pow(static_cast<double>(i) / kIntervals, 2);
    claims[i] = curve.offset * std::expm1(logs[i]);
    means[i] = limited(attachment + claims[i]);
  }
  // The claim is moved to those amounts so that it keeps its mean. Doing the same with every other
  // amount, and extrapolating, cancels the error of second order.
  std::vector<double> weights(curve.share.size);
  for (const std::size_t stride : {1U, 2U}) {
    const auto exceeding = [&](const std::size_t i) {
      return i < kIntervals ? (means[i + stride] - means[i]) / (claims[i + stride] - claims[i])
                            : 0.0;
    };
    for (std::size_t i = stride; i <= kIntervals; i += stride) {
      spread(weights, logs[i] / curve.spacing,
             (stride == 1 ? 4.0 : -1.0) / 3.0 * claims[i] * (exceeding(i - stride) - exceeding(i)));
    }
  }
  for (std::size_t j = 0; j < weights.size(); ++j) {
    value.default_cost += weights[j] * curve.share[j];
    for (std::size_t k = 0; k < weights.size(); ++k) {
      value.cost_variance += weights[j] * weights[k] * curve.covariance(k, j);
    }
  }
  return value;
}

}  // namespace estrisk
