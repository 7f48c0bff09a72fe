// Defines what gainsharing.h declares.

#include "models/fund/gainsharing.h"

#define ESTRISK_LANES_FILE "models/fund/gainsharing_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {
namespace {

// Fixed, so that a design's sums do not depend on the designs beside it.
constexpr std::size_t kPathsPerBlock = 512;

}  // namespace

void draw_fund_returns(const Execution& execution, const FundPaths& paths, const Matrix returns) {
  const auto kernel = ESTRISK_KERNEL(execution.simd, fill_fund_returns);
  parallel_for(execution, paths.count, kPathsPerBlock,
               [&](const Range block) { kernel(paths, block, returns); });
}

void sum_gainsharing(const Execution& execution, const FundPaths& paths, const SharingRules& rules,
                     const Matrix sums) {
  const auto kernel = ESTRISK_KERNEL(execution.simd, add_sharing_paths);
  parallel_sum(execution, paths.count, kPathsPerBlock, {sums.data, sums.rows * sums.columns},
               [&](const Range block, const Span slot) { kernel(paths, rules, block, slot); });
}

void integrate_gainsharing(const Execution& execution, const SharingQuadrature& job,
                           const Matrix moments) {
  const auto kernel = ESTRISK_KERNEL(execution.simd, integrate_sharing_year);
  parallel_for(execution, moments.columns, 1,
               [&](const Range one) { kernel(job, one.begin, moments.column(one.begin)); });
}

}  // namespace estrisk
