// The formulas of each family. Only law.cpp sees these classes.
#pragma once

#include <algorithm>
#include <cmath>

#include "models/law/quantiles.h"
#include "models/law/law.h"
#include "numerics/special.h"

namespace estrisk::families {

class PointMass final : public LossLaw {
 public:
  explicit PointMass(const double at) : at_(at) {}
  double log_density(const double x) const override { return x == at_ ? kInf : -kInf; }
  double log_survival(const double x) const override { return x < at_ ? 0.0 : -kInf; }
  double quantile(const double /*log_survival*/) const override { return at_; }
  double tail_mean(const double /*x*/) const override { return at_; }

 private:
  double at_;
};

// A generalised Pareto law that starts at `floor` with this scale, in units of its probability of
// exceeding `origin`. The scale at the floor may be 0, and the floor of an exponential law -Inf.
class GeneralisedPareto final : public LossLaw {
 public:
  GeneralisedPareto(const double floor, const double scale, const double shape, const double origin)
      : floor_(floor),
        floor_scale_(scale),
        shape_(shape),
        origin_(origin),
        scale_(scale_at(origin)) {}

  double log_density(const double x) const override {
    if (x < floor_ || scale_at(x) < 0.0) {
      return -kInf;
    }
    return -std::log(scale_) - (shape_ == -1.0 ? 0.0 : (1.0 + shape_) * hazard_to(x));
  }
  double log_survival(const double x) const override { return -hazard_to(std::max(x, floor_)); }
  double quantile(const double log_survival) const override {
    return origin_ + scale_ * scaled_expm1(shape_, -log_survival);
  }
  double tail_mean(const double x) const override {
    return shape_ >= 1.0 ? kInf : x + scale_at(x) / (1.0 - shape_);
  }
  double limited_mean(const double limit) const override {
    return limit > origin_ ? origin_ + scale_ * scaled_expm1(shape_ - 1.0, hazard_to(limit))
                           : limit;
  }
  void transform(const Simd simd, const Span variates) const override {
    generalised_pareto_quantiles(simd, origin_, scale_, shape_, variates);
  }
  // lower P(lower < X <= upper) + the integral of S - S(upper).
  double partial_mean(double lower, double upper) const override {
    lower = std::max(lower, floor_);
    upper = std::max(upper, floor_);
    const double span = hazard_to(upper) - hazard_to(lower);
    const double from = std::exp(-hazard_to(lower));
    const double to = std::exp(-hazard_to(upper));
    const double area = from < kInf ? from * scale_at(lower) * scaled_expm1(shape_ - 1.0, span)
                                    : to * scale_at(upper) * scaled_expm1(1.0 - shape_, span);
    return area - upper * to + (lower == 0.0 ? 0.0 : lower * from);
  }

 private:
  double scale_at(const double x) const {
    return shape_ == 0.0 ? floor_scale_ : floor_scale_ + shape_ * (x - floor_);
  }
  double hazard_to(const double x) const {
    const double ratio = scale_at(x) / scale_;
    return ratio < 0.5 ? std::log(std::max(ratio, 0.0)) / shape_
                       : scaled_log1p(shape_, (x - origin_) / scale_);
  }

  double floor_;
  double floor_scale_;
  double shape_;
  double origin_;
  double scale_;
};

// A generalised Pareto tail beyond 0 with some probability. Nothing is known below 0.
class Tail final : public LossLaw {
 public:
  Tail(const double scale, const double shape, const double probability)
      : excess_(0.0, scale, shape, 0.0), log_mass_(std::log(probability)) {}

  double log_density(const double x) const override { return known(x) + excess_.log_density(x); }
  double log_survival(const double x) const override { return known(x) + excess_.log_survival(x); }
  double quantile(const double log_survival) const override {
    // A level typed as 1 - probability may round to just below it.
    const double ratio = log_survival - log_mass_;
    return ratio > 1e-9 ? kNotANumber : excess_.quantile(std::min(ratio, 0.0));
  }
  double tail_mean(const double x) const override {
    return std::isnan(x) ? x : excess_.tail_mean(x);
  }
  double limited_mean(const double limit) const override {
    return log_mass_ == 0.0 ? excess_.limited_mean(limit) : kNotANumber;
  }

