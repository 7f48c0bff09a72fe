// Defines what plain.h declares.

#include "models/company/plain.h"

#include "numerics/special.h"
#include "numerics/tail_cut.h"

#define ESTRISK_LANES_FILE "models/company/plain_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {
namespace {

constexpr std::size_t kBlock = 2048;

struct Paths {
  std::vector<std::uint64_t> numbers;
  std::vector<double> values;

  void add(const std::uint64_t number, const double value) {
    numbers.push_back(number);
    values.push_back(value);
  }
};

// Those of the first `count` paths whose total is at least `least`, in order, with their totals.
Paths paths_from(const Execution& execution, const PlainJob& job, const std::size_t count,
                 const double least) {
  const auto kernel = ESTRISK_KERNEL(execution.simd, fill_totals);
  std::vector<Paths> found((count + kBlock - 1) / kBlock);
  parallel_for(execution, count, kBlock, [&](const Range block) {
    std::array<double, kBlock> totals{};
    kernel(job, block.begin, {totals.data(), block.end - block.begin});
    for (std::size_t i = block.begin; i < block.end; ++i) {
      if (totals[i - block.begin] >= least) {
        found[block.begin / kBlock].add(i, totals[i - block.begin]);
      }
    }
  });
  Paths all;
  for (Paths& part : found) {
    all.numbers.insert(all.numbers.end(), part.numbers.begin(), part.numbers.end());
    all.values.insert(all.values.end(), part.values.begin(), part.values.end());
    part = {};
  }
  return all;
}

// At least the `wanted` largest. A pilot run says where they begin.
Paths largest_paths(const Execution& execution, const PlainJob& job, const double wanted) {
  constexpr std::size_t kPilot = 8 * kBlock;
  const double expected = wanted * kPilot / static_cast<double>(job.paths);
  const double rank = expected + 6.0 * std::sqrt(expected) + 12.0;
  if (job.paths > 4 * kPilot && rank < kPilot) {
    const double least = cut_tail(paths_from(execution, job, kPilot, -kInf).values, rank).at;
    Paths found = paths_from(execution, job, job.paths, least);
    if (static_cast<double>(found.values.size()) > wanted) {
      return found;
    }
  }
  return paths_from(execution, job, job.paths, -kInf);
}

// `paths` holds weights in place of totals.
std::vector<double> sum_over(const Execution& execution, const PlainJob& job, const Paths& paths,
                             const std::vector<double>& centres) {
  const auto kernel = ESTRISK_KERNEL(execution.simd, add_paths);
  std::vector<double> sums(2 * centres.size());
  parallel_sum(execution, paths.numbers.size(), kBlock, {sums.data(), sums.size()},
               [&](const Range block, const Span slot) {
                 const std::size_t size = block.end - block.begin;
                 kernel(job, {&paths.numbers[block.begin], size},
                        {&paths.values[block.begin], size}, {centres.data(), centres.size()}, slot);
               });
  return sums;
}

}  // namespace

Quantile sum_plain_tail(const Execution& execution, const PlainJob& job, const Matrix sums) {
  const auto paths = static_cast<double>(job.paths);
  const double count = job.count;
  // So many ranks on each side of the value at risk stand for it.
  const double band = std::floor(std::pow(std::min(count, paths - count - 1.0), 0.7));
  const Paths largest = largest_paths(execution, job, count + band);
  const TailCut cut = cut_tail(largest.values, count);
  const double upper = cut_tail(largest.values, count - band).at;
  const double lower = cut_tail(largest.values, count + band).at;

  Paths near;
  Paths beyond;
  for (std::size_t i = 0; i < largest.values.size(); ++i) {
    const double total = largest.values[i];
    if (total >= lower && total <= upper) {
      near.add(largest.numbers[i], 1.0);
    }
    if (total >= cut.at) {
      beyond.add(largest.numbers[i], cut.weight(total));
    }
  }
  std::vector<double> centres(sums.columns);
  const std::vector<double> near_sums = sum_over(execution, job, near, centres);
  for (std::size_t i = 0; i < sums.columns; ++i) {
    centres[i] = near_sums[2 * i] / static_cast<double>(near.numbers.size());
  }
  centres.back() = cut.at;
  const std::vector<double> tail_sums = sum_over(execution, job, beyond, centres);
  for (std::size_t i = 0; i < sums.columns; ++i) {
    std::copy_n(&tail_sums[2 * i], 2, sums.column(i).begin());
    sums(2, i) = centres[i];
  }
  return {cut.at, (upper - lower) / (2.0 * band) * std::sqrt(count * (1.0 - count / paths))};
}

void simulate_company(const Execution& execution, const PlainJob& job, const Matrix losses) {
  const auto kernel = ESTRISK_KERNEL(execution.simd, fill_losses);
  parallel_for(execution, job.paths, kBlock,
               [&](const Range block) { kernel(job, block, losses); });
}

void risk_values(const Simd simd, const Marginal& risk, const Span scores) {
  ESTRISK_KERNEL(simd, fill_risk_values)(risk, scores);
}

}  // namespace estrisk
