// A posterior mixture of survival functions, built by quadrature.
#pragma once

#include <functional>
#include <numeric>
#include <utility>

#include "models/severity/predictive.h"
#include "numerics/peak_rule.h"
#include "numerics/root.h"
#include "numerics/special.h"

namespace estrisk::predictive {

using Curve = std::function<double(double)>;

template <typename Values, typename Function>
double sum_of(const Values& values, const Function& f) {
  return std::accumulate(values.begin(), values.end(), 0.0,
                         [&](const double sum, const auto& x) { return sum + f(x); });
}

// Survival functions with weights, and the rules that find those.
class Mixture {
 public:
  explicit Mixture(const PredictiveJob& job)
      : failure_(job.failure),
        depth_(15.0 - std::log(job.failure)),
        width_(1.0 / std::sqrt(static_cast<double>(job.values.size))) {}

  template <typename Function>
  std::vector<RuleNode> rule(const Function& log_density, const double start = 0.0) const {
    return peak_rule(log_density, {start, width_}, depth_);
  }

  // Nodes come from the peak outwards, so the first tells which are negligible.
  bool matters(const double log_weight) const {
    return parts_.empty() || log_weight > top_ - depth_;
  }
  void add(const double log_weight, Curve survival) {
    top_ = parts_.empty() ? log_weight : top_;
    parts_.push_back({std::exp(log_weight - top_), std::move(survival)});
  }

  // `floor` is where the laws start, and may be -Inf. Amounts should be of order 1.
  double quantile(const double floor) const {
    if (parts_.empty()) {
      return kNotANumber;
    }
    const auto amount = [=](const double y) {
      return floor > -kInf ? floor + std::exp(y) : std::sinh(y);
    };
    const double target = failure_ * sum_of(parts_, [](const Part& part) { return part.weight; });
    const auto margin = [&](const double y) {
      const double at = amount(y);
      const double mass =
          sum_of(parts_, [=](const Part& part) { return part.weight * part.survival(at); });
      return std::log(target / std::max(mass, 1e-300));
    };
    constexpr double kFar = 300.0;
    const double root = rising_root(
        [&](const double y) { return y > kFar ? 1.0 : margin(std::max(y, -kFar)); }, 0.5, 0.7);
    return root > kFar - 1.0 ? kInf : amount(root);
  }

 private:
  struct Part {
    double weight;
    Curve survival;
  };

  double failure_;
  double depth_;
  double width_;
  double top_ = 0.0;
  std::vector<Part> parts_;
};

// Calls add(outer, inner, log weight) at each node that matters. `inner_rule` includes the outer
// parameter's own factors.
template <typename Rule, typename Add>
void over_two(const Mixture& mixture, const double start, const Rule& inner_rule, const Add& add) {
  const auto marginal = [&](const double t) { return log_integral(inner_rule(t)); };
  for (const RuleNode& outer : mixture.rule(marginal, start)) {
    const std::vector<RuleNode> nodes = inner_rule(outer.at);
    const double offset = outer.log_weight - log_integral(nodes);
    for (const RuleNode& inner : nodes) {
      if (mixture.matters(offset + inner.log_weight)) {
        add(outer.at, inner.at, offset + inner.log_weight);
      }
    }
  }
}

}  // namespace estrisk::predictive
