// Defines what fit.h declares.

#include "models/vasicek/fit.h"

#include <boost/math/constants/constants.hpp>
#include <cmath>
#include <cstddef>
#include <numeric>

namespace estrisk {

RateRegression regress_rates(const ConstSpan rates) {
  const auto transitions = static_cast<double>(rates.size - 1);
  const double lag_mean = std::accumulate(rates.begin(), rates.end() - 1, 0.0) / transitions;
  const double mean_change = (rates[rates.size - 1] - rates[0]) / transitions;

  // Regressing the change gives beta - 1, which keeps its digits when beta is near 1.
  double lag_squares = 0.0;
  double products = 0.0;
  for (std::size_t i = 1; i < rates.size; ++i) {
    const double lag = rates[i - 1] - lag_mean;
    lag_squares += lag * lag;
    products += lag * (rates[i] - rates[i - 1] - mean_change);
  }
  const double slope = products / lag_squares;

  double residual_squares = 0.0;
  for (std::size_t i = 1; i < rates.size; ++i) {
    const double residual =
        rates[i] - rates[i - 1] - mean_change - slope * (rates[i - 1] - lag_mean);
    residual_squares += residual * residual;
  }
  return {mean_change - slope * lag_mean,
          1.0 + slope,
          std::sqrt(residual_squares / transitions),
          transitions,
          lag_mean,
          lag_squares,
          transitions};
}

double maximum_log_likelihood(const RateRegression& fit) {
  return -fit.transitions *
         (std::log(fit.sigma1 * boost::math::double_constants::root_two_pi) + 0.5);
}

}  // namespace estrisk