 private:
  double known(const double x) const {
    return x < 0.0 && log_mass_ < 0.0 ? kNotANumber : log_mass_;
  }

  GeneralisedPareto excess_;
  double log_mass_;
};

// A Pareto law on (scale, upper) with a finite upper end.
class BoundedPareto final : public LossLaw {
 public:
  BoundedPareto(const double scale, const double alpha, const double upper, const double above)
      : scale_(scale), alpha_(alpha), upper_(upper), start_(std::max(scale, above)) {}

  double log_density(const double x) const override {
    return x < scale_ || x > upper_
               ? -kInf
               : std::log(alpha_ / x) - alpha_ * std::log(x / start_) - log_mass_from(start_);
  }
  double log_survival(const double x) const override {
    const double inside = std::clamp(x, scale_, upper_);
    return log_mass_from(inside) - log_mass_from(start_) - alpha_ * std::log(inside / start_);
  }
  double quantile(const double log_survival) const override {
    const double beyond = std::pow(start_ / upper_, alpha_);
    const double power = std::exp(log_survival) - beyond * std::expm1(log_survival);
    return std::min(upper_, start_ * std::pow(power, -1.0 / alpha_));
  }
  double tail_mean(const double x) const override {
    const double span = std::log(upper_ / x);
    return span > 0.0 ? x * scaled_expm1(1.0 - alpha_, span) / scaled_expm1(-alpha_, span) : x;
  }

 private:
  double log_mass_from(const double x) const { return log1m_exp(alpha_ * std::log(x / upper_)); }

  double scale_;
  double alpha_;
  double upper_;
  double start_;
};

class Gamma final : public LossLaw {
 public:
  Gamma(const double shape, const double rate, const double above)
      : shape_(shape),
        rate_(rate),
        start_(std::max(above, 0.0)),
        log_mass_(gamma_log_survival(shape, rate * start_)) {}

  double log_density(const double x) const override {
    return x < 0.0 ? -kInf : gamma_log_density(shape_, rate_ * x) + std::log(rate_) - log_mass_;
  }
  double log_survival(const double x) const override {
    return gamma_log_survival(shape_, rate_ * std::max(x, 0.0)) - log_mass_;
  }
  double quantile(const double log_survival) const override {
    return log_survival == 0.0
               ? start_
               : std::max(gamma_upper_quantile(shape_, log_survival + log_mass_) / rate_, start_);
  }
  double tail_mean(const double x) const override {
    if (x == kInf) {
      return x;
    }
    return (shape_ + (x > 0.0 ? std::exp(-log_scaled_gamma(shape_, rate_ * x)) : 0.0)) / rate_;
  }

 private:
  double shape_;
  double rate_;
  double start_;
  double log_mass_;
};

// Far in the tail, everything is measured from `above`, since the mean may be enormous.
class Normal final : public LossLaw {
 public:
  Normal(const double mean, const double sd, const double above)
      : mean_(mean), sd_(sd), above_(above), start_(score(above)), far_(start_ > 4.0) {
    log_mass_ = far_ ? normal_tail(start_).log_mills : normal_log_survival(start_) + kLogRootTwoPi;
    log_mass_ += std::log(sd);
  }

  double score(const double x) const { return (x - mean_) / sd_; }

