// Defines what sample_summary.h declares.

#include "numerics/sample_summary.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "numerics/special.h"

#define ESTRISK_LANES_FILE "numerics/sample_summary_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {
namespace {

constexpr std::size_t kPilotSize = 2000;
constexpr double kNeighbourGap = 0.02;

// The values in an interval, and how many lie below it.
struct Window {
  std::size_t below = 0;
  std::vector<double> values;
};

Window window_of(const Simd simd, const ConstSpan values, const double lower, const double upper) {
  constexpr std::size_t kStep = 1024;
  const auto kernel = ESTRISK_KERNEL(simd, copy_between);
  std::array<double, kStep + kMaxLanes> found{};
  Window window;
  for (std::size_t first = 0; first < values.size; first += kStep) {
    const ConstSpan part{values.data + first, std::min(kStep, values.size - first)};
    const std::size_t count = kernel(part, lower, upper, found.data(), window.below);
    window.values.insert(window.values.end(), found.data(), found.data() + count);
  }
  return window;
}

// A window that almost surely holds the quantiles from `first` to `last`, judged from a pilot
// sample (Floyd and Rivest 1975). Selecting inside it is many times faster than in all values.
Window likely_window(const Simd simd, const ConstSpan values, const double first,
                     const double last) {
  std::vector<double> pilot;
  for (std::size_t i = 0; i < values.size; i += values.size / kPilotSize + 1) {
    if (!std::isnan(values[i])) {
      pilot.push_back(values[i]);
    }
  }
  const auto size = static_cast<double>(pilot.size());
  const auto edge = [&](const double p, const double side) {
    const double rank = p * size + side * (4.0 * std::sqrt(size * p * (1.0 - p)) + 3.0);
    if (rank < 0.0 || rank >= size) {
      return side * kInf;
    }
    const auto position = pilot.begin() + static_cast<std::ptrdiff_t>(rank);
    std::nth_element(pilot.begin(), position, pilot.end());
    return *position;
  };
  const double lower = edge(first, -1.0);
  return window_of(simd, values, lower, edge(last, 1.0));
}

void find_quantiles(const Simd simd, const ConstSpan values, const double count,
                    const ConstSpan probabilities, double* const quantiles) {
  const double first = probabilities[0];
  const double last = probabilities[probabilities.size - 1];
  Window window = likely_window(simd, values, first, last);
  if (std::floor((count - 1.0) * first) < static_cast<double>(window.below) ||
      std::ceil((count - 1.0) * last) >= static_cast<double>(window.below + window.values.size())) {
    window = window_of(simd, values, -kInf, kInf);
  }
  auto unsorted = window.values.begin();
  for (std::size_t i = 0; i < probabilities.size; ++i) {
    const double rank = (count - 1.0) * probabilities[i] - static_cast<double>(window.below);
    const auto at = window.values.begin() + static_cast<std::ptrdiff_t>(rank);
    std::nth_element(unsorted, at, window.values.end());
    unsorted = at;
    const double weight = rank - std::floor(rank);
    const double next = weight > 0.0 ? *std::min_element(at + 1, window.values.end()) : *at;
    quantiles[i] = next == *at ? *at : (1.0 - weight) * *at + weight * next;
  }
}

void find_moments(const Simd simd, const ConstSpan values, const Span summary) {
  const auto kernel = ESTRISK_KERNEL(simd, power_sums);
  const std::array<double, 3> raw = kernel(values, 0.0);
  const double count = raw[0];
  double mean = raw[1] / count;
  double squares = kInf;
  if (std::isfinite(mean)) {
    // The sum of the deviations is what rounding took from the mean.
    const std::array<double, 3> centred = kernel(values, mean);
    mean += centred[1] / count;
    squares = std::max(0.0, centred[2] - centred[1] * (centred[1] / count));
  }
  summary[kCount] = count;
  summary[kMean] = mean;
  summary[kStandardDeviation] = count > 1.0 ? std::sqrt(squares / (count - 1.0)) : kNotANumber;
}

std::vector<Range> neighbour_groups(const ConstSpan probabilities) {
  std::vector<Range> groups;
  for (std::size_t i = 0; i < probabilities.size; ++i) {
    const double gap = i == 0 ? kInf : probabilities[i] - probabilities[i - 1];
    if (gap < 0.0 || gap > kNeighbourGap) {
      groups.push_back({i, i});
    }
    ++groups.back().end;
  }
  return groups;
}

}  // namespace

void summarise_columns(const Execution& execution, const ConstMatrix values,
                       const ConstSpan probabilities, const Matrix result) {
  std::fill_n(result.data, result.rows * result.columns, kNotANumber);
  // A block is worth about a million values, below which waking a thread costs more than it saves.
  const std::size_t block = 1 + (std::size_t{1} << 20U) / (values.rows + 1);
  parallel_for(execution, values.columns, block, [&](const Range columns) {
    for (std::size_t column = columns.begin; column < columns.end; ++column) {
      find_moments(execution.simd, values.column(column), result.column(column));
    }
  });
  const std::vector<Range> groups = neighbour_groups(probabilities);
  parallel_for(execution, values.columns * groups.size(), block, [&](const Range tasks) {
    for (std::size_t task = tasks.begin; task < tasks.end; ++task) {
      const std::size_t column = task / groups.size();
      const Range group = groups[task % groups.size()];
      if (result(kCount, column) > 0.0) {
        find_quantiles(execution.simd, values.column(column), result(kCount, column),
                       {probabilities.data + group.begin, group.end - group.begin},
                       &result(kFirstQuantile + group.begin, column));
      }
    }
  });
}

}  // namespace estrisk
