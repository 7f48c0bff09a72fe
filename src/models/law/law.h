// The laws of a single loss.
#pragma once

#include <array>
#include <cstddef>
#include <memory>

#include "engine/matrix.h"
#include "engine/simd.h"

namespace estrisk {

// The parameters are:
//   exponential  scale
//   gamma        shape, rate
//   lognormal    meanlog, sdlog, limit
//   normal       mean, sd, limit
//   weibull      shape, log(scale), limit
//   lomax, gpd   scale, shape of the generalised Pareto law
//   pareto       scale, alpha, upper
//   gev          location, scale, shape
//   constant     value
//   tail         scale, shape, probability: a generalised Pareto tail beyond 0 with that mass
//   table        a row of quantile_table.h, which only the claims of a total take
// A fit to truncated losses may end on an edge of its family, where all the mass has moved to the
// bottom of the range but the law above any positive amount is still proper: a scale or gamma
// shape of 0, or a positive `limit`. That is the Pareto index of the law above, or for the normal
// its exponential rate.
enum class Family {
  exponential,
  gamma,
  lognormal,
  normal,
  weibull,
  lomax,
  pareto,
  gpd,
  gev,
  constant,
  tail,
  table
};

using LawParameters = std::array<double, 3>;

LawParameters row_of(ConstMatrix parameters, std::size_t row);

// The law of a loss given that it exceeds some amount. Below that amount, the density and the
// survival function carry on as ratios to the probability of exceeding it.
class LossLaw {
 public:
  virtual ~LossLaw() = default;
  virtual double log_density(double x) const = 0;
  virtual double log_survival(double x) const = 0;
  virtual double quantile(double log_survival) const = 0;
  // E(X | X > x), for x in the support or at its ends.
  virtual double tail_mean(double x) const = 0;

  // Turns standard exponential variates into losses.
  virtual void transform(Simd simd, Span variates) const;

  double lowest() const { return quantile(0.0); }
  virtual double limited_mean(double limit) const;
  // E(X; lower < X <= upper), for finite ends.
  virtual double partial_mean(double lower, double upper) const;
};

// `above` is -Inf for the whole law. Null if a parameter is NaN or no loss can exceed `above`.
std::unique_ptr<LossLaw> make_law(Family family, const LawParameters& parameters, double above);

}  // namespace estrisk