  double log_density(const double x) const override {
    const double d = (x - above_) / sd_;
    return -(far_ ? d * (start_ + 0.5 * d) : 0.5 * score(x) * score(x)) - log_mass_;
  }
  double log_survival(const double x) const override {
    return far_ ? normal_log_ratio(start_, (x - above_) / sd_)
                : normal_log_survival(score(x)) - normal_log_survival(start_);
  }
  double quantile(const double log_survival) const override {
    if (log_survival == 0.0) {
      return above_;
    }
    return far_ ? above_ + sd_ * normal_distance(start_, log_survival)
                : mean_ + sd_ * normal_upper_quantile(log_survival + normal_log_survival(start_));
  }
  double tail_mean(const double x) const override {
    if (std::isinf(x)) {
      return std::max(x, mean_);
    }
    const NormalTail tail = normal_tail(score(x));
    return x > mean_ ? x + sd_ * tail.excess : mean_ + sd_ * tail.hazard;
  }

 private:
  double mean_;
  double sd_;
  double above_;
  double start_;
  bool far_;
  double log_mass_ = 0.0;
};

class Lognormal final : public LossLaw {
 public:
  Lognormal(const double meanlog, const double sdlog, const double above)
      : meanlog_(meanlog),
        sdlog_(sdlog),
        start_(std::max(above, 0.0)),
        log_(meanlog, sdlog, std::log(start_)) {}

  double log_density(const double x) const override {
    return x <= 0.0 ? -kInf : log_.log_density(std::log(x)) - std::log(x);
  }
  double log_survival(const double x) const override {
    return log_.log_survival(std::log(std::max(x, 0.0)));
  }
  double quantile(const double log_survival) const override {
    return log_survival == 0.0 ? start_ : std::exp(log_.quantile(log_survival));
  }
  double tail_mean(const double x) const override {
    const double w = log_.score(std::log(x));
    if (w > 0.0) {
      return x == kInf ? x
                       : x * std::exp(normal_tail(w - sdlog_).log_mills - normal_tail(w).log_mills);
    }
    return std::exp(meanlog_ + 0.5 * sdlog_ * sdlog_ + normal_log_survival(w - sdlog_) -
                    normal_log_survival(w));
  }
  // In logarithms: near the Pareto edge, the count from 0 overflows and their mean underflows.
  double partial_mean(const double lower, const double upper) const override {
    if (lower > 0.0) {
      return LossLaw::partial_mean(lower, upper);
    }
    const double score = log_.score(std::log(upper));
    const double ratio = normal_tail(sdlog_ - score).log_mills - normal_tail(score).log_mills;
    return score > 0.0 ? upper * std::exp(log_survival(upper) + ratio)
                       : LossLaw::partial_mean(lower, upper);
  }
  void transform(const Simd simd, const Span variates) const override {
    const double score = log_.score(std::log(start_));
    if (score > 4.0) {
      LossLaw::transform(simd, variates);
    } else {
      lognormal_quantiles(simd, meanlog_, sdlog_, start_, -normal_log_survival(score), variates);
    }
  }

 private:
  double meanlog_;
  double sdlog_;
  double start_;
  Normal log_;
};

// The scale is a logarithm because it underflows long before the shape reaches 0.
class Weibull final : public LossLaw {
 public:
  Weibull(const double shape, const double log_scale, const double above)
      : shape_(shape),
        log_scale_(log_scale),
        start_(std::max(above, 0.0)),
        start_hazard_(hazard(start_)) {}

