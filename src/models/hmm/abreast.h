// The passes of hmm.h for several models at once, one a lane.
#pragma once

#include <cstddef>
#include <vector>

#include "models/hmm/hmm.h"

namespace estrisk {

// A lane's model, and what a pass finds for it. Neither depends on the other lanes.
struct HmmLane {
  const HmmParameters* model = nullptr;
  // NaN if a state became so unlikely that only HmmSmoother, which can work in logs, will do.
  double log_lik = 0.0;
  HmmCounts counts;
  std::vector<double> next;  // the probabilities of the states after the last observation
};

std::size_t hmm_lane_count(Simd simd);

// Fills `log_lik` and `next` in each of hmm_lane_count() lanes, which all read x.
void hmm_filter_abreast(Simd simd, ConstSpan x, SpanOf<HmmLane> lanes);

// A sample for each lane, all with sequences of the same lengths. Give each thread its own.
class HmmSamples {
 public:
  HmmSamples(Simd simd, std::vector<std::size_t> lengths, std::size_t states);

  // `values` has the sequences end to end.
  void set(std::size_t lane, ConstSpan values);

  // The E step, which fills `log_lik` and `counts` in each lane.
  void count(SpanOf<HmmLane> lanes);

 private:
  // Each row holds a value for each lane, and starts where a lane would.
  double* row(std::size_t index);

  Simd simd_;
  std::vector<std::size_t> lengths_;
  std::size_t size_;
  std::vector<double> memory_;
};

}  // namespace estrisk
