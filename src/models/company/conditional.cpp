// Defines what conditional.h declares.

#include "models/company/conditional.h"

#define ESTRISK_LANES_FILE "models/company/conditional_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {

void sum_conditional_tail(const Execution& execution, const ConditionalJob& job,
                          const Matrix sums) {
  const auto kernel = ESTRISK_KERNEL(execution.simd, add_points);
  const std::size_t block = std::min<std::size_t>(job.count, 2048);
  parallel_sum(
      execution, job.count * sums.columns, block, {sums.data, sums.rows * sums.columns},
      [&](const Range points, const Span slot) {
        const std::size_t scrambling = points.begin / job.count;
        const std::size_t first = points.begin % job.count;
        kernel(job, scrambling, {first, first + block}, {&slot[scrambling * sums.rows], sums.rows});
      });
}

}  // namespace estrisk
