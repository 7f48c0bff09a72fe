// With the ratio r = shape / scale fixed, the best shape is the mean of log(1 + r y), and the
// log-likelihood is -n (cost + 1) with cost = log(scale) + shape. As functions of r, the first term
// is convex and the second concave, so tangents and a chord bound the cost on any interval. That
// lets a bisection discard every interval that cannot hold the global minimum.

#include "models/extremes/gp_profile.h"

#include "numerics/special.h"

#define ESTRISK_LANES_FILE "models/extremes/gp_profile_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {
namespace {

// In units of the largest excess, so that ratio > -1. Intervals are halved in log(1 + ratio).
struct Point {
  double position;
  double ratio;
  double shape;
  double log_scale;
  double log_scale_slope;
  double cost;
  double cost_slope;
};

// The cost is smooth on the scale of 1 in that position, so no interval this narrow hides a
// minimum that its ends do not betray.
constexpr double kNarrowest = 0.125;
constexpr double kWidestBracket = 0.5;
constexpr double kSeriesBelow = 1e-3;
constexpr std::size_t kBlock = 16384;

double least_cost_between(const Point& a, const Point& b) {
  const double width = b.ratio - a.ratio;
  const double crossing = (b.log_scale - a.log_scale - b.log_scale_slope * width) /
                          (a.log_scale_slope - b.log_scale_slope);
  if (!(crossing > 0.0 && crossing < width)) {
    return b.log_scale + a.shape;  // both terms are monotone
  }
  return std::min(
      {a.cost, b.cost, a.cost + crossing * (a.log_scale_slope + (b.shape - a.shape) / width)});
}

// After a step so short that its square is below rounding, near a stationary point.
Point moved(Point point, const double step) {
  const double change = step * (1.0 + point.ratio);
  point.ratio += change;
  point.log_scale += change * point.log_scale_slope;
  point.shape += change * (point.cost_slope - point.log_scale_slope);
  return point;
}

class Search {
 public:
  Search(const Execution& execution, const ConstSpan values, const double origin)
      : execution_(execution),
        values_(values),
        origin_(origin),
        unit_(ESTRISK_KERNEL(execution.simd, largest_value)(values) - origin),
        means_(means_of<8>([&](const ConstSpan part) {
          return ESTRISK_KERNEL(execution.simd, excess_sums)(part, origin, unit_);
        })) {}

  GpFit run(const bool negative_shapes, const double ratio_limit) {
    const double limit = ratio_limit * unit_;
    const bool has_zeros = means_[7] < 1.0;
    any_point_bounds_ = !has_zeros || std::isfinite(limit);
    const Point zero = at_ratio(0.0);
    const Point top =
        at_ratio(has_zeros && std::isfinite(limit) ? limit : std::min(limit, last_root()));
    const auto count = static_cast<double>(values_.size);

    if (negative_shapes) {
      offer({-kInf, -1.0, -1.0, 0.0, 0.0, -1.0, 0.0});  // the uniform law
    } else if (zero.cost_slope >= 0.0) {
      offer(zero);
    }
    if (top.ratio == limit && top.cost_slope <= 0.0) {
      offer(top);
    }
    // The moment estimate is seldom far off, and a bracket around it saves several halvings.
    const double guess = (means_[1] - 2.0 * means_[0] * means_[0]) / (means_[0] * means_[1]);
    const double start = std::max(std::log1p(std::max(guess, 0.0)) - 0.2 * kWidestBracket, 0.0);
    if (start + kWidestBracket < top.position) {
      const Point low = start > 0.0 ? at_position(start) : zero;
      const Point high = at_position(start + 0.99 * kWidestBracket);
      explore(low, high);
      explore(zero, low);
      explore(high, top);
    } else {
      explore(zero, top);
    }
    if (negative_shapes) {
      // Below 1 + ratio = 1 / n^2, no stationary point beats the uniform law.
      explore(at_position(std::max(-2.0 * std::log(count), -30.0)), zero);
    }
    if (best_.cost == kInf) {
      return {kNotANumber, kNotANumber, kNotANumber, kNotANumber};
    }
    return {std::exp(best_.log_scale) * unit_, best_.shape,
            best_.ratio == limit ? ratio_limit : best_.ratio / unit_,
            -count * (best_.cost + 1.0 + std::log(unit_))};
  }

  bool has_spread() const { return unit_ > 0.0 && std::isfinite(unit_); }

 private:
  template <std::size_t Size, typename Kernel>
  std::array<double, Size> means_of(const Kernel& kernel) const {
    std::array<double, Size> sums{};
    if (values_.size <= kBlock) {
      sums = kernel(values_);
    } else {
      parallel_sum(
          execution_, values_.size, kBlock, {sums.data(), Size},
          [&](const Range block, const Span slot) {
            const auto part = kernel({values_.data + block.begin, block.end - block.begin});
            std::copy(part.begin(), part.end(), slot.begin());
          });
    }
    for (double& sum : sums) {
      sum /= static_cast<double>(values_.size);
    }
    return sums;
  }

