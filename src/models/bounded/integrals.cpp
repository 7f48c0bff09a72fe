// Defines what integrals.h declares.

#include "models/bounded/integrals.h"

#include <algorithm>
#include <cmath>

#include "numerics/quadrature.h"
#include "numerics/special.h"

namespace estrisk {
namespace {

constexpr double kHalfTurn = 3.14159265358979323846;
// The normal density underflows beyond this.
constexpr double kNormalReach = 39.0;

// Phi(to) - Phi(from), from the tail in which both are small.
double level_gap(const double from, const double to) {
  const double scale = std::copysign(std::sqrt(0.5), from + to);
  return std::copysign(0.5, scale) * (std::erfc(from * scale) - std::erfc(to * scale));
}

}  // namespace

// By Tanaka's formula it is half the variance that accrues at the strike. The variable of
// integration is t = sqrt(tanh(age / 2)).
double bounded_time_value(const double start, const double strike, const double age,
                          const bool absorbed) {
  if (age == 0.0 || std::isinf(strike) || (absorbed && start * strike <= 0.0)) {
    return 0.0;
  }
  const double sum = strike + start;
  const auto accrual = [=](const double t) {
    const double square = t * t;
    const double distance = (strike - start) / t;
    const double free =
        std::exp(-0.125 * (1.0 + square) * (distance * distance + sum * sum)) / (1.0 + square);
    // The mirror image of the start takes away the paths that have touched the midpoint.
    return absorbed ? -free * std::expm1(-0.5 * start * strike * (1.0 / square - square)) : free;
  };
  return integrate(accrual, 0.0, std::sqrt(std::tanh(0.5 * age))) / kHalfTurn;
}

// Plackett's integral of the bivariate normal density over its correlation.
double bounded_variance(const double start, const double age) {
  const double rho = -std::expm1(-2.0 * age);
  const double top = std::atan2(rho, std::exp(-age) * std::sqrt(1.0 + rho));
  const auto density = [=](const double angle) {
    return std::exp(-start * start / (1.0 + std::sin(angle)));
  };
  return integrate(density, 0.0, top) / (2.0 * kHalfTurn);
}

double bounded_butterfly(const double start, const double low, const double peak, const double high,
                         const double age) {
  const double decay = std::exp(-age);
  const double spread = std::sqrt(-std::expm1(-2.0 * age));
  if (decay == 0.0) {
    return 0.0;
  }
  // Measured from the mean probit, or the nearest point to it, a narrow law loses no digits.
  const double origin = std::clamp(start / decay, low, high);
  const double offset = decay * origin - start;
  const double reach = kNormalReach * spread / decay;
  const auto wing = [=](const double foot) {
    const double height = level_gap(foot, peak);
    const auto weighted = [=](const double shift) {
      const double u = (offset + decay * shift) / spread;
      return level_gap(foot, origin + shift) / height * std::exp(-0.5 * u * u - kLogRootTwoPi);
    };
    const double from = std::clamp(std::min(foot, peak) - origin, -reach, reach);
    const double to = std::clamp(std::max(foot, peak) - origin, -reach, reach);
    const double split = std::clamp(0.0, from, to);
    return (from < split ? integrate(weighted, from, split) : 0.0) +
           (split < to ? integrate(weighted, split, to) : 0.0);
  };
  return (wing(low) + wing(high)) * decay / spread;
}

// The Green function (Carr's equation 36), integrated over the probit on each side of its kink.
double bounded_exit_time(const double start, const double low, const double high) {
  if (start <= low || start >= high) {
    return 0.0;
  }
  const auto side = [=](const double end) {
    const auto weighted = [=](const double z) {
      return level_gap(end, z) * std::exp(0.5 * z * z - kLogRootTwoPi);
    };
    return integrate(weighted, end, start);
  };
  const double width = level_gap(low, high);
  return 2.0 *
         (level_gap(start, high) / width * side(low) + level_gap(low, start) / width * side(high));
}

}  // namespace estrisk