  double log_density(const double x) const override {
    if (x < 0.0 || x == kInf) {
      return -kInf;
    }
    const double power = shape_ == 1.0 ? 0.0 : (shape_ - 1.0) * std::log(x);
    return std::log(shape_) + power - shape_ * log_scale_ + log_survival(x);
  }
  double log_survival(const double x) const override {
    const double at = std::max(x, 0.0);
    return start_hazard_ > 1.0 ? -start_hazard_ * std::expm1(shape_ * std::log(at / start_))
                               : start_hazard_ - hazard(at);
  }
  double quantile(const double log_survival) const override {
    if (start_hazard_ > 1.0 || log_survival == 0.0) {
      return start_ * std::exp(std::log1p(-log_survival / std::max(start_hazard_, 1.0)) / shape_);
    }
    return std::exp(log_scale_ + std::log(start_hazard_ - log_survival) / shape_);
  }
  double tail_mean(const double x) const override {
    const double y = hazard(x);
    if (y == kInf) {
      return x;
    }
    return y > 0.0 ? x + std::exp(std::log(x / shape_) + log_scaled_gamma(1.0 / shape_, y))
                   : std::exp(log_scale_ + log_gamma(1.0 + 1.0 / shape_));
  }
  // In logarithms, as for the lognormal.
  double partial_mean(const double lower, const double upper) const override {
    const double order = 1.0 + 1.0 / shape_;
    const double log_share = log1m_exp(gamma_log_survival(order, hazard(upper)));
    return lower > 0.0 || log_share < -690.0
               ? LossLaw::partial_mean(lower, upper)
               : std::exp(start_hazard_ + log_scale_ + log_gamma(order) + log_share);
  }

 private:
  double hazard(const double x) const { return std::exp(shape_ * (std::log(x) - log_scale_)); }

  double shape_;
  double log_scale_;
  double start_;
  double start_hazard_;
};

// With y = -log F(x).
class Gev final : public LossLaw {
 public:
  Gev(const double location, const double scale, const double shape, const double above)
      : location_(location),
        scale_(scale),
        shape_(shape),
        above_(above),
        log_mass_(whole_log_survival(above)) {}

  double log_density(const double x) const override {
    const double log_y = log_intensity(x);
    if (shape_ * (x - location_) < -scale_ || log_y == kInf) {
      return -kInf;
    }
    const double power = shape_ == -1.0 ? 0.0 : (1.0 + shape_) * log_y;
    return power - std::exp(log_y) - std::log(scale_) - log_mass_;
  }
  double log_survival(const double x) const override { return whole_log_survival(x) - log_mass_; }
  double quantile(const double log_survival) const override {
    const double whole = log_survival + log_mass_;
    const double log_y = whole < -40.0 ? whole : std::log(-log1m_exp(whole));
    return std::max(location_ + scale_ * scaled_expm1(shape_, -log_y), above_);
  }
  double tail_mean(const double x) const override {
    const double y = std::exp(log_intensity(x));
    if (shape_ >= 1.0) {
      return kInf;
    }
    if (y == 0.0) {
      return x;
    }
    if (y > 40.0) {
      constexpr double kEuler = 0.57721566490153286;
      return location_ + scale_ * (shape_ == 0.0 ? kEuler : gamma_1p_minus_1(-shape_) / shape_);
    }
    return x + scale_ * stop_loss(y) / -std::expm1(-y);
  }

 private:
  double log_intensity(const double x) const {
    return -scaled_log1p(shape_, (x - location_) / scale_);
  }
  double whole_log_survival(const double x) const {
    const double log_y = log_intensity(x);
    return log_y < -40.0 ? log_y : log1m_exp(-std::exp(log_y));
  }

  // The integral of (1 - e^-s) s^(-shape - 1) up to y: a series up to 2, then incomplete gammas.
  // Unlike the textbook form, it has no pole at shape 0.
  double stop_loss(const double y) const {
    const double near = std::min(y, 2.0);
    double sum = 0.0;
    double term = -1.0;
    for (int j = 1; j < 30; ++j) {
      term *= -near / j;
      sum += term / (j - shape_);
    }
    if (y > near) {
      const auto upper_gamma = [&](const double s) {
        return std::exp(log_scaled_gamma(-shape_, s) - s - shape_ * std::log(s / near));
      };
      sum += scaled_expm1(-shape_, std::log(y / near)) - upper_gamma(near) + upper_gamma(y);
    }
    return sum * std::pow(near, -shape_);
  }

  double location_;
  double scale_;
  double shape_;
  double above_;
  double log_mass_;
};

}  // namespace estrisk::families
