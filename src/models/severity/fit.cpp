// Defines what fit.h declares.

#include "models/severity/fit.h"

#include <algorithm>
#include <cmath>

#include "models/extremes/likelihood.h"
#include "models/extremes/gp_profile.h"
#include "numerics/quadrature.h"
#include "numerics/root.h"
#include "numerics/special.h"

namespace estrisk {
namespace {

constexpr LawParameters kNoFit{kNotANumber, kNotANumber, kNotANumber};

class Sample {
 public:
  Sample(const Execution& execution, const SeverityData& data)
      : execution_(execution), data_(data) {}

  // The mean of f over the losses less the shift.
  template <typename Function>
  double mean(const Function& f) const {
    double sum = 0.0;
    parallel_sum(execution_, data_.values.size, 4096, {&sum, 1},
                 [&](const Range block, const Span slot) {
                   double part = 0.0;
                   for (std::size_t i = block.begin; i < block.end; ++i) {
                     part += f(data_.values[i] - data_.shift);
                   }
                   slot[0] = part;
                 });
    return sum / static_cast<double>(data_.values.size);
  }

  // Where a law of positive losses starts.
  double start() const { return std::max(data_.above, 0.0); }
  double largest() const {
    return *std::max_element(data_.values.begin(), data_.values.end()) - data_.shift;
  }
  double mean_log_over(const double base) const {
    return mean([=](const double x) { return std::log(x / base); });
  }

