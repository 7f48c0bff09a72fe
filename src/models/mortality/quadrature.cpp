// Defines what quadrature.h declares.

#include "models/mortality/quadrature.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace estrisk {
namespace {

// How a record starts or stops. A departure is alive.
enum EndKind : std::size_t { kEntry, kDeparture, kDeath, kEndKinds };

// Sums of the Chebyshev polynomials T_k, with one more than the ages for the sake of integrals.
using BandMoments = std::array<double, kAgesInBand + 1>;

}  // namespace
}  // namespace estrisk

#define ESTRISK_LANES_FILE "models/mortality/quadrature_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {
namespace {

// The ends of the records, sorted by cell, by band and by kind.
class RecordEnds {
 public:
  RecordEnds(const Simd simd, const Records& records, const AgeBands& bands)
      : first_(records.cells.level.rows * bands.count * kEndKinds + 2),
        ages_(2 * records.cell.size) {
    const std::size_t size = records.cell.size;
    std::vector<int> groups(2 * size);
    ESTRISK_KERNEL(simd, group_ends)(records, bands, {groups.data(), size, 2});
    for (std::size_t i = 0; i < size; ++i) {
      ++first_[static_cast<std::size_t>(groups[i]) + 2];
      ++first_[static_cast<std::size_t>(groups[size + i]) + 2];
    }
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    for (std::size_t i = 0; i < size; ++i) {
      ages_[first_[static_cast<std::size_t>(groups[i]) + 1]++] = records.enter[i];
      ages_[first_[static_cast<std::size_t>(groups[size + i]) + 1]++] = records.exit[i];
    }
  }

  // `bin` counts the bands of one cell after another.
  ConstSpan ages(const std::size_t bin, const EndKind kind) const {
    const std::size_t group = bin * kEndKinds + kind;
    return {ages_.data() + first_[group], first_[group + 1] - first_[group]};
  }

 private:
  std::vector<std::size_t> first_;
  std::vector<double> ages_;
};

// T_k at Chebyshev's points in [-1, 1], of which the row for k = 1 holds the points themselves.
using BandTable = std::array<std::array<double, kAgesInBand>, kAgesInBand>;

BandTable chebyshev_table() {
  BandTable table{};
  for (std::size_t k = 0; k < kAgesInBand; ++k) {
    for (std::size_t node = 0; node < kAgesInBand; ++node) {
      table[k][node] = std::cos(portable::kPi * static_cast<double>(k * (2 * node + 1)) /
                                static_cast<double>(2 * kAgesInBand));
    }
  }
  return table;
}

// Appends the weights at the points that give these moments.
void append_weights(const BandTable& table, const BandMoments& moments,
                    std::vector<double>& weights) {
  std::array<double, kAgesInBand> own{};
  for (std::size_t k = 0; k < kAgesInBand; ++k) {
    const double coefficient = moments[k] * (k == 0 ? 1.0 : 2.0) / static_cast<double>(kAgesInBand);
    for (std::size_t node = 0; node < kAgesInBand; ++node) {
      own[node] += coefficient * table[k][node];
    }
  }
  weights.insert(weights.end(), own.begin(), own.end());
}

// The moments of the years lived, from those of the ends of exposure less those of its starts. The
// integral of T_k is (T_(k+1) / (k + 1) - T_(k-1) / (k - 1)) / 2.
BandMoments years_lived(const BandMoments& ends, const double half_width) {
  BandMoments years{half_width * ends[1], half_width * ends[2] / 4.0};
  for (std::size_t k = 2; k < kAgesInBand; ++k) {
    years[k] =
        0.5 * half_width *
        (ends[k + 1] / static_cast<double>(k + 1) - ends[k - 1] / static_cast<double>(k - 1));
  }
  return years;
}

}  // namespace

AgeQuadrature summarise_records(const Simd simd, const Records& records, const AgeBands& bands) {
  static const BandTable table = chebyshev_table();
  const auto moments_of = ESTRISK_KERNEL(simd, band_moments);
  const RecordEnds sorted(simd, records, bands);
  const double half_width = 0.5 * bands.width;
  AgeQuadrature rule;
  // Nobody is left at the end of a cell's last band, so the next cell starts from 0.
  double arriving = 0.0;
  for (std::size_t bin = 0; bin < records.cells.level.rows * bands.count; ++bin) {
    if (arriving == 0.0 && sorted.ages(bin, kEntry).size == 0) {
      continue;
    }
    const double middle =
        bands.youngest + (static_cast<double>(bin % bands.count) + 0.5) * bands.width;
    const BandMoments entries = moments_of(sorted.ages(bin, kEntry), middle, half_width);
    const BandMoments deaths = moments_of(sorted.ages(bin, kDeath), middle, half_width);
    BandMoments ends = moments_of(sorted.ages(bin, kDeparture), middle, half_width);
    const double staying = arriving + entries[0] - deaths[0] - ends[0];
    for (std::size_t k = 0; k < ends.size(); ++k) {
      ends[k] += deaths[k] - entries[k] + staying - (k % 2 == 0 ? arriving : -arriving);
    }
    arriving = staying;
    rule.cell.insert(rule.cell.end(), kAgesInBand, static_cast<int>(bin / bands.count) + 1);
    for (const double point : table[1]) {
      rule.age.push_back(middle + half_width * point);
    }
    append_weights(table, deaths, rule.deaths);
    append_weights(table, years_lived(ends, half_width), rule.years);
  }
  return rule;
}

}  // namespace estrisk
