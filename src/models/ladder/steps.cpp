// Defines what steps.h declares.

#include "models/ladder/steps.h"

#include <algorithm>
#include <cmath>

namespace estrisk {
namespace {

// Link ratios that agree this well differ only by rounding.
constexpr double kSameRatio = 1e-14;

// d - log(1 + d), where d = ratio - 1.
double unit_deviance(const double ratio) {
  const double d = ratio - 1.0;
  if (std::abs(d) > 0.01) {
    return d - std::log(ratio);
  }
  double series = 0.0;
  for (int power = 9; power >= 2; --power) {
    series = 1.0 / power - d * series;
  }
  return d * d * series;
}

DevelopmentStep estimate_step(const ConstSpan from, const ConstSpan to) {
  DevelopmentStep step;
  step.from.reserve(from.size);
  double reached = 0.0;
  for (std::size_t i = 0; i < from.size; ++i) {
    if (is_link(from[i], to[i])) {
      step.from.push_back(from[i]);
      step.volume += from[i];
      step.log_ends += std::log(to[i]);
      reached += to[i];
    }
  }
  if (!step.from.empty()) {
    step.factor = reached / step.volume;
  }
  step.known = step.from.size() > 1;
  if (!step.known) {
    return step;
  }
  double squares = 0.0;
  double widest = 0.0;
  for (std::size_t i = 0; i < from.size; ++i) {
    if (is_link(from[i], to[i])) {
      const double ratio = to[i] / (step.factor * from[i]);
      squares += from[i] * (ratio - 1.0) * (ratio - 1.0);
      step.deviance += from[i] * unit_deviance(ratio);
      widest = std::max(widest, std::abs(ratio - 1.0));
    }
  }
  if (widest > kSameRatio) {
    step.sigma = std::sqrt(squares / static_cast<double>(step.from.size() - 1));
  }
  return step;
}

// Mack's rule, from the standard deviations of the earlier steps.
double extrapolate(const std::vector<double>& earlier) {
  const double last = earlier.back();
  const double before = earlier.size() > 1 ? earlier[earlier.size() - 2] : last;
  return last < before ? last * (last / before) : before;
}

}  // namespace

std::vector<DevelopmentStep> estimate_steps(const ConstMatrix triangle) {
  std::vector<DevelopmentStep> steps(triangle.columns - 1);
  std::vector<double> earlier;
  for (std::size_t j = 0; j < steps.size(); ++j) {
    DevelopmentStep& step = steps[j];
    step = estimate_step(triangle.column(j), triangle.column(j + 1));
    if (step.from.size() == 1 && !earlier.empty()) {
      step.sigma = extrapolate(earlier) / step.factor;
      step.known = true;
    }
    if (step.known) {
      earlier.push_back(step.sigma * step.factor);
    }
  }
  return steps;
}

}  // namespace estrisk