 private:
  const Execution& execution_;
  const SeverityData& data_;
};

// Fits transform(x). The excess over the threshold has a coefficient of variation that fixes the
// threshold's standard score. From 1 up, the likelihood rises towards the exponential law.
template <typename Transform>
LawParameters fit_normal(const Sample& sample, const double above, const Transform& transform) {
  const double mean = sample.mean(transform);
  const double variance = sample.mean([&](const double x) {
    const double deviation = transform(x) - mean;
    return deviation * deviation;
  });
  const double variation = variance / ((mean - above) * (mean - above));
  if (!(variance > 0.0)) {
    return kNoFit;
  }
  if (variation < 1e-3) {
    return {mean, std::sqrt(variance), 0.0};  // the threshold cuts off less than 1e-200
  }
  if (variation >= 1.0 - 1e-14) {
    return {-kInf, kInf, 1.0 / (mean - above)};
  }
  const auto excess = [=](const double x) {
    return normal_tail(std::sinh(x)).variation - variation;
  };
  const NormalTail tail = normal_tail(std::sinh(rising_root(excess, 0.0, 1.0)));
  const double sd = (mean - above) / tail.excess;
  return {mean - sd * tail.hazard, sd, 0.0};
}

// With z = log(x / start), the profile log-likelihood k mean(z) - log mean(A) is concave in the
// shape k, where A is the integral of exp(k s) from 0 to z. Without truncation A starts at -Inf.
LawParameters fit_weibull(const Sample& sample) {
  const double largest = sample.largest();
  const double mean = sample.mean_log_over(largest);
  const double lowest = std::log(sample.start() / largest);
  const double spread = std::sqrt(
      sample.mean([=](const double x) { return std::pow(std::log(x / largest) - mean, 2); }));
  if (!(spread > 0.0)) {
    return kNoFit;
  }
  if (spread >= (1.0 - 1e-7) * (mean - lowest)) {
    return {0.0, -kInf, 1.0 / (mean - lowest)};
  }
  // Both are scaled by exp(-k log(largest / start)), and the second is taken about mean(z).
  const auto mass = [&](const double k) {
    return sample.mean([=](const double x) {
      const double z = std::log(x / largest);
      return -std::exp(k * z) * std::expm1(-k * (z - lowest));
    });
  };
  const auto moment = [&](const double log_k) {
    const double k = std::exp(log_k);
    return sample.mean([=](const double x) {
      const double z = std::log(x / largest);
      const double y = k * (z - lowest);
      const double inner = y == kInf ? 1.0 : -std::expm1(-y) - y * std::exp(-y);
      return std::exp(k * z) * (-std::expm1(-y) * (z - mean) - inner / k) / k;
    });
  };
  const double shape = std::exp(rising_root(moment, -std::log(spread), 0.5));
  return {shape, std::log(largest) + std::log(mass(shape)) / shape, 0.0};
}

// E(log(X / centre) | X > start) for a gamma law of unit scale, by quadrature around its mode.
double truncated_gamma_mean_log(const double shape, const double start, const double centre) {
  const double mode = std::max(shape, start);
  const auto log_weight = [=](const double z) { return shape * z - mode * std::expm1(z); };
  const double width = 1.0 / (1.0 + std::sqrt(mode) + mode - shape);
  const auto reach = [&](const double side, const double most) {
    double z = width;
    while (z < most && log_weight(side * z) > -40.0) {
      z *= 1.5;
    }
    return side * std::min(z, most);
  };
  double mass = 0.0;
  double moment = 0.0;
  for (const double end : {reach(-1.0, std::log(mode / start)), reach(1.0, kInf)}) {
    const auto weight = [&](const double z) { return std::exp(log_weight(z)); };
    mass += std::abs(integrate(weight, 0.0, end));
    moment +=
        std::copysign(integrate([&](const double z) { return z * weight(z); }, 0.0, end), end);
  }
  return moment / mass + std::log(mode / centre);
}

// An exponential family: the fit matches the means of x and of log(x).
LawParameters fit_gamma(const Sample& sample) {
  const double mean = sample.mean([](const double x) { return x; });
  const double gap =
      sample.mean([=](const double x) { return (x / mean - 1.0) - std::log(x / mean); });
  if (!(gap > 0.0 && gap < kInf)) {
    return kNoFit;
  }
  const double whole =
      std::exp(rising_root([=](const double x) { return gap - log_minus_digamma(std::exp(x)); },
                           std::log(0.5 / gap), 0.5));
  const double start = sample.start() / mean;
  if (gamma_log_survival(whole, whole * start) > -1e-18) {
    return {whole, whole / mean, 0.0};
  }
  // In units of the mean.
  const auto rate_for = [=](const double shape) {
    const auto shortfall = [=](const double x) {
      const double rate = std::exp(x);
      return 1.0 - (shape + std::exp(-log_scaled_gamma(shape, rate * start))) / rate;
    };
    return std::exp(rising_root(shortfall, std::log(shape + 0.5), 0.5));
  };
  const auto score = [&](const double shape) {
    const double rate = rate_for(shape);
    return truncated_gamma_mean_log(shape, rate * start, rate) + gap;
  };
  // Truncation only ever lowers the shape.
  const double shape = score(0.0) >= 0.0     ? 0.0
                       : score(whole) <= 0.0 ? whole
                                             : bracketed_root(score, 0.0, whole, 100.0);
  return {shape, rate_for(shape) / mean, 0.0};
}

}  // namespace

LawParameters fit_severity(const Execution& execution, const SeverityData& data) {
  const Sample sample(execution, data);
  const double start = sample.start();
  switch (data.family) {
    case Family::exponential:
      return {sample.mean([=](const double x) { return x - start; }), 0.0, 0.0};
    case Family::pareto:
      return {start, 1.0 / sample.mean_log_over(start), kInf};
    case Family::normal:
      return fit_normal(sample, data.above, [](const double x) { return x; });
    case Family::lognormal:
      return fit_normal(sample, std::log(start), [](const double x) { return std::log(x); });
    case Family::weibull:
      return fit_weibull(sample);
    case Family::gamma:
      return fit_gamma(sample);
    case Family::lomax:
    case Family::gpd:
      break;
    case Family::gev:
    case Family::constant:
    case Family::tail:
    case Family::table:
      return kNoFit;
  }
  // The scale at 0 is the scale at `start` less shape start, and cannot be negative.
  const double limit = 1.0 / start;
  const GpFit fit = fit_generalised_pareto(execution, data.values, data.shift + start,
                                           data.family == Family::gpd, limit);
  return {fit.scale * (1.0 - fit.ratio / limit), fit.shape, 0.0};
}

double severity_log_likelihood(const Execution& execution, const SeverityData& data,
                               const LawParameters& parameters) {
  const Sample sample(execution, data);
  const auto count = static_cast<double>(data.values.size);
  if (data.family == Family::lomax || data.family == Family::gpd) {
    const double scale = parameters[0] + parameters[1] * sample.start();
    const ExtremeData excesses{false, data.values, data.shift + sample.start(), scale, {}, {}};
    return scale > 0.0 && scale < kInf
               ? extreme_log_likelihood(execution, excesses, {0.0, parameters[1]}) -
                     count * std::log(scale)
               : -kInf;
  }
  const std::unique_ptr<LossLaw> law = make_law(data.family, parameters, data.above);
  const double value =
      law ? count * sample.mean([&](const double x) { return law->log_density(x); }) : -kInf;
  return std::isfinite(value) ? value : -kInf;
}

}  // namespace estrisk
