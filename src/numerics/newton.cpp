// Defines what newton.h declares.

#include "numerics/newton.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numerics/eigen.h"

namespace estrisk {
namespace {

constexpr int kMaxSteps = 200;
constexpr int kMaxHalvings = 40;

struct Direction {
  Eigen::VectorXd step;
  double gain;  // twice the rise that the quadratic model promises
  bool concave;
};

// Where the function is not concave, a growing ridge turns the step towards the gradient.
Direction direction_at(const Derivatives& here, const Eigen::Index free) {
  const auto size = static_cast<Eigen::Index>(here.gradient.size());
  const Eigen::Map<const Eigen::VectorXd> gradient(here.gradient.data(), free);
  Eigen::MatrixXd information =
      -Eigen::Map<const Eigen::MatrixXd>(here.hessian.data(), size, size).topLeftCorner(free, free);
  Eigen::LLT<Eigen::MatrixXd> factor(information);
  const bool concave = factor.info() == Eigen::Success;
  double ridge = 1e-4 * information.diagonal().cwiseAbs().minCoeff() + 1e-8;
  while (factor.info() != Eigen::Success && std::isfinite(ridge)) {
    information.diagonal().array() += ridge;
    factor.compute(information);
    ridge *= 4.0;
  }
  Eigen::VectorXd step = factor.solve(gradient);
  const double gain = gradient.dot(step);
  return {std::move(step), gain, concave};
}

}  // namespace

Maximum maximise(const std::function<Derivatives(const std::vector<double>&)>& objective,
                 std::vector<double> start, const std::size_t free) {
  const auto moving = static_cast<Eigen::Index>(free);
  Derivatives here = objective(start);
  Maximum best{std::move(start), here.value, false};
  for (int i = 0; i < kMaxSteps && std::isfinite(best.value) && !best.converged; ++i) {
    const Direction direction = direction_at(here, moving);
    // So near the top, rounding hides the rise, and one full step doubles the digits.
    const bool last = direction.concave && direction.gain < 1e-11 * (1.0 + std::abs(here.value));
    double length = std::min(1.0, 2.0 / direction.step.cwiseAbs().maxCoeff());
    bool moved = false;
    for (int halving = 0; halving < kMaxHalvings && !moved; ++halving, length *= 0.5) {
      std::vector<double> trial = best.point;
      Eigen::Map<Eigen::VectorXd>(trial.data(), moving) += length * direction.step;
      Derivatives there = objective(trial);
      moved = std::isfinite(there.value) &&
              (last || there.value > here.value + 1e-4 * length * direction.gain);
      if (moved) {
        here = std::move(there);
        best = {std::move(trial), here.value, last};
      }
    }
    if (!moved) {
      break;
    }
  }
  return best;
}

}  // namespace estrisk
