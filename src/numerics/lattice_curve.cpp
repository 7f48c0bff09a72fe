// Defines what lattice_curve.h declares.

#include "numerics/lattice_curve.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "numerics/root.h"

namespace estrisk {
namespace {

constexpr std::size_t kReach = 4;

// The cubic through f at node - 1, ..., node + 2.
template <typename Function>
double interpolate(const Function& f, const std::size_t node, const double u) {
  return (u - 1.0) * (u - 2.0) * (3.0 * (u + 1.0) * f(node) - u * f(node - 1)) / 6.0 +
         u * (u + 1.0) * ((u - 1.0) * f(node + 2) - 3.0 * (u - 2.0) * f(node + 1)) / 6.0;
}

std::vector<double> sums_before(const std::vector<double>& terms) {
  std::vector<double> sums(terms.size() + 1);
  std::partial_sum(terms.begin(), terms.end(), sums.begin() + 1);
  return sums;
}

}  // namespace

LatticeCurve::LatticeCurve(const double first, const double step, const double total,
                           std::vector<double> tails, const std::vector<double>& atoms)
    : first_(first), step_(step), total_(total), tails_(std::move(tails)), atoms_(atoms.size()) {
  std::partial_sum(atoms.begin(), atoms.end(), atoms_.begin());
  for (std::size_t k = 0; k < atoms_.size(); ++k) {
    tails_[k] += atoms_[k];
  }
  tail_sums_ = sums_before(tails_);
  atom_sums_ = sums_before(atoms_);
}

LatticeCurve::Place LatticeCurve::place_of(const double x, const double offset) const {
  const double steps = x / step_;
  const double place = std::clamp(steps - first_ - offset, static_cast<double>(kReach - 1),
                                  static_cast<double>(tails_.size() - kReach));
  // A multiple of the step that has rounded down still counts as on its node.
  const double node = std::floor(place + 1e-15 * std::abs(steps));
  return {static_cast<std::size_t>(node), place - node};
}

// The corrections in 1/24 and 1/12 are those of the midpoint and trapezoid rules.
double LatticeCurve::smooth_survival(const double x) const {
  const auto [node, fraction] = place_of(x, 0.5);
  const auto half_way = [&](const std::size_t k) {
    return tails_[k] + (tails_[k - 1] - 2.0 * tails_[k] + tails_[k + 1]) / 24.0;
  };
  return interpolate(half_way, node, fraction);
}

double LatticeCurve::survival(const double x) const {
  return smooth_survival(x) - atoms_up_to(place_of(x).node);
}

double LatticeCurve::density(const double x) const {
  const auto [node, fraction] = place_of(x);
  const auto mass = [&](const std::size_t k) { return tails_[k - 1] - tails_[k]; };
  return interpolate(mass, node, fraction) / step_;
}

double LatticeCurve::atom(const double x) const {
  if (atoms_.empty()) {
    return 0.0;
  }
  const std::size_t node = place_of(x).node;
  return atoms_[node] - atoms_[node - 1];
}

double LatticeCurve::limited_mean(const double x) const {
  const auto [node, fraction] = place_of(x);
  const auto up_to = [&](const std::size_t k) {
    return tail_sums_[k] - (tails_[k - 1] - tails_[k]) / 12.0;
  };
  const double drops = atoms_.empty() ? 0.0 : atom_sums_[node] + fraction * atoms_[node];
  return (total_ * first_ + interpolate(up_to, node, fraction) - drops) * step_;
}

std::optional<LatticeCurve::Crossing> LatticeCurve::crossing(const double tail) const {
  const std::size_t last = tails_.size() - kReach - 1;
  std::size_t node = last;
  while (node > kReach && tails_[node - 1] - atoms_up_to(node - 1) <= tail) {
    --node;
  }
  const auto excess = [&](const std::size_t k, const std::size_t atoms) {
    return smooth_survival(position(k)) - atoms_up_to(atoms) - tail;
  };
  while (node < last && excess(node, node) > 0.0) {
    ++node;
  }
  while (node > kReach && excess(node - 1, node - 1) <= 0.0) {
    --node;
  }
  if (node == last || !(excess(node, node) <= 0.0)) {
    return std::nullopt;
  }
  if (node == kReach || excess(node, node - 1) > 0.0) {
    return Crossing{position(node), node > kReach};
  }
  const auto inside = [&](const double x) {
    return smooth_survival(x) - atoms_up_to(node - 1) - tail;
  };
  return Crossing{bracketed_root(inside, position(node - 1), position(node), step_), false};
}

}  // namespace estrisk
