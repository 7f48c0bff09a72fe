// Defines what sampling.h declares.

#include "models/compound/sampling.h"

#include <numeric>

#include "engine/variates.h"

#define ESTRISK_LANES_FILE "models/compound/sampling_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {

CompoundSampler::CompoundSampler(const Claims& claims, const std::uint64_t seed)
    : claims_(claims),
      law_(claims.paying_law()),
      seed_(seed),
      count_(law_ ? claims.count_above(0.0) : 0.0),
      block_size_(kMaxLanes * static_cast<std::size_t>(std::clamp(1e4 / count_, 1.0, 128.0))) {}

void CompoundSampler::fill(const Simd simd, const std::size_t first_path, const Span totals) const {
  ESTRISK_KERNEL(simd, fill_counts)
  (claims_.mixing(), count_, {seed_, Purpose::claim_counts, first_path}, totals);
  if (claims_.count_at_top() >= count_) {
    for (double& total : totals) {
      total *= claims_.top();
    }
    return;
  }
  const auto all = static_cast<std::size_t>(std::accumulate(totals.begin(), totals.end(), 0.0));
  std::array<double, 2048> buffer{};
  std::size_t used = 0;
  for (double& total : totals) {
    const std::size_t end = used + static_cast<std::size_t>(total);
    total = 0.0;
    for (; used < end; ++used) {
      if (used % buffer.size() == 0) {
        const Span losses{buffer.data(), std::min(buffer.size(), all - used)};
        draw_sample(simd, Law::exponential, {seed_, Purpose::claim_sizes, 0},
                    first_path / block_size_, losses, used);
        law_->transform(simd, losses);
      }
      total += claims_.payment(buffer[used % buffer.size()]);
    }
  }
}

}  // namespace estrisk
