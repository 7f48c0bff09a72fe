// A quadrature rule that fits itself to a density on the real line with one peak.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace estrisk {

struct RuleNode {
  double at;
  double log_weight;
};

struct Peak {
  double at;
  double width;  // the standard deviation of a normal density with its curvature
};

// Only roughly, which is all that the rule needs.
template <typename Function>
Peak find_peak(const Function& log_density, Peak peak) {
  double top = log_density(peak.at);
  for (int i = 0; i < 200; ++i) {
    const double left = log_density(peak.at - peak.width);
    const double right = log_density(peak.at + peak.width);
    const double bend = 2.0 * top - left - right;
    if (left > top || right > top) {
      peak.at += left > top && !(right > left) ? -peak.width : peak.width;
      peak.width = std::min(1.5 * peak.width, 2.0);
      top = std::fmax(left, right);
    } else if (bend < 2.0) {
      return {peak.at + 0.5 * peak.width * (right - left) / bend, peak.width / std::sqrt(bend)};
    } else {
      peak.width *= 0.4;
    }
  }
  return peak;
}

// The trapezoidal rule after a sinh substitution, which reaches tails that fall as a power. Each
// side ends where the weights have fallen by the factor exp(-depth). A side that rises again
// without bound ends at the bottom of its valley, and if that is shallow there is no rule.
template <typename Function>
std::vector<RuleNode> peak_rule(const Function& log_density, const Peak guess, const double depth) {
  constexpr double kStep = 0.125;
  constexpr double kStretch = 3.5;
  constexpr double kShallowest = 10.0;
  constexpr int kMostSteps = 240;
  const Peak peak = find_peak(log_density, guess);
  const double reach = kStretch * peak.width;
  const auto node_at = [&](const int step) {
    const double at = peak.at + reach * std::sinh(kStep * step);
    return RuleNode{at, log_density(at) + std::log(kStep * reach * std::cosh(kStep * step))};
  };
  std::vector<RuleNode> nodes{node_at(0)};
  const double top = nodes[0].log_weight;
  if (!std::isfinite(top)) {
    return {};
  }
  for (const int side : {-1, 1}) {
    double valley = top;
    std::size_t kept = nodes.size();
    for (int step = 1;; ++step) {
      const RuleNode node = node_at(side * step);
      if (!(node.log_weight > top - depth)) {
        break;
      }
      if (step == kMostSteps || node.log_weight > top + depth) {
        nodes.resize(valley < top - kShallowest ? kept : 0);
        break;
      }
      nodes.push_back(node);
      if (node.log_weight < valley) {
        valley = node.log_weight;
        kept = nodes.size();
      }
    }
    if (nodes.empty()) {
      break;
    }
  }
  return nodes;
}

// The logarithm of the integral, or -Inf if there is no rule.
inline double log_integral(const std::vector<RuleNode>& nodes) {
  double sum = 0.0;
  for (const RuleNode& node : nodes) {
    sum += std::exp(node.log_weight - nodes[0].log_weight);
  }
  return std::log(sum) + (nodes.empty() ? 0.0 : nodes[0].log_weight);
}

}  // namespace estrisk
