// The values of annuities.

#include <numeric>
#include <utility>

#include "models/mortality/mortality.h"

#define ESTRISK_LANES_FILE "models/mortality/annuities_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {
namespace {

using Moments = std::vector<double>;

// Adds weight times each Chebyshev polynomial at x.
void add_polynomials(Moments& moments, const double x, const double weight) {
  double previous = weight * x;
  double current = weight;
  for (double& moment : moments) {
    moment += current;
    previous = std::exchange(current, 2.0 * x * current - previous);
  }
}

// Replaces the portfolio's lives from `first` on, unless that would make them more.
void compress_last(Portfolio& lives, const std::size_t first, const double width) {
  const auto ages = lives.age.begin() + static_cast<std::ptrdiff_t>(first);
  if (lives.age.size() - first <= 8) {
    return;
  }
  const double youngest = *std::min_element(ages, lives.age.end());
  const double span = std::max(*std::max_element(ages, lives.age.end()) - youngest, 1e-6);
  // One long band takes fewer ages than two short ones.
  const double count = std::floor(span / (3.0 * width)) + 1.0;
  const double nodes = std::ceil(6.0 + 13.0 * span / (count * width));
  if (count * nodes >= static_cast<double>(lives.age.size() - first)) {
    return;
  }
  const Moments zeros(static_cast<std::size_t>(nodes));
  std::vector<Moments> bands(static_cast<std::size_t>(count), zeros);
  for (std::size_t life = first; life < lives.age.size(); ++life) {
    const double place = (lives.age[life] - youngest) * (count / span);
    const double band = std::min(std::floor(place), count - 1.0);
    add_polynomials(bands[static_cast<std::size_t>(band)], 2.0 * (place - band) - 1.0,
                    lives.pension[life]);
  }
  lives.age.resize(first);
  lives.pension.resize(first);
  for (std::size_t band = 0; band < bands.size(); ++band) {
    for (std::size_t node = 0; node < zeros.size(); ++node) {
      const double x = std::cos(portable::kPi * (static_cast<double>(node) + 0.5) / nodes);
      Moments at_node = zeros;
      add_polynomials(at_node, x, 2.0 / nodes);
      at_node[0] /= 2.0;
      lives.age.push_back(youngest + span / count * (static_cast<double>(band) + 0.5 * (1.0 + x)));
      lives.pension.push_back(
          std::inner_product(at_node.begin(), at_node.end(), bands[band].begin(), 0.0));
    }
  }
}

}  // namespace

Portfolio compress_lives(const SpanOf<const int> cell, const ConstSpan age, const ConstSpan pension,
                         const ConstSpan width) {
  // A counting sort by cell.
  std::vector<std::size_t> ends(width.size + 1);
  for (const int own : cell) {
    ++ends[static_cast<std::size_t>(own)];
  }
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<std::size_t> order(cell.size);
  for (std::size_t life = 0; life < cell.size; ++life) {
    order[ends[static_cast<std::size_t>(cell[life] - 1)]++] = life;
  }
  Portfolio lives{{0}, {}, {}};
  for (std::size_t own = 0, next = 0; own < width.size; ++own) {
    for (; next < ends[own]; ++next) {
      lives.age.push_back(age[order[next]]);
      lives.pension.push_back(pension[order[next]]);
    }
    compress_last(lives, lives.first.back(), width[own]);
    lives.first.push_back(lives.age.size());
  }
  return lives;
}

void value_annuities(const Execution& execution, const AnnuityJob& job) {
  const auto payments = static_cast<double>(job.portfolio.age.size() * job.times.size);
  parallel_for(execution, job.reserves.size, block_size_for(1.0 + 2.0 * payments),
               ESTRISK_KERNEL(execution.simd, fill_reserves), job);
}

}  // namespace estrisk
