// Defines what smc.h declares.

#include "models/company/smc.h"

#include <mutex>
#include <numeric>
#include <utility>

#include "numerics/tail_cut.h"

#define ESTRISK_LANES_FILE "models/company/smc_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {

void run_smc(const Execution& execution, const SmcJob& job) {
  const auto kernel = ESTRISK_KERNEL(execution.simd, run_one);
  // Two populations. Runs hand the memory on, since fresh pages would cost as much as the run.
  const std::size_t size = 2 * (job.particles + kMaxLanes) * (job.company.state_size + 2);
  std::vector<std::vector<double>> spare;
  std::mutex mutex;
  parallel_for(execution, job.estimates.columns, 1, [&](const Range run) {
    std::vector<double> scratch;
    if (const std::lock_guard<std::mutex> lock(mutex); !spare.empty()) {
      scratch = std::move(spare.back());
      spare.pop_back();
    }
    scratch.resize(size);
    kernel(job, run.begin, {scratch.data(), size});
    const std::lock_guard<std::mutex> lock(mutex);
    spare.push_back(std::move(scratch));
  });
}

}  // namespace estrisk
