// Defines what count_curve.h declares.

#include "models/compound/count_curve.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "numerics/special.h"

#define ESTRISK_LANES_FILE "models/compound/count_curve_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {
namespace {

// A piece spans so many doublings of the amount, or is halved until it spans this ratio.
constexpr int kDoublings = 5;
constexpr double kNarrowest = 1.3;
// Amounts whose ratios to the anchor and to each other stay well within the range of a double.
constexpr double kSmallest = 1e-140;
constexpr double kLargest = 1e140;

std::optional<CountPolynomial> fit_counts(const Claims& claims, const double lower,
                                          const double upper) {
  const double middle = lower * std::sqrt(upper / lower);
  const double reach = 0.5 * std::log(upper / lower);
  chebyshev::Values logs = chebyshev::rule().nodes;
  for (double& value : logs) {
    value = claims.log_count_above(middle * std::exp(reach * value));
  }
  // The count falls, so no step or corner can hide between the nodes.
  const chebyshev::Values series = chebyshev::series_of(logs);
  const double error =
      std::abs(series[chebyshev::kDegree - 1]) + std::abs(series[chebyshev::kDegree]);
  if (!(error < 1e-10 && reach > 0.0)) {
    return std::nullopt;
  }
  return CountPolynomial{middle, 1.0 / reach, chebyshev::powers_of(series)};
}

double smallest_payment(const Claims& claims) {
  const std::unique_ptr<LossLaw> law = claims.paying_law();
  return law ? claims.payment(law->lowest()) : 0.0;
}

}  // namespace

CountCurve::CountCurve(const Claims& claims, const double typical, const Simd simd)
    : claims_(&claims),
      simd_(simd),
      smallest_(smallest_payment(claims)),
      anchor_(smallest_ > 0.0 ? smallest_ : typical) {
  // A table has a corner of some order at every knot.
  const bool smooth = !claims.is_tabulated() && anchor_ > kSmallest && anchor_ < kLargest;
  pieces_.emplace(kInf, Piece{smooth ? std::min(claims.top(), kLargest) : -kInf, std::nullopt});
  if (smooth) {
    pieces_.emplace(kSmallest, Piece{-kInf, std::nullopt});
  }
}

void CountCurve::add_pieces(const double lower, const double upper) {
  std::vector<std::pair<double, double>> open{{lower, upper}};
  while (!open.empty()) {
    const auto [from, to] = open.back();
    open.pop_back();
    const std::optional<CountPolynomial> polynomial = fit_counts(*claims_, from, to);
    if (polynomial || to < kNarrowest * from || claims_->count_above(from) < 1e-300) {
      pieces_.emplace(to, Piece{from, polynomial});
    } else {
      const double middle = from * std::sqrt(to / from);
      open.insert(open.end(), {{from, middle}, {middle, to}});
    }
  }
}

CountCurve::Pieces::const_iterator CountCurve::piece_at(const double amount) {
  const auto found = pieces_.lower_bound(amount);
  if (found->second.lower < amount || std::isnan(amount)) {
    return found;
  }
  // The logarithm may round across the end of a piece.
  int power = kDoublings * static_cast<int>(std::floor(std::log2(amount / anchor_) / kDoublings));
  while (std::ldexp(anchor_, power) >= amount) {
    power -= kDoublings;
  }
  while (std::ldexp(anchor_, power + kDoublings) < amount) {
    power += kDoublings;
  }
  add_pieces(std::max(std::ldexp(anchor_, power), kSmallest),
             std::min(std::ldexp(anchor_, power + kDoublings), pieces_.rbegin()->second.lower));
  return pieces_.lower_bound(amount);
}

void CountCurve::fill(const Span amounts) {
  for (double* first = amounts.begin(); first != amounts.end();) {
    const auto& [upper, piece] = *piece_at(*first);
    double* const last = std::upper_bound(first + 1, amounts.end(), upper);
    if (piece.polynomial) {
      const auto kernel = ESTRISK_KERNEL(simd_, fill_curve_counts);
      kernel(*piece.polynomial, {first, static_cast<std::size_t>(last - first)});
    } else {
      std::transform(first, last, first, [&](const double x) { return claims_->count_above(x); });
    }
    first = last;
  }
}

}  // namespace estrisk
