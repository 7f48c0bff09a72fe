// Defines what claim_integrals.h declares.

#include "models/compound/claim_integrals.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "numerics/special.h"

namespace estrisk {
namespace {

// Of the rule of 9 nodes. The result is that of 17, and far better.
constexpr double kCellTolerance = 1e-7;
constexpr double kMomentTolerance = 1e-12;

void add_scaled(Cell& sum, const double weight, const Cell& term) {
  for (std::size_t j = 0; j < sum.size(); ++j) {
    sum[j] += weight * term[j];
  }
}

// The integrals of u^0, u^1 and u^2 times a function, which `f` puts in place of rising values of
// u. Bisection with Clenshaw and Curtis's rules is judged by the first. Unlike a Gauss rule they
// see the ends, so no step of a monotone function can hide from them.
template <typename Function>
Cell integrate_piece(const Function& f, const double lower, const double upper,
                     const double tolerance, const double so_far = 0.0) {
  constexpr std::size_t kDepth = 40;
  const chebyshev::Rule& rule = chebyshev::rule();
  std::array<double, kDepth> ends{upper};
  std::size_t depth = 1;
  double from = lower;
  double allowed = -1.0;
  Cell total{};
  while (depth > 0) {
    const double to = ends[depth - 1];
    const double width = to - from;
    chebyshev::Values places{};
    for (std::size_t j = 0; j < places.size(); ++j) {
      places[j] = from + 0.5 * width * (1.0 + rule.nodes[j]);
    }
    places.back() = to;
    chebyshev::Values values = places;
    f(values);
    Cell fine{};
    double coarse = 0.0;
    for (std::size_t j = 0; j < places.size(); ++j) {
      add_scaled(fine, rule.fine[j] * values[j], {1.0, places[j], places[j] * places[j]});
      coarse += rule.coarse[j] * values[j];
    }
    allowed = allowed < 0.0 ? tolerance * (width * fine[0] + so_far) : allowed;
    if (width * std::abs(fine[0] - coarse) > allowed && depth < kDepth) {
      ends[depth++] = from + 0.5 * width;
      continue;
    }
    add_scaled(total, width, fine);
    from = to;
    --depth;
  }
  return total;
}

// The integrals of a constant from 0.
Cell constant_cell(const double value, const double end) {
  return {value * end, value * end * end / 2.0, value * end * end * end / 3.0};
}

// The integral from `start` towards `end`, over pieces that each span a factor of 4. Their ratios
// never rise, so a geometric series bounds the rest. So does `at_zero`, if the function falls from
// that value.
template <typename Function>
Cell integrate_outwards(const Function& f, const double start, const double end,
                        const double tolerance, const double at_zero = kInf) {
  constexpr double kFarthest = 1e150;
  const bool down = end < start;
  Cell total{};
  double rest = 0.0;
  double previous = 0.0;
  for (double from = start; from < kFarthest && from > 1.0 / (kFarthest * kFarthest);) {
    const double to = down ? std::max(from / 4.0, end) : std::min(4.0 * from, end);
    const Cell piece =
        integrate_piece(f, std::min(from, to), std::max(from, to), tolerance, total[0]);
    add_scaled(total, 1.0, piece);
    if (to == end || !(total[0] < kInf) || (piece[0] == 0.0 && !down)) {
      return total;
    }
    if (down && (at_zero - piece[0] / (from - to)) * to <= 0.1 * tolerance * total[0]) {
      add_scaled(total, 1.0, constant_cell(at_zero, to));
      add_scaled(total, -1.0, constant_cell(at_zero, end));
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

// The counts above (first + u) step, as integrate_piece() takes them.
auto counts_from(CountCurve& curve, const double first, const double step) {
  return [&curve, first, step](chebyshev::Values& values) {
    for (double& u : values) {
      u = (first + u) * step;
    }
    curve.fill({values.data(), values.size()});
  };
}

// The integral of u^power count_above(u unit) over log u.
double integrate_in_logs(const Claims& claims, const double unit, const double power,
                         const double lower, const double upper) {
  const auto f = [&](chebyshev::Values& values) {
    for (double& log_u : values) {
      log_u = std::exp(power * log_u + claims.log_count_above(std::exp(log_u) * unit));
    }
  };
  return integrate_piece(f, std::log(lower), std::log(upper), kCellTolerance)[0];
}

// By Stirling's interpolation in central differences, from seven counts at half steps about the
// middle of the cell. The error is a 1,512th of the sixth difference, which must be small.
std::optional<Cell> smooth_cell(const double* const near, const double negligible) {
  const double middle = near[3];
  const std::array<double, 3> sums{near[4] + near[2], near[5] + near[1], near[6] + near[0]};
  const double sixth = sums[2] - 6.0 * sums[1] + 15.0 * sums[0] - 20.0 * middle;
  if (!(std::abs(sixth) <= 100.0 * kCellTolerance * middle + negligible)) {
    return std::nullopt;
  }
  const double second = sums[0] - 2.0 * middle;
  const double fourth = sums[1] - 4.0 * sums[0] + 6.0 * middle;
  // The means of t^0, t^1 and t^2 times the count, for t = 2 u - 1.
  const double plain = middle + second * (1.0 / 6) - fourth * (1.0 / 180);
  const double odd = (near[4] - near[2]) * (17.0 / 90) - (near[5] - near[1]) * (1.0 / 90);
  const double even = middle * (1.0 / 3) + second * (1.0 / 10) - fourth * (1.0 / 420);
  return Cell{plain, 0.5 * (plain + odd), 0.25 * (plain + 2.0 * odd + even)};
}

// Cell k, up to u = `end`. The count is constant up to the smallest payment.
Cell rough_cell(CountCurve& curve, const double k, const double step, const double end) {
  const double flat = std::clamp(curve.smallest() / step - k, 0.0, end);
  Cell cell = integrate_piece(counts_from(curve, k, step), flat, end, kCellTolerance);
  if (flat > 0.0) {
    add_scaled(cell, 1.0, constant_cell(curve.claims().count_above(0.0), flat));
  }
  return cell;
}

}  // namespace

Cell first_cell(CountCurve& curve, const double step) {
  const Claims& claims = curve.claims();
  const double top = std::min(1.0, claims.top() / step);
  if (const double all = claims.count_above(0.0); all < 1e30) {
    const double flat = std::min(curve.smallest() / step, top);
    Cell cell = integrate_outwards(counts_from(curve, 0.0, step), top, flat, kCellTolerance, all);
    add_scaled(cell, 1.0, constant_cell(all, flat));
    return cell;
  }
  // Near an edge of a family, the mean may come from payments too small for a double. Those under
  // 1e-20 of the step add nothing else that matters.
  return {claims.mean_between(0.0, step) / step,
          integrate_in_logs(claims, step, 2.0, 1e-20 * top, top),
          integrate_in_logs(claims, step, 3.0, 1e-20 * top, top)};
}

std::vector<Cell> claim_cells(CountCurve& curve, const double step, const std::size_t count) {
  constexpr std::size_t kBatch = 128;
  const Claims& claims = curve.claims();
  const double end = std::min(static_cast<double>(count), claims.top() / step);
  const double negligible = 1e-19 * std::min(1.0, claims.count_above(0.0));
  std::vector<Cell> cells;
  cells.reserve(std::min<std::size_t>(count, 4096));
  cells.push_back(first_cell(curve, step));
  // The counts at half steps, from a step before a batch of cells to a step after it.
  std::array<double, 2 * kBatch + 5> counts{};
  for (std::size_t index = 1; static_cast<double>(index) < end; ++index) {
    const auto k = static_cast<double>(index);
    const std::size_t place = (index - 1) % kBatch;
    if (place == 0) {
      const auto size = static_cast<int>(2.0 * std::min<double>(kBatch, std::ceil(end - k)) + 5.0);
      for (int i = 0; i < size; ++i) {
        counts[i] = (k + 0.5 * (i - 2)) * step;
      }
      curve.fill({counts.data(), static_cast<std::size_t>(size)});
    }
    const double* const near = &counts[2 * place];
    if (!(near[2] > negligible)) {
      break;
    }
    const std::optional<Cell> cell = k + 1.0 <= end ? smooth_cell(near, negligible) : std::nullopt;
    cells.push_back(cell ? *cell : rough_cell(curve, k, step, std::min(1.0, end - k)));
  }
  return cells;
}

std::vector<Cell> merge_cells(const std::vector<Cell>& cells) {
  std::vector<Cell> merged((cells.size() + 1) / 2);
  const Cell none{};
  for (std::size_t k = 0; k < merged.size(); ++k) {
    const Cell& low = cells[2 * k];
    const Cell& high = 2 * k + 1 < cells.size() ? cells[2 * k + 1] : none;
    merged[k] = {(low[0] + high[0]) / 2.0, (low[1] + high[1] + high[0]) / 4.0,
                 (low[2] + high[2] + 2.0 * high[1] + high[0]) / 8.0};
  }
  return merged;
}

double claim_moment(const Claims& claims, const int order) {
  const double unit = claims.size_exceeded(1.0);
  if (order == 1 || unit == 0.0) {
    return claims.mean_between(0.0, kInf);
  }
  const auto f = [&](chebyshev::Values& values) {
    for (double& u : values) {
      u = order * std::exp((order - 1) * std::log(u) + claims.log_count_above(u * unit));
    }
  };
  const double below = integrate_outwards(f, 1.0, 0.0, kMomentTolerance)[0];
  const double above = integrate_outwards(f, 1.0, claims.top() / unit, kMomentTolerance)[0];
  return (below + above) * std::pow(unit, order);
}

}  // namespace estrisk
