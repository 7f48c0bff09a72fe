// Defines what posterior_points.h declares.

#include "models/severity/posterior_points.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/special.h"

namespace estrisk {
namespace {

// The peak of a log density, by Newton's method on differences over half a standard deviation,
// and Laplace's value of its integral.
PosteriorMargin::Slice peak_of(const std::function<double(double)>& f, double at, double sd) {
  double value = f(at);
  for (int iteration = 0; iteration < 60; ++iteration) {
    const double reach = 0.5 * sd;
    const double below = f(at - reach);
    const double above = f(at + reach);
    const double bend = (2.0 * value - below - above) / (reach * reach);
    if (!std::isfinite(bend)) {
      sd /= 4.0;
      continue;
    }
    sd = 1.0 / std::sqrt(std::max(bend, 0.25));
    double step = std::clamp((above - below) / (2.0 * reach) * sd * sd, -2.0, 2.0);
    double next = f(at + step);
    while (!(next >= value) && std::abs(step) > 0.02 * sd) {
      step /= 2.0;
      next = f(at + step);
    }
    if (next >= value) {
      at += step;
      value = next;
    }
    if (std::abs(step) < 0.1 * sd && reach < sd) {
      break;
    }
  }
  return {value + std::log(sd), at, sd};
}

bool has_shape(const Family family) {
  return family != Family::exponential && family != Family::pareto;
}

}  // namespace

PosteriorMargin::PosteriorMargin(const Slicer& slice, const double start) {
  constexpr double kFall = 14.0;
  constexpr int kMostKnots = 40;
  double near = 0.0;
  const Slice top = peak_of(
      [&](const double at) {
        const Slice own = slice(at, near);
        near = std::isfinite(own.log_density) ? own.mode : near;
        return own.log_density;
      },
      start, 0.2);
  const Point middle{top.mode, slice(top.mode, near)};
  knots_.push_back(middle);
  for (const double side : {-1.0, 1.0}) {
    std::reverse(knots_.begin(), knots_.end());
    double step = 0.4 * side * top.sd;
    for (int i = 0; i < kMostKnots; ++i) {
      const Point last = knots_.back();
      const Point next{last.at + step, slice(last.at + step, last.slice.mode)};
      const double fall = last.slice.log_density - next.slice.log_density;
      if (!(std::abs(fall) < 4.0)) {
        step /= 2.0;
        continue;
      }
      knots_.push_back(next);
      if (next.slice.log_density < middle.slice.log_density - kFall) {
        break;
      }
      step *= 1.1;
    }
  }
  for (Point& knot : knots_) {
    knot.slice.log_density = 0.5 * (knot.slice.log_density - middle.slice.log_density);
  }
  masses_.push_back(0.0);
  for (std::size_t k = 1; k < knots_.size(); ++k) {
    const double from = knots_[k - 1].slice.log_density;
    const double rise = knots_[k].slice.log_density - from;
    const double mean = std::exp(from) * (rise == 0.0 ? 1.0 : std::expm1(rise) / rise);
    masses_.push_back(masses_.back() + mean * (knots_[k].at - knots_[k - 1].at));
  }
}

PosteriorMargin::Point PosteriorMargin::point(const double uniform) const {
  if (knots_.size() < 2) {
    return {kNotANumber, {kNotANumber, kNotANumber, kNotANumber}};
  }
  const double mass = uniform * masses_.back();
  const auto k = static_cast<std::size_t>(
      std::upper_bound(masses_.begin() + 1, masses_.end() - 1, mass) - masses_.begin());
  const Point& a = knots_[k - 1];
  const Point& b = knots_[k];
  const double share = (mass - masses_[k - 1]) / (masses_[k] - masses_[k - 1]);
  const double rise = b.slice.log_density - a.slice.log_density;
  const double t = rise == 0.0 ? share : std::log1p(share * std::expm1(rise)) / rise;
  const auto between = [t](const double from, const double to) { return from + t * (to - from); };
  return {between(a.at, b.at),
          {a.slice.log_density + t * rise, between(a.slice.mode, b.slice.mode),
           between(a.slice.sd, b.slice.sd)}};
}

SeverityPosterior::SeverityPosterior(const Execution& execution, const SeverityData& data)
    : execution_(on_one_thread(execution)), data_(data) {
  const bool in_logs = data.family == Family::lognormal || data.family == Family::weibull ||
                       data.family == Family::pareto;
  double count = 0.0;
  for (const double value : data.values) {
    const double y = in_logs ? std::log(value) : value;
    const double gap = y - centre_;
    count += 1.0;
    centre_ += gap / count;
    spread_ += gap * (y - centre_);
    largest_ = std::max(largest_, value);
  }
  spread_ = std::sqrt(spread_ / count);
  const double sd = 1.0 / std::sqrt(count);
  marginal_.emplace(
      [&](const double w, const double near) -> PosteriorMargin::Slice {
        if (!has_shape(data.family)) {
          return {with_posterior(0.0, w).log_weight, 0.0, 1.0};
        }
        return peak_of([&](const double u) { return with_posterior(u, w).log_weight; }, near, sd);
      },
      0.0);
}

// The coordinates have no unit and no bounds, and w sets the shape.
SeverityPosterior::Point SeverityPosterior::with_prior(const double u, const double w) const {
  const double v = std::exp(w);
  const double start = std::max(data_.above, 0.0);
  // The prior v^-power. Truncation leaves the likelihood positive at v = 0, so there it gives way
  // to a proper one with the same slope at v = 1, where an untruncated estimate would lie.
  const auto prior = [&](const double power) { return w - power * (start > 0.0 ? v : w); };
  switch (data_.family) {
    case Family::exponential:
      return {{(centre_ - start) * v, 0.0, 0.0}, 0.0};
    case Family::pareto:
      return {{start, v / (centre_ - std::log(start)), kInf}, 0.0};
    case Family::gamma: {
      const double shape = v * std::pow(centre_ / spread_, 2);
      // Without truncation, the rate's mode is shape / mean.
      const double rate = (shape / centre_ + (start > 0.0 ? 1.0 / spread_ : 0.0)) * std::exp(u);
      return {{shape, rate, 0.0}, prior(1.0)};
    }
    case Family::weibull: {
      constexpr double kGumbelSd = 1.2825498301618641;
      const double shape = v * kGumbelSd / spread_;
      return {{shape, centre_ - (u - w) / shape, 0.0}, prior(2.0)};
    }
    case Family::lognormal:
    case Family::normal:
      return {{centre_ + spread_ * u / v, spread_ / std::sqrt(v), 0.0}, prior(2.0)};
    default:
      break;
  }
  // The excesses' scale must keep every loss in the support, and the whole law's scale positive.
  const double shape = data_.family == Family::lomax ? v : v - 1.0;
  const double free = (centre_ - start) * std::exp(u);
  const double scale = free + (shape > 0.0 ? shape * start : -shape * (largest_ - start));
  return {{shape > 0.0 ? free : scale - shape * start, shape, 0.0}, w + std::log(free / scale)};
}

SeverityPosterior::Point SeverityPosterior::with_posterior(const double u, const double w) const {
  Point point = with_prior(u, w);
  point.log_weight += severity_log_likelihood(execution_, data_, point.parameters);
  return point;
}

SeverityPosterior::Point SeverityPosterior::point(const double first_uniform,
                                                  const double second_uniform) const {
  const auto [w, slice] = marginal_->point(first_uniform);
  // Given w, u is logistic and wider than its posterior.
  const double q = has_shape(data_.family) ? second_uniform : 0.5;
  Point point = with_posterior(slice.mode + 0.8 * slice.sd * std::log(q / (1.0 - q)), w);
  point.log_weight -= slice.log_density + std::log(q * (1.0 - q) / slice.sd);
  return point;
}

CountPosterior::CountPosterior(const ConstSpan counts, const ConstSpan exposure,
                               const bool contagious)
    : counts_(counts),
      exposure_(exposure),
      total_(0.5 + std::accumulate(counts.begin(), counts.end(), 0.0)),
      total_exposure_(std::accumulate(exposure.begin(), exposure.end(), 0.0)) {
  if (contagious) {
    marginal_.emplace(
        [&](const double w, double /*near*/) {
          return PosteriorMargin::Slice{with_posterior(w).log_weight, 0.0, 1.0};
        },
        std::log(static_cast<double>(counts.size) / total_));
  }
}

// Each period counts in inverse proportion to its overdispersion. Without any, these are the
// moments of the gamma posterior under Jeffreys's prior.
CountPosterior::Point CountPosterior::given(const double contagion) const {
  double count = 0.0;
  double exposure = 0.0;
  for (std::size_t t = 0; t < counts_.size; ++t) {
    const double share = exposure_[t] / total_exposure_;
    const double weight = 1.0 / (1.0 + contagion * total_ * share);
    count += weight * (counts_[t] + 0.5 * share);
    exposure += weight * exposure_[t];
  }
  return {count / exposure, 1.0 / count, contagion, 0.0};
}

CountPosterior::Point CountPosterior::with_posterior(const double log_contagion) const {
  const double contagion = std::exp(log_contagion);
  const double size = 1.0 / contagion;
  const auto periods = static_cast<double>(counts_.size);
  Point point = given(contagion);
  point.log_weight = log_contagion - std::log((contagion + periods / total_) * (1.0 + contagion)) +
                     0.5 * std::log(point.doubt) - periods * log_gamma(size);
  for (std::size_t t = 0; t < counts_.size; ++t) {
    const double odds = contagion * point.lambda * exposure_[t];
    point.log_weight += log_gamma(counts_[t] + size) - size * std::log1p(odds) -
                        counts_[t] * std::log1p(1.0 / odds);
  }
  return point;
}

CountPosterior::Point CountPosterior::point(const double uniform) const {
  if (!marginal_) {
    return given(0.0);
  }
  const auto [w, slice] = marginal_->point(uniform);
  Point point = with_posterior(w);
  point.log_weight -= slice.log_density;
  return point;
}

}  // namespace estrisk
