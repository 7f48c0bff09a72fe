// A company's total as its scores move by direction T. The direction is 0 except for normal,
// lognormal and mixture risks. Only normal ones may fall along it, and their sum may not, so the
// total crosses a threshold once.

#ifndef ESTRISK_COMPANY_RAY_LANES
#if ESTRISK_LANES == ESTRISK_WIDEST
#define ESTRISK_COMPANY_RAY_LANES
#endif

#include "models/company/company_lanes.h"

ESTRISK_INLINE Lane normal_density(const Lane x) {
  return exp(-0.5 * x * x) * (1.0 / std::sqrt(2.0 * kPi));
}

// A step along T, with the total's slope in T at its end and the rate at which that grows.
struct RayStep {
  Lane to;
  Lane slope;
  Lane rate;
};

// The total is fixed + slope T + the sum of exp(intercept + rate T).
class Ray {
 public:
  Ray(const Company& company, const ConstSpan direction)
      : company_(company),
        direction_(direction),
        size_(company.risks.size()),
        intercept_(size_),
        rate_(size_),
        term_(size_) {
    for (std::size_t i = 0; i < size_; ++i) {
      const Marginal& risk = company.risks[i];
      if (is_curved(i)) {
        curved_.push_back(i);
      } else {
        slope_ += risk.scale * direction[i];
      }
    }
  }

  bool moves() const { return slope_ > 0.0 || !curved_.empty(); }

  ESTRISK_INLINE void aim(const LaneBuffer& state) {
    Lane fixed{};
    for (std::size_t i = 0; i < size_; ++i) {
      const Marginal& risk = company_.risks[i];
      if (is_curved(i)) {
        const LanePair moments = log_moments(risk, state);
        intercept_.set(i, moments.first + moments.second * state[i]);
        rate_.set(i, moments.second * direction_[i]);
        fixed += risk.origin;
      } else {
        intercept_.set(i, risk.kind == MarginalKind::normal ? risk.origin + risk.scale * state[i]
                                                            : value_of(i, state));
        fixed += intercept_[i];
      }
    }
    fixed_.set(0, fixed);
  }

  // Whether one step reaches the threshold from anywhere.
  bool is_simple() const { return curved_.empty() || (curved_.size() == 1 && slope_ == 0.0); }

  // To where the exponential curve with the total's two derivatives crosses the threshold.
  ESTRISK_INLINE RayStep step(const double threshold, const Lane at) {
    if (curved_.size() == 1 && slope_ == 0.0) {
      const Lane room = max(threshold - fixed_[0], splat(1e-300));
      const Lane rate = rate_[curved_[0]];
      return {(log_unchecked(room) - intercept_[curved_[0]]) / rate, rate * room, rate};
    }
    const Tangent here = tangent(threshold, at);
    return {at + here.move(), here.slope + here.rate * here.gap, here.rate};
  }

  // Where the total crosses the threshold, and its slope there. Such steps fall back on bisection.
  LanePair cross(const double threshold, const Lane start) {
    Lane at = start;
    Lane lower = splat(kLowest - 1.0);
    Lane upper = splat(kHighest + 1.0);
    Lane root = at;
    Lane open = splat(1.0);
    Lane slope{};
    for (int step = 0; step < 100 && any(open > 0.0); ++step) {
      const Tangent here = tangent(threshold, at);
      slope = here.slope;
      lower = here.gap > 0.0 ? at : lower;
      upper = here.gap > 0.0 ? upper : at;
      Lane next = min(max(at + here.move(), splat(kLowest)), splat(kHighest));
      const Lane middle = 0.5 * (lower + upper);
      const Lane checked = min(next - lower, upper - next) > 0.0 ? next : middle;
      next = abs(next - at) < 1e-4 ? next : checked;
      root = open > 0.0 ? next : root;
      open = abs(next - at) < 1e-4 ? Lane{} : open;
      at = open > 0.0 ? next : at;
    }
    return {root, slope};
  }

  // The mean of the total's excess over a threshold, from the normal tail and density at its root.
  Lane excess(const double threshold, const Lane root, const Lane chance, const Lane height) const {
    Lane sum = (fixed_[0] - threshold) * chance + slope_ * height;
    for (const std::size_t i : curved_) {
      sum += exp(intercept_[i] + 0.5 * rate_[i] * rate_[i]) * normal_cdf(rate_[i] - root);
    }
    return sum;
  }

  // The sums of sum_conditional_tail().
  void add_to(LaneBuffer& sums, const Lane weight, const double threshold, const double start) {
    const auto [root, slope] = cross(threshold, splat(start));
    const Lane beyond = weight * normal_cdf(-root);
    const Lane height = weight * normal_density(root);
    const Lane density = min(root - kLowest, kHighest - root) > 0.0 ? height / slope : Lane{};
    const auto add = [&sums](const std::size_t place, const Lane& x) {
      sums.set(place, sums[place] + x);
    };
    add(0, beyond);
    add(1, density);
    add(2, density * density);
    for (std::size_t i = 0; i < size_; ++i) {
      const Marginal& risk = company_.risks[i];
      if (is_curved(i)) {
        const Lane rate = rate_[i];
        add(3 + i, risk.origin * beyond +
                       weight * exp(intercept_[i] + 0.5 * rate * rate) * normal_cdf(rate - root));
        add(3 + size_ + i, density > 0.0 ? density * (risk.origin + term_[i]) : Lane{});
      } else {
        const double rise = risk.scale * direction_[i];
        add(3 + i, intercept_[i] * beyond + rise * height);
        add(3 + size_ + i, density * (intercept_[i] + rise * root));
      }
    }
  }

 private:
  // Beyond these the tail probability is 1 or 0 to the last digit.
  static constexpr double kLowest = -9.0;
  static constexpr double kHighest = 38.0;

  struct Tangent {
    Lane gap;  // to the threshold
    Lane slope;
    Lane rate;

    ESTRISK_INLINE Lane move() const { return log1p(max(rate * gap / slope, splat(-1.0))) / rate; }
  };

  ESTRISK_INLINE Tangent tangent(const double threshold, const Lane at) {
    Lane gap = threshold - fixed_[0] - slope_ * at;
    Lane slope = splat(slope_);
    Lane bend{};
    for (const std::size_t i : curved_) {
      const Lane term = exp(intercept_[i] + rate_[i] * at);
      term_.set(i, term);
      gap -= term;
      slope += rate_[i] * term;
      bend += rate_[i] * rate_[i] * term;
    }
    return {gap, slope, max(bend / slope, splat(1e-30))};
  }

  // Apart, which keeps aim() short.
  __attribute__((noinline)) Lane value_of(const std::size_t i, const LaneBuffer& state) const {
    return risk_value(company_.risks[i], state[i], state);
  }

  bool is_curved(const std::size_t i) const { return bends(company_.risks[i], direction_[i]); }

  const Company& company_;
  ConstSpan direction_;
  std::size_t size_;
  std::vector<std::size_t> curved_;
  double slope_ = 0.0;
  LaneBuffer fixed_{1};
  LaneBuffer intercept_;
  LaneBuffer rate_;
  LaneBuffer term_;
};

#endif
