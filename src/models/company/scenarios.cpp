// Defines what scenarios.h declares.

#include "models/company/scenarios.h"

#include <utility>

#define ESTRISK_LANES_FILE "models/company/scenarios_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {
namespace {

using Ranking = std::vector<std::pair<double, std::uint32_t>>;

// The points by rising key, with those before `cut` apart from the rest.
template <typename Key>
Ranking rank_points(const std::size_t size, const std::size_t cut, const Key& key) {
  Ranking ranking(size);
  for (std::size_t point = 0; point < size; ++point) {
    const double value = key(point);
    ranking[point] = {std::isnan(value) ? 0.0 : value, static_cast<std::uint32_t>(point)};
  }
  const auto middle = ranking.begin() + static_cast<std::ptrdiff_t>(cut);
  std::sort(ranking.begin(), middle);
  std::sort(middle, ranking.end());
  return ranking;
}

}  // namespace

Scenarios make_scenarios(const Simd simd, const ConditionalJob& job, const std::size_t scrambling,
                         const std::size_t pilot, const std::vector<Variation>& variations) {
  const std::size_t size = job.count;
  const std::size_t width = job.company.state_size;
  Scenarios drawn{size,
                  pilot,
                  width,
                  std::vector<double>(size * width),
                  std::vector<double>(size),
                  std::vector<double>(size),
                  std::vector<RankedScores>(variations.size())};
  std::vector<double> totals(size);
  ESTRISK_KERNEL(simd, fill_scenarios)(job, scrambling, variations, drawn, {totals.data(), size});

  Scenarios sorted = drawn;
  const Ranking order =
      rank_points(size, drawn.pilot, [&](const std::size_t n) { return totals[n]; });
  for (std::size_t point = 0; point < size; ++point) {
    const std::size_t from = order[point].second;
    sorted.weights[point] = drawn.weights[from];
    sorted.settled[point] = drawn.settled[from];
    for (std::size_t j = 0; j < width; ++j) {
      sorted.states[sorted.place(point, j)] = drawn.states[drawn.place(from, j)];
    }
  }
  for (std::size_t i = 0; i < variations.size(); ++i) {
    if (variations[i] == Variation::table) {
      const auto score_of = [&](const std::size_t n) { return sorted.states[sorted.place(n, i)]; };
      for (const auto& [score, point] : rank_points(size, 0, score_of)) {
        sorted.ranked[i].scores.push_back(score);
        sorted.ranked[i].points.push_back(point);
      }
    }
  }
  return sorted;
}

}  // namespace estrisk
