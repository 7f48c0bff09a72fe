// Weighted points of a company's copula, which all its parameter draws share.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "models/company/conditional.h"

namespace estrisk {

// One risk's scores in rising order, with the point of each.
struct RankedScores {
  std::vector<double> scores;
  std::vector<std::uint32_t> points;
};

// The points of one scrambling of a ConditionalJob, at T = 0. The first `pilot` are an even sample
// of their own. Within those and within the rest, points rise by their total under the job's own
// risks, so that neighbours tend to lie on the same side of any threshold.
struct Scenarios {
  std::size_t size;
  std::size_t pilot;
  std::size_t width;           // of a state
  std::vector<double> states;  // see place()
  std::vector<double> weights;
  std::vector<double> settled;       // the total of the risks that neither a draw nor T bends
  std::vector<RankedScores> ranked;  // for each risk; empty unless it is a table that varies

  // The states of kMaxLanes points lie together.
  std::size_t place(const std::size_t point, const std::size_t j) const {
    return (point / kMaxLanes * width + j) * kMaxLanes + point % kMaxLanes;
  }
};

// What the draws do to a risk.
enum class Variation { none, formula, table };

Scenarios make_scenarios(Simd simd, const ConditionalJob& job, std::size_t scrambling,
                         std::size_t pilot, const std::vector<Variation>& variations);

}  // namespace estrisk
