// Defines what abreast.h declares.

#include "models/hmm/abreast.h"

#include <algorithm>
#include <memory>
#include <numeric>
#include <utility>

#include "numerics/special.h"

namespace estrisk {
namespace {

// The forward probabilities are rescaled once in so many observations.
constexpr std::size_t kHmmRun = 32;

// The rows that the forward pass leaves for the backward one.
constexpr std::size_t hmm_trail_rows(const std::size_t length, const std::size_t states) {
  return 2 * states * length + length / kHmmRun + 1;
}

struct HmmSamplesJob {
  SpanOf<HmmLane> lanes;
  const std::vector<std::size_t>& lengths;
  const double* values;
  double* trail;
};

}  // namespace
}  // namespace estrisk

#define ESTRISK_LANES_FILE "models/hmm/abreast_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {

std::size_t hmm_lane_count(const Simd simd) { return *ESTRISK_KERNEL(simd, kLanes); }

void hmm_filter_abreast(const Simd simd, const ConstSpan x, const SpanOf<HmmLane> lanes) {
  ESTRISK_KERNEL(simd, hmm_filter_lanes)(x, lanes);
}

HmmSamples::HmmSamples(const Simd simd, std::vector<std::size_t> lengths, const std::size_t states)
    : simd_(simd),
      lengths_(std::move(lengths)),
      size_(std::accumulate(lengths_.begin(), lengths_.end(), std::size_t{0})) {
  const std::size_t longest = *std::max_element(lengths_.begin(), lengths_.end());
  memory_.resize((size_ + hmm_trail_rows(longest, states) + 1) * hmm_lane_count(simd));
}

double* HmmSamples::row(const std::size_t index) {
  const std::size_t width = hmm_lane_count(simd_);
  void* start = memory_.data();
  std::size_t room = memory_.size() * sizeof(double);
  std::align(width * sizeof(double), 0, start, room);
  return static_cast<double*>(start) + index * width;
}

void HmmSamples::set(const std::size_t lane, const ConstSpan values) {
  const std::size_t width = hmm_lane_count(simd_);
  double* const target = row(0) + lane;
  for (std::size_t t = 0; t < values.size; ++t) {
    target[t * width] = values[t];
  }
}

void HmmSamples::count(const SpanOf<HmmLane> lanes) {
  ESTRISK_KERNEL(simd_, hmm_count_lanes)({lanes, lengths_, row(0), row(size_)});
}

}  // namespace estrisk
