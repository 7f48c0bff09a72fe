// The law of a year's outcome for a book of annuities.

#include <numeric>

#include "models/mortality/capital.h"

namespace estrisk {

struct CumulantJob {
  const Scheme& scheme;
  ConstMatrix parameters;
  Matrix cumulants;
};

}  // namespace estrisk

#define ESTRISK_LANES_FILE "models/mortality/outcome_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {
namespace {

// The standardised quantile at a normal score, and its derivative.
std::array<double, 2> expand(const Outcome& law, const double z) {
  const double skew = law.skewness / 6.0;
  const double cubic = law.kurtosis / 24.0 - 2.0 * skew * skew;
  const double linear = 1.0 - law.kurtosis / 8.0 + 5.0 * skew * skew;
  return {-skew + z * (linear + z * (skew + z * cubic)),
          linear + z * (2.0 * skew + 3.0 * z * cubic)};
}

}  // namespace

double Outcome::quantile(const double score) const { return mean + sd * expand(*this, score)[0]; }

double Outcome::survival(const double value) const {
  const double x = (value - mean) / sd;
  double z = x;
  for (int i = 0; i < 30 && std::abs(z) < 12.0; ++i) {
    const auto [there, slope] = expand(*this, z);
    if (slope <= 0.0) {
      break;
    }
    const double step = (x - there) / slope;
    z += step;
    if (std::abs(step) < 1e-7) {
      return 0.5 * std::erfc(z / std::sqrt(2.0));
    }
  }
  // The expansion turns back far out in a tail, and the law ends there.
  return x > 0.0 ? 0.0 : 1.0;
}

std::vector<Outcome> outcomes_of(const Execution& execution, const Scheme& scheme,
                                 const std::vector<std::vector<double>>& points) {
  const std::size_t count = points.size();
  const std::size_t linear = scheme.cells.coefficients();
  std::vector<double> natural(count * (linear + 2));
  for (std::size_t row = 0; row < count; ++row) {
    for (std::size_t j = 0; j < linear + 2; ++j) {
      double sum = j < linear ? 0.0 : points[row][j];
      for (std::size_t k = 0; j < linear && k < linear; ++k) {
        sum += scheme.to_natural(j, k) * points[row][k];
      }
      natural[j * count + row] = sum;
    }
  }
  std::vector<double> values(4 * count);
  const Matrix cumulants{values.data(), count, 4};
  const auto payments = static_cast<double>(
      scheme.powers[0].age.size() * (scheme.this_year.times.size + scheme.later.times.size));
  parallel_for(execution, count, block_size_for(1.0 + 2.0 * payments),
               ESTRISK_KERNEL(execution.simd, fill_cumulants),
               CumulantJob{scheme, {natural.data(), count, linear + 2}, cumulants});
  std::vector<Outcome> outcomes(count);
  for (std::size_t row = 0; row < count; ++row) {
    // Interpolation can leave a variance of nothing just below 0.
    const double variance = std::max(cumulants(row, 1), 0.0);
    const double sd = std::sqrt(variance);
    outcomes[row] = {cumulants(row, 0), sd, cumulants(row, 2) / (variance * sd),
                     cumulants(row, 3) / (variance * variance)};
  }
  return outcomes;
}

}  // namespace estrisk
