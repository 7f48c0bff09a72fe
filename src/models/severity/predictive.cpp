// Given their other parameters, the generalised Pareto, Weibull and GEV laws make some function of
// a loss exponential. Its rate then has a gamma posterior, and is integrated in closed form.

#include "models/severity/predictive.h"

#include <memory>
#include <numeric>

#include "models/law/mixture.h"

namespace estrisk {
namespace {

using namespace predictive;

// P(E > hazard * rate), where E is standard exponential and the rate is gamma with unit scale.
double mixed_survival(const double hazard, const double count) {
  return std::exp(-count * std::log1p(hazard));
}

// The map from r to log(1 + theta r) / u, with u = log(1 + theta). It fixes 0 and 1, and theta is
// shape / scale for data that span that range.
class Bend {
 public:
  explicit Bend(const double u) : u_(u == 0.0 ? 1e-100 : u), theta_(std::expm1(u_)) {}

  double operator()(const double r) const {
    if (r == 0.0 || r == 1.0) {
      return r;
    }
    return u_ > kHuge ? 1.0 + std::log(std::max(r, 0.0)) / u_
                      : std::log1p(std::max(theta_ * r, -1.0)) / u_;
  }
  // The log of the map's slope at 0.
  double log_slope() const { return u_ > kHuge ? u_ - std::log(u_) : std::log(theta_ / u_); }

