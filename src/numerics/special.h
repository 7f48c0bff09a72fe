// Normal and gamma tails in forms that neither underflow nor cancel.
#pragma once

#include <limits>

namespace estrisk {

constexpr double kInf = std::numeric_limits<double>::infinity();
constexpr double kNotANumber = std::numeric_limits<double>::quiet_NaN();
constexpr double kLogRootTwoPi = 0.91893853320467274178;

// log(1 + shape x) / shape and its inverse, which are x at shape 0.
double scaled_log1p(double shape, double x);
double scaled_expm1(double shape, double x);

// log(1 - exp(x)) for x <= 0.
double log1m_exp(double x);

// A standard normal Z beyond w.
struct NormalTail {
  double log_mills;  // log(P(Z > w) / density(w))
  double hazard;     // E(Z | Z > w)
  double excess;     // E(Z - w | Z > w)
  double variation;  // the variance of that excess over its squared mean
};

NormalTail normal_tail(double w);
double normal_log_survival(double w);

// log(P(Z > w + d) / P(Z > w)), and the d >= 0 at which it takes a given value.
double normal_log_ratio(double w, double d);
double normal_distance(double w, double log_ratio);

double normal_upper_quantile(double log_survival);

// log(Gamma(a, y) e^y / y^a), with the upper incomplete gamma function. a < 0 needs y >= 1.
double log_scaled_gamma(double a, double y);

// The gamma law of unit scale. At shape 0 these describe the infinite measure e^-y / y.
double gamma_log_density(double shape, double y);
double gamma_log_survival(double shape, double y);
double gamma_upper_quantile(double shape, double log_survival);

double log_gamma(double x);
double gamma_1p_minus_1(double x);
double log_minus_digamma(double x);

// R's lgamma(), digamma() and trigamma(), for any number.
double log_abs_gamma(double x);
double digamma_of(double x);
double trigamma_of(double x);

}  // namespace estrisk
