// Defines what likelihood.h declares.

#include "models/extremes/likelihood.h"

#include "numerics/special.h"

#define ESTRISK_LANES_FILE "models/extremes/likelihood_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {
namespace {

using Kernel = void (*)(const ExtremeData&, const double*, Range, Span);

std::vector<double> sum_over_data(const Execution& execution, const Kernel kernel,
                                  const ExtremeData& data, const std::vector<double>& parameters,
                                  const std::size_t size) {
  constexpr std::size_t kBlock = 8192;
  std::vector<double> sums(size);
  parallel_sum(
      execution, data.values.size, kBlock, {sums.data(), size},
      [&](const Range block, const Span slot) { kernel(data, parameters.data(), block, slot); });
  if (!std::isfinite(sums[0]) || parameters.back() < -1.0) {
    sums[0] = -kInf;
  }
  return sums;
}

}  // namespace

double extreme_log_likelihood(const Execution& execution, const ExtremeData& data,
                              const std::vector<double>& parameters) {
  return sum_over_data(execution, ESTRISK_KERNEL(execution.simd, add_log_likelihood), data,
                       parameters, 1)[0];
}

Derivatives extreme_derivatives(const Execution& execution, const ExtremeData& data,
                                const std::vector<double>& parameters) {
  const std::size_t size = data.size();
  const std::vector<double> sums =
      sum_over_data(execution, ESTRISK_KERNEL(execution.simd, add_derivatives), data, parameters,
                    1 + size + size * size);
  const double* const gradient = sums.data() + 1;
  return {sums[0], {gradient, gradient + size}, {gradient + size, gradient + size + size * size}};
}

}  // namespace estrisk
