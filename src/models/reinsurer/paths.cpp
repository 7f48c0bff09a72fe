// Defines what paths.h declares.

#include "models/reinsurer/paths.h"

#include "models/compound/sampling.h"

#define ESTRISK_LANES_FILE "models/reinsurer/paths_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {

void sum_payoffs(const Execution& execution, const ReinsurerPaths& paths, const Claims& claims,
                 const Layers& layers, const Matrix sums) {
  const CompoundSampler sampler(claims, paths.seed);
  const auto kernel = ESTRISK_KERNEL(execution.simd, add_payoffs);
  parallel_sum(execution, paths.count, sampler.block_size(), {sums.data, sums.rows * sums.columns},
               [&](const Range block, const Span slot) {
                 std::vector<double> losses(block.end - block.begin);
                 sampler.fill(execution.simd, block.begin, {losses.data(), losses.size()});
                 kernel(paths, layers, block.begin, {losses.data(), losses.size()}, slot);
               });
}

void sum_default_shares(const Execution& execution, const DefaultCurveJob& job, const Matrix sums) {
  constexpr std::size_t kBlock = 128;
  const auto kernel = ESTRISK_KERNEL(execution.simd, add_default_shares);
  parallel_sum(execution, job.paths.count, kBlock, {sums.data, sums.rows * sums.columns},
               [&](const Range block, const Span slot) { kernel(job, block, slot); });
}

}  // namespace estrisk
