// The one parallel loop.
#pragma once

#include <cstddef>
#include <functional>

#include "engine/matrix.h"
#include "engine/simd.h"

namespace estrisk {

struct Execution {
  std::size_t threads;
  Simd simd;
  // Runs its second argument once on each of so many threads and waits for them.
  std::function<void(std::size_t, const std::function<void()>&)> launch;
  // Called on the calling thread with the share of the work done. It may throw to stop the loop.
  std::function<void(double)> between_batches;
};

// The block size for items of about this cost: a multiple of kMaxLanes, and long enough to hide
// the cost of handing it out. It must not depend on the threads or the instruction set.
std::size_t block_size_for(double nanoseconds_per_item);

// Calls `body` on each block of [0, count). If blocks throw, rethrows the exception of the first.
// `body` must not call R.
void parallel_for(const Execution& execution, std::size_t count, std::size_t block_size,
                  const std::function<void(Range)>& body);

// The same for a kernel that takes its inputs and outputs in one struct.
template <typename Job>
void parallel_for(const Execution& execution, const std::size_t count, const std::size_t block_size,
                  void (*const kernel)(const Job&, Range), const Job& job) {
  parallel_for(execution, count, block_size, [&](const Range block) { kernel(job, block); });
}

// Each block fills a slot the size of `sums`, and the slots are added in order.
void parallel_sum(const Execution& execution, std::size_t count, std::size_t block_size, Span sums,
                  const std::function<void(Range, Span)>& body);

// For loops inside a worker, which must neither start threads nor call back.
Execution on_one_thread(const Execution& execution);

}  // namespace estrisk
