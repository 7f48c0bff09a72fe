// Defines what paths.h declares.

#include "models/credit/paths.h"

#define ESTRISK_LANES_FILE "models/credit/paths_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {

constexpr double kNanosecondsPerPath = 30.0;

void simulate_credit(const Execution& execution, const CreditPathsJob& job, const Matrix outcomes) {
  const auto kernel = ESTRISK_KERNEL(execution.simd, fill_firm_outcomes);
  parallel_for(execution, job.count, block_size_for(kNanosecondsPerPath),
               [&](const Range block) { kernel(job, block, outcomes); });
}

void sum_credit_losses(const Execution& execution, const CreditPathsJob& job, const Span sums) {
  const auto kernel = ESTRISK_KERNEL(execution.simd, add_firm_losses);
  parallel_sum(execution, job.count, block_size_for(kNanosecondsPerPath), sums,
               [&](const Range block, const Span slot) { kernel(job, block, slot); });
}

}  // namespace estrisk
