// First passage of a firm's assets to a flat barrier, in forms that neither underflow nor cancel.
#pragma once

#include <array>
#include <cstddef>

namespace estrisk {

struct Firm {
  double assets;
  double recovery;
  double face;
  double barrier;
  double rate;
  double volatility;
  double gamma;

  bool in_default() const { return assets <= barrier; }
};

// Below this sigma sqrt(time), squared scores overflow, and figures are NaN.
constexpr double kLeastDeviation = 1e-150;

// The nodes and weights of the four-point Gauss-Legendre rule on [0, 1].
constexpr std::array<std::array<double, 2>, 4> kGaussRule{{
    {0.06943184420297371, 0.17392742256872693},
    {0.33000947820757187, 0.32607257743127307},
    {0.66999052179242813, 0.32607257743127307},
    {0.93056815579702629, 0.17392742256872693},
}};

double log_add(double x, double y);

// log(x / y), with its relative accuracy where x is near y.
double log_quotient(double x, double y);

// The event that the assets touch the barrier by a time, or end below a level L at or above it:
//   F_a = Phi(-d) + (K / A)^kappa_a Phi(x),
// its probability under the measure whose numeraire has the elasticity a to the assets.
class DefaultEvent {
 public:
  DefaultEvent(const Firm& firm, double level, double time);

  double log_probability(double a) const;
  double log_survival(double a) const;
  // log(F_a / F_0), however small both are.
  double log_tilt(double a) const;

  struct Slopes {
    double log_assets;
    double kappa;
    double log_deviation;  // with kappa fixed
  };
  Slopes slopes(double a) const;

  // E(tau exp(-q tau); tau <= time) / time for the barrier's hitting time, with q from 0 to r.
  double hitting_moment(double q_time) const;

 private:
  double drift(double a) const { return drift_ + a * deviation_; }
  double log_reflection(double a) const;

  bool in_default_;
  double deviation_;  // s = sigma sqrt(time)
  double drift_;      // kappa_0 s / 2
  double barrier_;    // log(A / K) / s, which is infinite without a barrier
  double level_;      // log(A / L) / s
  double bridge_;     // the log probability that a path which ends at L has touched K
};

// E(exp(-r tau); tau <= time) for the barrier's hitting time.
double discounted_hit(const Firm& firm, double time);

// The value of 1 a year, paid continuously until the barrier is hit or `time`, which may be
// infinite, has passed.
double risky_annuity(const Firm& firm, double time);

// The payment dates up to `time`, of which the first may end a short period.
std::size_t count_payments(double time, double frequency);

// The risky annuity paid in arrears on dates counted back from `time`, with what has accrued at
// default.
double scheduled_annuity(const Firm& firm, double time, double frequency);

}  // namespace estrisk
