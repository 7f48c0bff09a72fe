// The likelihood of records of lives.

#include <boost/math/quadrature/gauss.hpp>

#include "models/mortality/mortality.h"

#define ESTRISK_LANES_FILE "models/mortality/likelihood_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {

Derivatives mortality_derivatives(const Execution& execution, const Records& records,
                                  const std::vector<double>& parameters) {
  const auto kernel = ESTRISK_KERNEL(execution.simd, add_records);
  const std::size_t size = parameters.size();
  std::vector<double> sums(1 + size + size * size);
  parallel_sum(
      execution, records.cell.size, 4096, {sums.data(), sums.size()},
      [&](const Range block, const Span slot) { kernel(records, parameters, block, slot); });
  const auto hessian = sums.begin() + static_cast<std::ptrdiff_t>(1 + size);
  return {sums[0], {sums.begin() + 1, hessian}, {hessian, sums.end()}};
}

Maximum fit_mortality(const Execution& execution, const Records& records,
                      const std::vector<double>& start, const bool free_eps, const bool free_rho) {
  // The optimiser moves the first parameters, so a free rho must change places with a fixed eps.
  const std::size_t eps = records.cells.coefficients();
  const std::size_t size = eps + 2;
  const bool swapped = free_rho && !free_eps;
  const auto reordered = [&](std::vector<double> values) {
    std::swap(values[eps], values[swapped ? eps + 1 : eps]);
    return values;
  };
  const auto objective = [&](const std::vector<double>& point) {
    Derivatives found = mortality_derivatives(execution, records, reordered(point));
    found.gradient = reordered(found.gradient);
    for (std::size_t j = 0; swapped && j <= eps; ++j) {
      found.hessian[size * j + eps] = found.hessian[size * (j < eps ? j : eps + 1) + eps + 1];
    }
    return found;
  };
  Maximum best =
      maximise(objective, reordered(start), eps + (free_eps ? 1 : 0) + (free_rho ? 1 : 0));
  best.point = reordered(best.point);
  return best;
}

}  // namespace estrisk