  // A stationary point has ratio <= mean(1 / y) (1 + shape), and shape <= log(1 + ratio mean(y)).
  // Excesses of 0 void that bound, and then the search reaches a hundred times further.
  double last_root() const {
    double ratio = std::min(1e300, 700.0 * means_[6]);
    for (int i = 0; i < 2; ++i) {
      ratio = std::min(1e300, means_[6] * (1.0 + std::log1p(ratio * means_[0])));
    }
    return means_[7] < 1.0 ? 100.0 * ratio : ratio;
  }

  Point at(const double position, const double ratio) {
    double scale = 0.0;
    double scale_slope = 0.0;
    if (std::abs(ratio) < kSeriesBelow) {
      for (std::size_t j = 6; j >= 1; --j) {
        scale_slope = -scale - ratio * scale_slope;
        scale = means_.at(j - 1) / static_cast<double>(j) - ratio * scale;
      }
    } else {
      const std::array<double, 2> means = means_of<2>([&](const ConstSpan part) {
        return ESTRISK_KERNEL(execution_.simd, log_sums)(part, origin_, unit_, ratio);
      });
      scale = means[0] / ratio;
      scale_slope = (means[1] - scale) / ratio;
    }
    const double shape = ratio * scale;
    const Point point{position,
                      ratio,
                      shape,
                      std::log(scale),
                      scale_slope / scale,
                      std::log(scale) + shape,
                      scale_slope / scale + scale + ratio * scale_slope};
    if (any_point_bounds_ && shape >= -1.0) {
      ceiling_ = std::min(ceiling_, point.cost);
    }
    return point;
  }

  Point at_ratio(const double ratio) { return at(std::log1p(ratio), ratio); }
  Point at_position(const double position) { return at(position, std::expm1(position)); }

  Point middle_of(const Point& a, const Point& b) {
    return at(0.5 * (a.position + b.position),
              std::sqrt(1.0 + a.ratio) * std::sqrt(1.0 + b.ratio) - 1.0);
  }

  void offer(const Point& point) {
    if (point.cost < best_.cost) {
      best_ = point;
      ceiling_ = std::min(ceiling_, point.cost);
    }
  }

  // Sweeps from left to right. The stack holds the right ends of the intervals still to come.
  void explore(Point a, const Point& last) {
    std::array<Point, 16> ends;  // positions span under 2^10, and halving ends at 2^-3
    std::size_t depth = 0;
    ends.at(depth++) = last;
    while (depth > 0) {
      const Point& b = ends.at(depth - 1);
      const bool open = b.shape > -1.0 && least_cost_between(a, b) <= ceiling_ + 1e-9;
      const bool brackets = a.cost_slope < 0.0 && b.cost_slope >= 0.0;
      if (open && b.position - a.position > (brackets ? kWidestBracket : kNarrowest)) {
        ends.at(depth++) = middle_of(a, b);
        continue;
      }
      if (open && brackets) {
        offer(stationary_point(a, b));
      }
      a = b;
      --depth;
    }
  }

  // Steps to the minimum of the cubic that matches the two latest points, or halves the bracket
  // if that lies outside it. Close up, rounding spoils the cubic, and the secant serves.
  Point stationary_point(Point a, Point b) {
    Point before = a;
    Point latest = b;
    for (int i = 0; i < 100 && latest.cost_slope != 0.0; ++i) {
      const double width = latest.position - before.position;
      const double from = before.cost_slope * (1.0 + before.ratio);
      const double to = latest.cost_slope * (1.0 + latest.ratio);
      double step = -to * width / (to - from);
      if (std::abs(width) > 1e-3) {
        const double bend = from + to - 3.0 * (latest.cost - before.cost) / width;
        const double root = std::copysign(std::sqrt(bend * bend - from * to), width);
        step = -width * (to + root - bend) / (to - from + 2.0 * root);
      }
      if (std::abs(step) < 1e-7 && std::abs(step * width) < 1e-11) {
        return moved(latest, step);
      }
      if (b.position - a.position < 1e-12) {
        break;
      }
      const double next = latest.position + step;
      const bool inside = next >= a.position && next <= b.position;
      before = latest;
      latest = at_position(inside ? next : 0.5 * (a.position + b.position));
      (latest.cost_slope < 0.0 ? a : b) = latest;
    }
    return latest;
  }

  const Execution& execution_;
  ConstSpan values_;
  double origin_;
  double unit_;
  std::array<double, 8> means_;
  bool any_point_bounds_ = false;
  double ceiling_ = kInf;
  Point best_{0.0, 0.0, 0.0, 0.0, 0.0, kInf, 0.0};
};

}  // namespace

GpFit fit_generalised_pareto(const Execution& execution, const ConstSpan values,
                             const double origin, const bool negative_shapes,
                             const double ratio_limit) {
  Search search(execution, values, origin);
  return search.has_spread() ? search.run(negative_shapes, ratio_limit)
                             : GpFit{kNotANumber, kNotANumber, kNotANumber, kNotANumber};
}

}  // namespace estrisk
