// Defines what profile.h declares.

#include "numerics/profile.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numerics/special.h"
#include "numerics/eigen.h"

namespace estrisk {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double kSpacing = 1e-3;
constexpr int kMaxRounds = 25;
constexpr int kMaxRetreats = 4;
// A step this short ends a search.
constexpr double kLastStep = 1e-2;
// The landscape gives every figure at every point, so this bounds its memory.
constexpr std::size_t kStencilsInCall = 64;
// After these rounds each search goes alone, so that sharing cannot hold one back.
constexpr int kSharedRounds = 8;
constexpr std::size_t kMaxLook = 2000;

// The centre, then a step up and down along each axis and along each sum of two axes.
MatrixXd stencil_of(const Index size) {
  MatrixXd stencil = MatrixXd::Zero(1 + size * (size + 1), size);
  Index row = 1;
  for (Index i = 0; i < size; ++i) {
    for (Index j = i; j >= 0; --j, row += 2) {
      stencil(row, i) = stencil(row, j) = kSpacing;
      stencil.row(row + 1) = -stencil.row(row);
    }
  }
  return stencil;
}

struct Quadratic {
  double value;
  VectorXd gradient;
  MatrixXd hessian;

  double at(const VectorXd& change) const {
    return value + change.dot(gradient + 0.5 * hessian * change);
  }
};

Quadratic quadratic_of(const VectorXd& values, const Index size) {
  Quadratic fit{values[0], VectorXd(size), MatrixXd(size, size)};
  Index row = 1;
  for (Index i = 0; i < size; ++i) {
    fit.gradient[i] = (values[row] - values[row + 1]) / (2.0 * kSpacing);
    for (Index j = i; j >= 0; --j, row += 2) {
      const double bend = (values[row] + values[row + 1] - 2.0 * values[0]) / (kSpacing * kSpacing);
      fit.hessian(i, j) = fit.hessian(j, i) =
          i == j ? bend : 0.5 * (bend - fit.hessian(i, i) - fit.hessian(j, j));
    }
  }
  return fit;
}

MatrixXd projection_off(const VectorXd& direction) {
  return MatrixXd::Identity(direction.size(), direction.size()) -
         direction * direction.transpose() / direction.squaredNorm();
}

struct Step {
  VectorXd change;
  double end;  // NaN until the step is negligible
};

// Newton's step towards the largest figure on the contour sqrt(deviance) = radius. Only the
// curvature of the figure's level sets enters, so a monotone transform of it changes nothing.
Step step_from(const Quadratic& deviance, const Quadratic& figure, const double radius) {
  const double root = std::sqrt(deviance.value);
  const VectorXd normal = deviance.gradient / (2.0 * root);
  const double slope = figure.gradient.stableNorm();
  const VectorXd uphill = figure.gradient / slope;
  const double multiplier = uphill.dot(normal) / normal.squaredNorm();
  const MatrixXd along = projection_off(normal);
  const MatrixXd level = projection_off(uphill);
  const MatrixXd curvature =
      multiplier * deviance.hessian / (2.0 * root) - level * (figure.hessian / slope) * level;

  const Eigen::LLT<MatrixXd> factor(along * curvature * along +
                                    MatrixXd::Identity(along.rows(), along.rows()) - along);
  const bool at_most = factor.info() == Eigen::Success && multiplier > 0.0;
  const VectorXd across = (radius - root) / normal.squaredNorm() * normal;
  const VectorXd pull = along * (uphill - curvature * across);
  const VectorXd change = across + (at_most ? VectorXd(factor.solve(pull)) : pull);
  // After a step this short, both quadratics are good to its cube.
  const double end =
      figure.at(change) + slope * multiplier * (radius - std::sqrt(deviance.at(change)));
  return {change, at_most && change.norm() < kLastStep ? end : kNotANumber};
}

struct Search {
  std::size_t index;
  VectorXd point;
  VectorXd previous;
  int retreats;
  double leeway;  // how far it may be moved to share the points of another search
};

// Returns whether the search goes on.
bool advance(Search& search, const VectorXd& deviances, const VectorXd& figures, const double score,
             double& end) {
  if (!deviances.allFinite() || !figures.allFinite()) {
    search.point = 0.5 * (search.point + search.previous);
    search.leeway = 0.0;
    return ++search.retreats <= kMaxRetreats;
  }
  const double side = score < 0.0 ? -1.0 : 1.0;
  const Index size = search.point.size();
  const Step step =
      step_from(quadratic_of(deviances, size), quadratic_of(side * figures, size), side * score);
  end = side * step.end;
  search.previous = search.point;
  const double longest = 1.0 + 0.5 * search.point.norm();
  search.point += step.change * std::min(1.0, longest / step.change.norm());
  search.leeway = std::clamp(0.1 * step.change.norm(), 0.7 * kLastStep, 0.1);
  return std::isnan(end) && search.point.allFinite();
}

// Searches that stand on one point.
using Party = std::vector<Search>;

std::vector<Party> parties_of(std::vector<Search> searches, const bool share) {
  std::vector<Party> parties;
  for (Search& search : searches) {
    const auto is_near = [&](const Party& party) {
      return (party.front().point - search.point).norm() < search.leeway;
    };
    // Neighbours on a curve come one after another, and a bounded look keeps the time linear.
    const auto last = parties.rbegin() +
                      static_cast<std::ptrdiff_t>(share ? std::min(parties.size(), kMaxLook) : 0);
    const auto near = std::find_if(parties.rbegin(), last, is_near);
    if (near == last) {
      parties.push_back({std::move(search)});
    } else {
      search.point = near->front().point;
      near->push_back(std::move(search));
    }
  }
  return parties;
}

}  // namespace