 private:
  static constexpr double kHuge = 300.0;
  double u_;
  double theta_;
};

double softplus(const double t) { return std::max(t, 0.0) + std::log1p(std::exp(-std::abs(t))); }

// A point between `lower`, which is 0 or -Inf, and `upper`, with the log of its derivative.
RuleNode confine(const double t, const double lower, const double upper) {
  if (upper == kInf) {
    return lower == 0.0 ? RuleNode{softplus(t), -softplus(-t)} : RuleNode{t, 0.0};
  }
  return lower == 0.0 ? RuleNode{upper * std::exp(-softplus(-t)), -softplus(t) - softplus(-t)}
                      : RuleNode{upper - softplus(upper - t), -softplus(t - upper)};
}

double pareto_quantile(const PredictiveJob& job) {
  const double start = std::max(job.truncation, 0.0);
  const double unit = *std::max_element(job.values.begin(), job.values.end()) - start;
  const double floor = (std::max(job.above, 0.0) - start) / unit;
  const double count = static_cast<double>(job.values.size) - 1.0;
  const auto place = [&](const double t) {
    return confine(t, job.family == Family::lomax ? 0.0 : -kInf, std::log1p(unit / start));
  };
  const auto total = [&](const Bend& bend) {
    return sum_of(job.values, [&](const double x) { return bend((x - start) / unit); });
  };
  const auto log_density = [&](const double t) {
    const auto [u, log_derivative] = place(t);
    const Bend bend(u);
    const double sum = total(bend);
    return log_derivative + u * (1.0 - sum) + count * (bend.log_slope() - std::log(sum));
  };
  Mixture mixture(job);
  for (const RuleNode& node : mixture.rule(log_density)) {
    const Bend bend(place(node.at).at);
    if (const double from = bend(floor); from < kInf) {
      mixture.add(node.log_weight, [=, sum = total(bend)](const double r) {
        return from == -kInf ? 0.0 : mixed_survival((bend(r) - from) / sum, count);
      });
    }
  }
  return start + unit * mixture.quantile(floor);
}

// In z = log(x / largest), over the log of the shape.
double weibull_quantile(const PredictiveJob& job) {
  const double largest = *std::max_element(job.values.begin(), job.values.end());
  const auto standard = [=](const double x) { return std::log(std::max(x, 0.0) / largest); };
  std::vector<double> z(job.values.size);
  std::transform(job.values.begin(), job.values.end(), z.begin(), standard);
  const auto count = static_cast<double>(z.size());
  const double mean = std::accumulate(z.begin(), z.end(), 0.0) / count;
  const double start = standard(job.truncation);
  const double floor = standard(job.above);
  const auto total = [&](const double k) {
    const double from = std::expm1(k * start);
    return sum_of(z, [=](const double value) { return std::expm1(k * value) - from; });
  };
  const auto log_density = [&](const double t) {
    const double k = std::exp(t);
    return t - 2.0 * std::log(k + 1.0 / (mean - start)) +
           count * (t + k * mean - std::log(total(k)));
  };
  Mixture mixture(job);
  for (const RuleNode& node : mixture.rule(log_density, -std::log(-mean))) {
    const double k = std::exp(node.at);
    mixture.add(node.log_weight, [=, sum = total(k)](const double at) {
      return mixed_survival(-std::exp(k * at) * std::expm1(k * (floor - at)) / sum, count);
    });
  }
  return largest * std::exp(mixture.quantile(floor));
}

// The bent maxima are Gumbel, with the inverse scale exp(t).
double gev_quantile(const PredictiveJob& job) {
  const auto ends = std::minmax_element(job.values.begin(), job.values.end());
  const double origin = *ends.first;
  const double unit = *ends.second - origin;
  const double floor = (job.above - origin) / unit;
  const auto count = static_cast<double>(job.values.size);
  Mixture mixture(job);
  std::vector<double> z(job.values.size);
  const auto total = [&](const double k) {
    return sum_of(z, [=](const double value) { return std::exp(-k * value); });
  };
  const auto inner_rule = [&](const double u) {
    const Bend bend(u);
    std::transform(job.values.begin(), job.values.end(), z.begin(),
                   [&](const double x) { return bend((x - origin) / unit); });
    const double sum = std::accumulate(z.begin(), z.end(), 0.0);
    const double own = u * (1.0 - sum) + (count - 2.0) * bend.log_slope();
    const auto log_density = [&](const double t) {
      return own + (count - 2.0) * t - std::exp(t) * sum - count * std::log(total(std::exp(t)));
    };
    return mixture.rule(log_density, std::log(2.0 * count / sum));
  };
  // Only a law given `above` needs the rate's own nodes.
  const std::vector<RuleNode> rates =
      mixture.rule([=](const double t) { return count * (t - std::expm1(t)); });
  over_two(mixture, 0.0, inner_rule, [&](const double u, const double t, const double log_weight) {
    const double k = std::exp(t);
    const auto intensity = [k, bend = Bend(u), sum = total(k)](const double r) {
      return std::exp(-k * bend(r)) / sum;
    };
    if (floor == -kInf) {
      mixture.add(log_weight,
                  [=](const double r) { return -std::expm1(-count * std::log1p(intensity(r))); });
      return;
    }
    for (const RuleNode& node : rates) {
      const double rate = count * std::exp(node.at);
      const double mass = std::expm1(-rate * intensity(floor));
      if (mass < 0.0 && mixture.matters(log_weight + node.log_weight)) {
        mixture.add(log_weight + node.log_weight,
                    [=](const double r) { return std::expm1(-rate * intensity(r)) / mass; });
      }
    }
  });
  return origin + unit * mixture.quantile(floor);
}

// For the normal and gamma families, whose likelihoods need only two means of the data.
// `parameters` gives a law, and `rest` the log posterior less that law's density at `centre`.
template <typename Parameters, typename Rest, typename Start>
double two_mean_quantile(const PredictiveJob& job, const double centre, const double outer_start,
                         const Start& inner_start, const Parameters& parameters, const Rest& rest) {
  const auto count = static_cast<double>(job.values.size);
  Mixture mixture(job);
  const auto inner_rule = [&](const double outer) {
    const double own = rest(outer);
    const auto log_density = [&](const double inner) {
      const auto law = make_law(job.family, parameters(outer, inner), job.truncation);
      return law ? own + count * law->log_density(centre) : -kInf;
    };
    return mixture.rule(log_density, inner_start(outer));
  };
  over_two(mixture, outer_start, inner_rule,
           [&](const double outer, const double inner, const double log_weight) {
             const std::shared_ptr<LossLaw> law =
                 make_law(job.family, parameters(outer, inner), job.above);
             mixture.add(log_weight,
                         [=](const double x) { return std::exp(law->log_survival(x)); });
           });
  return mixture.quantile(job.above);
}

// Over the log of the precision, and the mean times the precision.
template <typename Transform>
double normal_quantile(const PredictiveJob& job, const Transform& transform) {
  const auto count = static_cast<double>(job.values.size);
  const double mean = sum_of(job.values, transform) / count;
  const auto square = [&](const double x) { return std::pow(transform(x) - mean, 2); };
  const double sd = std::sqrt(sum_of(job.values, square) / count);
  const double start = (transform(job.truncation) - mean) / sd;
  const double above = (transform(job.above) - mean) / sd;
  const double found = two_mean_quantile(
      {Family::normal, job.values, start, above, job.failure}, 0.0, 0.0,
      [=](const double t) { return std::min(0.0, -std::expm1(t) / start); },
      [](const double t, const double u) {
        return LawParameters{u * std::exp(-t), std::exp(-0.5 * t), 0.0};
      },
      [=](const double t) {
        return t - 2.0 * std::log(std::exp(t) + 1.0 / (start * start)) - 0.5 * count * std::exp(t);
      });
  return mean + sd * found;
}

// Over the logs of the shape and the rate, in units of the mean.
double gamma_quantile(const PredictiveJob& job) {
  const auto count = static_cast<double>(job.values.size);
  const double mean = std::accumulate(job.values.begin(), job.values.end(), 0.0) / count;
  const double logs = sum_of(job.values, [=](const double x) { return std::log(x / mean); });
  const double start = std::max(job.truncation, 0.0) / mean;
  const double above = std::max(job.above, 0.0) / mean;
  const double found = two_mean_quantile(
      {Family::gamma, job.values, start, above, job.failure}, 1.0, std::log(-0.5 * count / logs),
      [=](const double t) { return std::log(std::exp(t) + start); },
      [](const double t, const double u) {
        return LawParameters{std::exp(t), std::exp(u), 0.0};
      },
      [=](const double t) { return t - std::log(std::exp(t) + start) + std::exp(t) * logs; });
  return mean * found;
}

}  // namespace

double predictive_quantile(const PredictiveJob& job) {
  if (!(job.failure < 1.0)) {
    return kNotANumber;
  }
  switch (job.family) {
    case Family::lomax:
    case Family::gpd:
      return pareto_quantile(job);
    case Family::weibull:
      return weibull_quantile(job);
    case Family::gev:
      return gev_quantile(job);
    case Family::gamma:
      return gamma_quantile(job);
    case Family::normal:
      return normal_quantile(job, [](const double x) { return x; });
    case Family::lognormal:
      return std::exp(
          normal_quantile(job, [](const double x) { return std::log(std::max(x, 0.0)); }));
    default:
      return kNotANumber;
  }
}

}  // namespace estrisk
