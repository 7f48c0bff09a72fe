// Defines what special.h declares.

#include "numerics/special.h"

#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/expint.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <boost/math/special_functions/trigamma.hpp>
#include <cmath>

#include "numerics/root.h"

namespace estrisk {
namespace {

namespace policies = boost::math::policies;
// Overflow gives Inf, and work stays in doubles.
constexpr policies::policy<policies::overflow_error<policies::ignore_error>,
                           policies::domain_error<policies::ignore_error>,
                           policies::evaluation_error<policies::ignore_error>,
                           policies::promote_double<false>>
    kPolicy{};

bool is_pole(const double x) { return x <= 0.0 && x == std::floor(x); }

constexpr double kFarTail = 4.0;
constexpr double kUnderflow = -700.0;
constexpr double kRootTwo = 1.41421356237309504880;

double log_survival_by_erfc(const double w) {
  const double smaller = 0.5 * std::erfc(std::abs(w) / kRootTwo);
  return w < 0.0 ? std::log1p(-smaller) : std::log(smaller);
}

// Legendre's continued fraction for Gamma(a, y) e^y / y^a, by Lentz's method.
double gamma_fraction(const double a, const double y) {
  double b = y + 1.0 - a;
  double c = kInf;
  double d = 1.0 / b;
  double value = d;
  for (int step = 1; step < 1000000; ++step) {
    const double numerator = -step * (step - a);
    b += 2.0;
    d = 1.0 / (b + numerator * d);
    c = b + numerator / c;
    value *= c * d;
    if (!(std::abs(c * d - 1.0) > 3e-16)) {
      break;
    }
  }
  return value;
}

}  // namespace

double scaled_log1p(const double shape, const double x) {
  return std::abs(shape) < 1e-150 ? x : std::log1p(std::max(shape * x, -1.0)) / shape;
}

double scaled_expm1(const double shape, const double x) {
  return std::abs(shape) < 1e-150 ? x : std::expm1(shape * x) / shape;
}

double log1m_exp(const double x) {
  return x > -0.693 ? std::log(-std::expm1(x)) : std::log1p(-std::exp(x));
}

NormalTail normal_tail(const double w) {
  if (w < kFarTail) {
    const double log_mills = log_survival_by_erfc(w) + 0.5 * w * w + kLogRootTwoPi;
    const double hazard = std::exp(-log_mills);
    const double excess = hazard - w;
    return {log_mills, hazard, excess, (1.0 - hazard * excess) / (excess * excess)};
  }
  // Laplace's continued fraction, whose tails are the ratios of successive moments of the excess.
  double ratio = 0.0;
  for (int order = 50; order >= 2; --order) {
    ratio = order / (w + ratio);
  }
  const double excess = 1.0 / (w + ratio);
  return {-std::log(w + excess), w + excess, excess, ratio / excess - 1.0};
}

double normal_log_survival(const double w) {
  return w >= kFarTail ? normal_tail(w).log_mills - 0.5 * w * w - kLogRootTwoPi
                       : log_survival_by_erfc(w);
}

double normal_log_ratio(const double w, const double d) {
  if (std::min(w, w + d) < kFarTail) {
    return normal_log_survival(w + d) - normal_log_survival(w);
  }
  return normal_tail(w + d).log_mills - normal_tail(w).log_mills - d * (w + 0.5 * d);
}

double normal_distance(const double w, const double log_ratio) {
  if (log_ratio == -kInf) {
    return kInf;
  }
  // The function is concave, so Newton's steps fall to the root from any start beyond it.
  double d = std::min(-log_ratio / normal_tail(w).hazard, std::sqrt(-2.0 * log_ratio));
  for (int i = 0; i < 100; ++i) {
    const double step = (normal_log_ratio(w, d) - log_ratio) / normal_tail(w + d).hazard;
    d += step;
    if (!(std::abs(step) > 1e-9 * d)) {
      break;
    }
  }
  return d;
}

double normal_upper_quantile(const double log_survival) {
  if (log_survival < kUnderflow) {
    return kFarTail + normal_distance(kFarTail, log_survival - normal_log_survival(kFarTail));
  }
  return log_survival > -0.693
             ? -kRootTwo * boost::math::erfc_inv(-2.0 * std::expm1(log_survival), kPolicy)
             : kRootTwo * boost::math::erfc_inv(2.0 * std::exp(log_survival), kPolicy);
}

double log_scaled_gamma(const double a, const double y) {
  if (a < 0.0 || y > a + 1.0 + 2.0 * std::sqrt(a)) {
    return std::log(gamma_fraction(a, y));
  }
  return gamma_log_survival(a, y) - gamma_log_density(a, y) - std::log(y);
}

double gamma_log_density(const double shape, const double y) {
  if (y == kInf) {
    return -kInf;
  }
  if (shape == 0.0) {
    return -y - std::log(y);
  }
  const double density = boost::math::gamma_p_derivative(shape, y, kPolicy);
  return density > 1e-300 ? std::log(density) : (shape - 1.0) * std::log(y) - y - log_gamma(shape);
}

double gamma_log_survival(const double shape, const double y) {
  if (y == kInf) {
    return -kInf;
  }
  if (y > shape + 1.0 + 2.0 * std::sqrt(shape)) {
    return std::log(y * gamma_fraction(shape, y)) + gamma_log_density(shape, y);
  }
  if (shape == 0.0) {
    return std::log(boost::math::expint(1, y, kPolicy));
  }
  const double below = boost::math::gamma_p(shape, y, kPolicy);
  return below < 0.5 ? std::log1p(-below) : std::log(boost::math::gamma_q(shape, y, kPolicy));
}

double gamma_upper_quantile(const double shape, const double log_survival) {
  if (log_survival == -kInf) {
    return kInf;
  }
  if (shape == 0.0 || log_survival < kUnderflow) {
    const auto excess = [=](const double log_y) {
      return log_survival - gamma_log_survival(shape, std::exp(log_y));
    };
    return std::exp(rising_root(excess, std::log(shape + 1.0), 1.0));
  }
  return log_survival > -0.693 ? boost::math::gamma_p_inv(shape, -std::expm1(log_survival), kPolicy)
                               : boost::math::gamma_q_inv(shape, std::exp(log_survival), kPolicy);
}

double log_gamma(const double x) { return boost::math::lgamma(x, kPolicy); }

double gamma_1p_minus_1(const double x) { return boost::math::tgamma1pm1(x, kPolicy); }

double log_minus_digamma(const double x) {
  if (x < 100.0) {
    return std::log(x) - boost::math::digamma(x, kPolicy);
  }
  const double square = 1.0 / (x * x);
  return 0.5 / x + square * (1.0 / 12 - square * (1.0 / 120 - square / 252));
}

double log_abs_gamma(const double x) {
  if (is_pole(x) || x > 2.5e305) {
    return kInf;
  }
  return std::isnan(x) ? x : boost::math::lgamma(x, kPolicy);
}

double digamma_of(const double x) {
  if (is_pole(x)) {
    return kNotANumber;
  }
  return std::isfinite(x) ? boost::math::digamma(x, kPolicy) : x;
}

double trigamma_of(const double x) {
  if (is_pole(x)) {
    return kInf;
  }
  return std::isfinite(x) ? boost::math::trigamma(x, kPolicy) : 1.0 / x;
}

}  // namespace estrisk
