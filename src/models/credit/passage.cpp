// Defines what passage.h declares.

#include "models/credit/passage.h"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "numerics/special.h"

namespace estrisk {
namespace {

// The mean of f over [0, 1] by four-point Gauss-Legendre, for an f that is nearly a polynomial.
template <typename Function>
double gauss_mean(const Function& f) {
  double mean = 0.0;
  for (const auto& [node, weight] : kGaussRule) {
    mean += weight * f(node);
  }
  return mean;
}

double log_density(const double x) { return -0.5 * x * x - kLogRootTwoPi; }
double log_mills(const double w) { return normal_tail(w).log_mills; }

// log M(w) - log M(w + gap) for the Mills ratio M, whose log has the slope -E(Z - w | Z > w).
double mills_drop(const double w, const double gap) {
  if (gap < 0.05 * std::max(1.0, w)) {
    return gap *
           gauss_mean([&](const double share) { return normal_tail(w + share * gap).excess; });
  }
  if (w + gap < 0.0) {
    return normal_log_survival(w) - normal_log_survival(w + gap) - gap * (w + 0.5 * gap);
  }
  return log_mills(w) - log_mills(w + gap);
}

// log(P(Z > w + step) / P(Z > w)) for a step of either sign.
double log_tail_ratio(const double w, const double step) {
  if (std::min(w, w + step) > 0.0) {
    return log_mills(w + step) - log_mills(w) - step * (w + 0.5 * step);
  }
  return normal_log_survival(w + step) - normal_log_survival(w);
}

double usable_deviation(const double s) { return s < kLeastDeviation ? kNotANumber : s; }

double safe_annuity(const double rate, const double time) { return scaled_expm1(-rate, time); }

}  // namespace

double log_add(const double x, const double y) {
  const double larger = x < y ? y : x;
  return std::isinf(larger) ? larger : larger + std::log1p(std::exp(-std::abs(x - y)));
}

double log_quotient(const double x, const double y) {
  const double excess = std::abs(x - y) / std::min(x, y);
  return std::isfinite(excess) ? std::copysign(std::log1p(excess), x - y)
                               : std::log(x) - std::log(y);
}

DefaultEvent::DefaultEvent(const Firm& firm, const double level, const double time)
    : in_default_(firm.in_default()),
      deviation_(usable_deviation(firm.volatility * std::sqrt(time))),
      drift_(firm.rate * time / deviation_ - 0.5 * deviation_),
      barrier_(log_quotient(firm.assets, firm.barrier) / deviation_),
      level_(log_quotient(firm.assets, level) / deviation_),
      bridge_(level > firm.barrier
                  ? -2.0 * barrier_ * log_quotient(level, firm.barrier) / deviation_
                  : 0.0) {}

// (K / A)^kappa phi(x) = phi(d) exp(bridge), which spares a sum of two huge logs.
double DefaultEvent::log_reflection(const double a) const {
  if (std::isinf(barrier_)) {
    return -kInf;
  }
  const double d = level_ + drift(a);
  const double x = d - 2.0 * barrier_;
  return x < 0.0 ? log_density(d) + bridge_ + log_mills(-x)
                 : normal_log_survival(-x) - 2.0 * barrier_ * drift(a);
}

double DefaultEvent::log_probability(const double a) const {
  if (in_default_) {
    return 0.0;
  }
  if (std::isinf(level_)) {
    return level_ > 0.0 ? -kInf : 0.0;
  }
  const double sum = log_add(normal_log_survival(level_ + drift(a)), log_reflection(a));
  return sum > -0.01 ? log1m_exp(log_survival(a)) : sum;
}

double DefaultEvent::log_survival(const double a) const {
  if (in_default_) {
    return -kInf;
  }
  if (std::isinf(level_)) {
    return level_ > 0.0 ? 0.0 : -kInf;
  }
  const double d = level_ + drift(a);
  const double untouched =
      std::isinf(barrier_) ? 0.0 : log1m_exp(bridge_ - mills_drop(-d, 2.0 * barrier_));
  return normal_log_survival(-d) + untouched;
}

// The mean of the two terms' own ratios, weighted by their shares of F_0.
double DefaultEvent::log_tilt(const double a) const {
  if (in_default_) {
    return 0.0;
  }
  const double d = level_ + drift_;
  const double step = a * deviation_;
  if (std::isinf(barrier_)) {
    return log_tail_ratio(d, step);
  }
  const double x = d - 2.0 * barrier_;
  // Here a term of no weight may have a huge ratio, and their logs would cancel.
  if (d < 0.0 || (x > 0.0 && x + 2.0 * step < 0.0)) {
    return log_probability(a) - log_probability(0.0);
  }
  const double direct = log_tail_ratio(d, step);
  const double reflected = log_tail_ratio(-x, -step) - 2.0 * barrier_ * step;
  const double log_odds = bridge_ + log_mills(-x) - log_mills(d);
  return log_add(direct - log_add(0.0, log_odds), reflected - log_add(0.0, -log_odds));
}

DefaultEvent::Slopes DefaultEvent::slopes(const double a) const {
  if (in_default_) {
    return {0.0, 0.0, 0.0};
  }
  const double m = drift(a);
  const double density = std::exp(log_density(level_ + m));
  if (std::isinf(barrier_)) {
    return {-density / deviation_, -0.5 * deviation_ * density, density * (level_ - m)};
  }
  const double mirrored = density * std::exp(bridge_);
  const double gap = density * std::expm1(bridge_);
  const double reflection = std::exp(log_reflection(a));
  return {-(density + mirrored + 2.0 * m * reflection) / deviation_,
          deviation_ * (0.5 * gap - barrier_ * reflection),
          gap * (m - level_) + 2.0 * barrier_ * mirrored};
}

// With u = log(A / K) / s and m^2 = drift^2 + 2 q T, it is
//   exp(-u drift) (u / m) (exp(-u m) Phi(m - u) - exp(u m) Phi(-m - u)).
double DefaultEvent::hitting_moment(const double q_time) const {
  if (in_default_ || std::isinf(barrier_)) {
    return 0.0;
  }
  const double u = barrier_;
  const double m = std::sqrt(std::max(drift_ * drift_ + 2.0 * q_time, 0.0));
  const double sum = drift_ < 0.0 ? 2.0 * q_time / (m - drift_) : m + drift_;
  const double difference =
      m > 0.0 ? -std::expm1(-mills_drop(u - m, 2.0 * m)) / m : 2.0 * normal_tail(u).excess;
  return u * difference * std::exp(normal_log_survival(u - m) - u * sum);
}

double discounted_hit(const Firm& firm, const double time) {
  if (firm.barrier == 0.0 || firm.in_default()) {
    return firm.in_default() ? 1.0 : 0.0;
  }
  return std::exp(log_quotient(firm.assets, firm.barrier) +
                  DefaultEvent(firm, firm.barrier, time).log_probability(1.0));
}

double risky_annuity(const Firm& firm, const double time) {
  if (firm.in_default()) {
    return 0.0;
  }
  if (firm.barrier == 0.0) {
    return safe_annuity(firm.rate, time);
  }
  const double distance = log_quotient(firm.assets, firm.barrier);
  if (std::isinf(time)) {
    const double half_variance = 0.5 * firm.volatility * firm.volatility;
    return safe_annuity(firm.rate, distance / std::max(half_variance, -firm.rate));
  }
  const DefaultEvent hit(firm, firm.barrier, time);
  const double growth = firm.rate * time;
  // Against a far larger variance, the rate has no time to act before the barrier is hit.
  if (std::abs(growth) < 0.1 || std::abs(firm.rate) < 1e-6 * firm.volatility * firm.volatility) {
    // (1 - exp(-r tau)) / r is the mean of tau exp(-q tau) over q from 0 to r, with no 0 / 0.
    return safe_annuity(firm.rate, time) * std::exp(hit.log_survival(0.0)) +
           time *
               gauss_mean([&](const double share) { return hit.hitting_moment(share * growth); });
  }
  // 1 - (A / K) F_1, which near the barrier is best taken from 1 - F_1.
  const double unhit = distance < 1.0
                           ? std::exp(distance + hit.log_survival(1.0)) - std::expm1(distance)
                           : 1.0 - discounted_hit(firm, time);
  return (unhit - std::exp(hit.log_survival(0.0) - growth)) / firm.rate;
}

std::size_t count_payments(const double time, const double frequency) {
  // A product that should be whole may have rounded up.
  return static_cast<std::size_t>(std::ceil(time * frequency * (1.0 - 1e-14)));
}

double scheduled_annuity(const Firm& firm, const double time, const double frequency) {
  double value = 0.0;
  double start = 0.0;
  double hit_by_start = 0.0;
  for (std::size_t left = count_payments(time, frequency); left-- > 0;) {
    const double end = time - static_cast<double>(left) / frequency;
    const double log_survival = DefaultEvent(firm, firm.barrier, end).log_survival(0.0);
    const double hit_by_end = discounted_hit(firm, end);
    value += (end - start) * std::exp(log_survival - firm.rate * end) -
             start * (hit_by_end - hit_by_start);
    start = end;
    hit_by_start = hit_by_end;
  }
  // A default at tau pays tau less the start of its period, which the loop has taken off.
  return value + time * DefaultEvent(firm, firm.barrier, time).hitting_moment(firm.rate * time);
}

}  // namespace estrisk
