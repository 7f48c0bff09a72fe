// Defines what parallel.h declares.

#include "engine/parallel.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <exception>
#include <limits>
#include <mutex>
#include <vector>

namespace estrisk {
namespace {

using Clock = std::chrono::steady_clock;

// Short enough for Ctrl-C to feel immediate, long enough for restarting the threads to be free.
constexpr std::chrono::milliseconds kBatchTime{100};
constexpr double kShortestBlockNanoseconds = 3e4;
constexpr double kLongestBlockNanoseconds = 1e6;
// Threads that write to one fresh memory page wait for each other. These items span two pages.
constexpr double kPreferredBlockItems = 1024.0;
constexpr std::size_t kSlotNumbers = std::size_t{1} << 16U;

// Blocks are claimed in order and a claimed block always runs, so the lowest failure is the same
// on any number of threads. It is kept here because tinythread discards a worker's exception.
class FirstFailure {
 public:
  void record(const std::size_t block) {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (block < block_) {
      block_ = block;
      exception_ = std::current_exception();
    }
  }
  bool happened() const { return block_ != kNone; }
  void rethrow() const {
    if (happened()) {
      std::rethrow_exception(exception_);
    }
  }

 private:
  static constexpr std::size_t kNone = std::numeric_limits<std::size_t>::max();
  std::mutex mutex_;
  std::atomic<std::size_t> block_{kNone};
  std::exception_ptr exception_;
};

}  // namespace

std::size_t block_size_for(const double nanoseconds_per_item) {
  const double items =
      std::clamp(kPreferredBlockItems, kShortestBlockNanoseconds / nanoseconds_per_item,
                 kLongestBlockNanoseconds / nanoseconds_per_item);
  return static_cast<std::size_t>(std::ceil(items / kMaxLanes)) * kMaxLanes;
}

void parallel_for(const Execution& execution, const std::size_t count, const std::size_t block_size,
                  const std::function<void(Range)>& body) {
  const std::size_t blocks = (count + block_size - 1) / block_size;
  std::atomic<std::size_t> next{0};
  FirstFailure failure;

  while (next < blocks) {
    const Clock::time_point deadline = Clock::now() + kBatchTime;
    const std::function<void()> work = [&] {
      for (std::size_t block = next++; block < blocks; block = next++) {
        try {
          body({block * block_size, std::min(count, (block + 1) * block_size)});
        } catch (...) {
          failure.record(block);
        }
        if (failure.happened() || Clock::now() > deadline) {
          return;
        }
      }
    };
    const std::size_t threads = std::min(execution.threads, blocks - next);
    if (threads > 1) {
      execution.launch(threads, work);
    } else {
      work();
    }
    failure.rethrow();
    if (next < blocks) {
      execution.between_batches(static_cast<double>(next) / static_cast<double>(blocks));
    }
  }
}

void parallel_sum(const Execution& execution, const std::size_t count, const std::size_t block_size,
                  const Span sums, const std::function<void(Range, Span)>& body) {
  if (count <= block_size) {
    body({0, count}, sums);
    return;
  }
  // In rounds, so that the slots take no more memory for a longer job.
  const std::size_t round = block_size * std::max<std::size_t>(16, kSlotNumbers / sums.size);
  std::vector<double> slots((std::min(count, round) + block_size - 1) / block_size * sums.size);
  std::fill(sums.begin(), sums.end(), 0.0);
  for (std::size_t first = 0; first < count; first += round) {
    const std::size_t size = std::min(round, count - first);
    Execution part = execution;
    part.between_batches = [&](const double share) {
      execution.between_batches((static_cast<double>(first) + share * static_cast<double>(size)) /
                                static_cast<double>(count));
    };
    if (first > 0) {
      part.between_batches(0.0);
      std::fill(slots.begin(), slots.end(), 0.0);
    }
    parallel_for(part, size, block_size, [&](const Range block) {
      body({first + block.begin, first + block.end},
           {&slots[block.begin / block_size * sums.size], sums.size});
    });
    for (std::size_t block = 0; block * block_size < size; ++block) {
      for (std::size_t i = 0; i < sums.size; ++i) {
        sums[i] += slots[block * sums.size + i];
      }
    }
  }
}

Execution on_one_thread(const Execution& execution) {
  return {1, execution.simd, nullptr, [](double /*share*/) {}};
}

}  // namespace estrisk