std::vector<double> profile_ends(const Landscape& landscape, const ConstMatrix start,
                                 const std::vector<std::size_t>& figure, const ConstSpan score,
                                 const bool share) {
  const auto size = static_cast<Index>(start.columns);
  const Eigen::Map<const MatrixXd> starts(start.data, static_cast<Index>(start.rows), size);
  const MatrixXd stencil = stencil_of(size);
  std::vector<double> ends(start.rows, kNotANumber);
  std::vector<Search> searches;
  for (Index i = 0; i < starts.rows(); ++i) {
    if (starts.row(i).allFinite()) {
      searches.push_back(
          {static_cast<std::size_t>(i), starts.row(i).transpose(), VectorXd::Zero(size), 0, 0.1});
    }
  }

  const auto advance_all = [&](const SpanOf<Party> parties) {
    MatrixXd points(stencil.rows() * static_cast<Index>(parties.size), size);
    Index first = 0;
    for (const Party& party : parties) {
      points.middleRows(first, stencil.rows()) =
          stencil.rowwise() + party.front().point.transpose();
      first += stencil.rows();
    }
    const auto rows = static_cast<std::size_t>(points.rows());
    const std::vector<double> values = landscape({points.data(), rows, start.columns});
    const double* deviances = values.data();
    for (Party& party : parties) {
      for (Search& search : party) {
        using Part = Eigen::Map<const VectorXd>;
        const double* const figures = deviances + rows * (1 + figure[search.index]);
        if (advance(search, Part(deviances, stencil.rows()), Part(figures, stencil.rows()),
                    score[search.index], ends[search.index])) {
          searches.push_back(std::move(search));
        }
      }
      deviances += stencil.rows();
    }
  };
  for (int round = 0; round < kMaxRounds && !searches.empty(); ++round) {
    std::vector<Party> parties =
        parties_of(std::exchange(searches, {}), share && round < kSharedRounds);
    for (std::size_t first = 0; first < parties.size(); first += kStencilsInCall) {
      advance_all({&parties[first], std::min(kStencilsInCall, parties.size() - first)});
    }
  }
  return ends;
}

}  // namespace estrisk
