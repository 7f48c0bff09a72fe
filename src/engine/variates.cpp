// Defines what variates.h declares.

#include "engine/variates.h"

#include <stdexcept>
#include <string>

#define ESTRISK_LANES_FILE "engine/variates_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {
namespace {

// A rejection sampler would never accept a proposal under any other parameter.
void check_parameters(const VariatesJob& job, const Range block) {
  constexpr double kLargest = 1e15;
  if (job.law != Law::gamma && job.law != Law::poisson) {
    return;
  }
  for (std::size_t i = block.begin; i < std::min(block.end, job.parameter.size); ++i) {
    const double value = job.parameter[i];
    const bool valid = value <= kLargest && (job.law == Law::gamma ? value > 0.0 : value >= 0.0);
    if (!valid) {
      throw std::domain_error("The parameter of variate " + std::to_string(i + 1) +
                              " is out of range.");
    }
  }
}

}  // namespace

void draw_variates(const Execution& execution, const VariatesJob& job) {
  const auto kernel = ESTRISK_KERNEL(execution.simd, fill_variates);
  parallel_for(execution, job.result.size, 256 * portable::kTile, [&](const Range block) {
    check_parameters(job, job.parameter.size == 1 ? Range{0, 1} : block);
    kernel(job, block);
  });
}

void draw_sample(const Simd simd, const Law law, const StreamKey& key, const std::size_t item,
                 const Span sample, const std::size_t first) {
  const StreamKey own{key.seed, key.purpose,
                      ((key.first_replicate + item) << 32U) + first / portable::kBatch};
  ESTRISK_KERNEL(simd, fill_variates)({law, {}, own, sample}, {0, sample.size});
}

void to_exponentials(const Simd simd, const Span uniforms) {
  ESTRISK_KERNEL(simd, negate_logs)(uniforms);
}

void draw_multinormal(const Execution& execution, const MultinormalJob& job,
                      const std::function<void(Range)>& finish) {
  const auto size = static_cast<double>(job.mean.size);
  const auto kernel = ESTRISK_KERNEL(execution.simd, fill_multinormal);
  parallel_for(execution, job.result.rows, block_size_for(size * (3.0 + 0.1 * size)),
               [&](const Range block) {
                 kernel(job, block);
                 if (finish) {
                   finish(block);
                 }
               });
}

}  // namespace estrisk
