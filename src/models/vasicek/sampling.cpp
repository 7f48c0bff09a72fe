// Defines what sampling.h declares.

#include "models/vasicek/sampling.h"

#define ESTRISK_LANES_FILE "models/vasicek/sampling_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {

void simulate_vasicek(const Execution& execution, const VasicekPathsJob& job) {
  parallel_for(execution, job.paths.columns,
               block_size_for(4.0 * static_cast<double>(job.paths.rows)),
               ESTRISK_KERNEL(execution.simd, fill_paths), job);
}

void bootstrap_vasicek(const Execution& execution, const VasicekDrawsJob& job) {
  if (!job.uneven) {
    parallel_for(execution, job.parameters.rows, block_size_for(2.0 * job.fit.transitions),
                 ESTRISK_KERNEL(execution.simd, fill_refits), job);
    return;
  }
  const auto kernel = ESTRISK_KERNEL(execution.simd, fill_uneven_refits);
  const auto sums = static_cast<double>(job.uneven->sums.size());
  parallel_for(execution, job.parameters.rows,
               block_size_for(2.0 * job.fit.transitions + 100.0 * sums), [&](const Range block) {
                 UnevenRates history = *job.uneven;
                 kernel(job, block, history);
               });
}

UnevenRates first_history(const Execution& execution, const VasicekDrawsJob& job) {
  UnevenRates history = *job.uneven;
  ESTRISK_KERNEL(execution.simd, fill_uneven_refits)(job, {0, 1}, history);
  return history;
}

void vasicek_posterior(const Execution& execution, const VasicekDrawsJob& job) {
  if (!job.uneven) {
    parallel_for(execution, job.parameters.rows, block_size_for(40.0),
                 ESTRISK_KERNEL(execution.simd, fill_posterior), job);
    return;
  }
  const auto kernel = ESTRISK_KERNEL(execution.simd, fill_uneven_posterior);
  const BetaQuantiles quantiles(*job.uneven, job.fit);
  parallel_for(execution, job.parameters.rows,
               block_size_for(100.0 + 6.0 * static_cast<double>(job.uneven->sums.size())),
               [&](const Range block) { kernel(job, quantiles, block); });
}

void convert_vasicek(const Execution& execution, const VasicekConversionJob& job) {
  parallel_for(execution, job.parameters.rows, block_size_for(5.0),
               ESTRISK_KERNEL(execution.simd, fill_converted), job);
}

void vasicek_normal_draws(const Execution& execution, const MultinormalJob& job,
                          const VasicekForm form, const double dt) {
  const VasicekConversionJob conversion{
      {job.result.data, job.result.rows, job.result.columns}, form, dt, job.result};
  const auto kernel = ESTRISK_KERNEL(execution.simd, fill_converted);
  draw_multinormal(execution, job, [&](const Range block) { kernel(conversion, block); });
}

}  // namespace estrisk
