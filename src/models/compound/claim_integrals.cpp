// Defines what claim_integrals.h declares.

#include "models/compound/claim_integrals.h"

#include <algorithm>
#include <cmath>

#include "numerics/special.h"

namespace estrisk {
namespace {

// Of the rule of order 5. The result is that of order 9, and far better.
constexpr double kCellTolerance = 1e-7;
constexpr double kMomentTolerance = 1e-12;

void add_scaled(Cell& sum, const double weight, const Cell& term) {
  for (std::size_t j = 0; j < sum.size(); ++j) {
    sum[j] += weight * term[j];
  }
}

// Bisection with Gander and Gautschi's Lobatto-Kronrod pair, judged by the first component. Unlike
// a Gauss rule it sees the ends, so no step of a monotone function can hide from it.
template <typename Function>
Cell integrate_piece(const Function& f, const double lower, const double upper,
                     const double tolerance, const double so_far = 0.0) {
  constexpr std::array<double, 2> kNodes{0.816496580927726033, 0.447213595499957939};
  constexpr std::size_t kDepth = 40;
  std::array<double, kDepth> ends{upper};
  std::size_t depth = 1;
  double from = lower;
  Cell at_from = f(from);
  double allowed = -1.0;
  Cell total{};
  while (depth > 0) {
    const double to = ends[depth - 1];
    const double half = 0.5 * (to - from);
    const double middle = from + half;
    const auto both_sides = [&](const double node) {
      Cell sum = f(middle - node * half);
      add_scaled(sum, 1.0, f(middle + node * half));
      return sum;
    };
    const Cell at_to = f(to);
    const Cell inner = both_sides(kNodes[1]);
    Cell fine{};
    add_scaled(fine, 77.0 / 1470, at_from);
    add_scaled(fine, 77.0 / 1470, at_to);
    add_scaled(fine, 432.0 / 1470, both_sides(kNodes[0]));
    add_scaled(fine, 625.0 / 1470, inner);
    add_scaled(fine, 672.0 / 1470, f(middle));
    const double coarse = (at_from[0] + at_to[0] + 5.0 * inner[0]) / 6.0;
    allowed = allowed < 0.0 ? tolerance * (half * fine[0] + so_far) : allowed;
    if (half * std::abs(fine[0] - coarse) > allowed && depth < kDepth) {
      ends[depth++] = middle;
      continue;
    }
    add_scaled(total, half, fine);
    from = to;
    at_from = at_to;
    --depth;
  }
  return total;
}

// The integral from `start` towards `end`, which is 0 or above `start`, over pieces that each span
// a factor of 4. Their ratios never rise, so a geometric series bounds the rest.
template <typename Function>
Cell integrate_outwards(const Function& f, const double start, const double end,
                        const double tolerance) {
  constexpr double kFarthest = 1e150;
  Cell total{};
  double rest = 0.0;
  double previous = 0.0;
  for (double from = start; from < kFarthest && from > 1.0 / (kFarthest * kFarthest);) {
    const double to = end == 0.0 ? from / 4.0 : std::min(4.0 * from, end);
    const Cell piece =
        integrate_piece(f, std::min(from, to), std::max(from, to), tolerance, total[0]);
    add_scaled(total, 1.0, piece);
    if (to == end || !(total[0] < kInf) || (piece[0] == 0.0 && end > 0.0)) {
      return total;
    }
    const double ratio = piece[0] / previous;
    rest = ratio < 1.0 - 1e-9 ? piece[0] * ratio / (1.0 - ratio) : kInf;
    if (rest <= 0.1 * tolerance * total[0]) {
      break;
    }
    previous = piece[0];
    from = to;
  }
  total[0] += total[0] > 0.0 ? rest : 0.0;
  return total;
}

Cell powers(const double count, const double u) { return {count, count * u, count * u * u}; }

}  // namespace

Cell first_cell(const Claims& claims, const double step) {
  const double end = std::min(1.0, claims.top() / step);
  if (claims.count_above(0.0) < 1e30) {
    const auto f = [&](const double u) { return powers(claims.count_above(u * step), u); };
    return integrate_outwards(f, end, 0.0, kCellTolerance);
  }
  // Near an edge of a family, the mean may come from payments too small for a double. Those under
  // 1e-20 of the step add nothing else that matters.
  const auto in_logs = [&](const double log_u) {
    return powers(std::exp(2.0 * log_u + claims.log_count_above(std::exp(log_u) * step)),
                  std::exp(log_u));
  };
  const Cell higher =
      integrate_piece(in_logs, std::log(1e-20 * end), std::log(end), kCellTolerance);
  return {claims.mean_between(0.0, step) / step, higher[0], higher[1]};
}

std::vector<Cell> claim_cells(const Claims& claims, const double step, const std::size_t count) {
  const double end = std::min(static_cast<double>(count), claims.top() / step);
  const double negligible = 1e-19 * std::min(1.0, claims.count_above(0.0));
  std::vector<Cell> cells{first_cell(claims, step)};
  // The counts at half steps, centred on the middle of the cell.
  const auto at = [&](const double u) { return claims.count_above(u * step); };
  std::array<double, 5> near{0.0, 0.0, at(0.5), at(1.0), at(1.5)};
  for (std::size_t index = 1; static_cast<double>(index) < end && near[3] > negligible; ++index) {
    const auto k = static_cast<double>(index);
    near = {near[2], near[3], near[4], at(k + 1.0), at(k + 1.5)};
    const double roughness = near[0] + near[4] - 4.0 * (near[1] + near[3]) + 6.0 * near[2];
    if (k + 1.0 <= end && std::abs(roughness) <= 100.0 * kCellTolerance * near[2] + negligible) {
      cells.push_back({(near[1] + 4.0 * near[2] + near[3]) / 6.0, (2.0 * near[2] + near[3]) / 6.0,
                       (near[2] + near[3]) / 6.0});
    } else {
      const auto f = [&](const double u) { return powers(at(k + u), u); };
      cells.push_back(integrate_piece(f, 0.0, std::min(1.0, end - k), kCellTolerance));
    }
  }
  return cells;
}

std::vector<Cell> merge_cells(const std::vector<Cell>& cells) {
  std::vector<Cell> merged((cells.size() + 1) / 2);
  for (std::size_t k = 0; k < cells.size(); ++k) {
    const auto [plain, linear, square] = cells[k];
    const auto offset = static_cast<double>(k % 2);
    add_scaled(
        merged[k / 2], 0.5,
        {plain, (linear + offset * plain) / 2.0, (square + offset * (2.0 * linear + plain)) / 4.0});
  }
  return merged;
}

double claim_moment(const Claims& claims, const int order) {
  const double unit = claims.size_exceeded(1.0);
  if (order == 1 || unit == 0.0) {
    return claims.mean_between(0.0, kInf);
  }
  const auto f = [&](const double u) {
    return Cell{order * std::exp((order - 1) * std::log(u) + claims.log_count_above(u * unit))};
  };
  const double below = integrate_outwards(f, 1.0, 0.0, kMomentTolerance)[0];
  const double above = integrate_outwards(f, 1.0, claims.top() / unit, kMomentTolerance)[0];
  return (below + above) * std::pow(unit, order);
}

}  // namespace estrisk
