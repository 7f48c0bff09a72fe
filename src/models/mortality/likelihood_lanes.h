// The kernels of likelihood.h.

#include "models/mortality/terms_lanes.h"

// The sums over some groups of kLanes records or ages. Each stage runs through all the groups, so
// that the processor can overlap them.
template <bool Gompertz>
class RecordTile {
 public:
  static constexpr std::size_t kGroups = 16;

  RecordTile(const Records& records, const AgeQuadrature* const rule,
             const std::vector<double>& parameters)
      : records_(records),
        rule_(rule),
        parameters_(parameters),
        count_(records.cells.coefficients()),
        used_(Gompertz ? count_ : count_ + 2),
        m_(std::exp(parameters[count_])),
        c_(std::exp(parameters[count_ + 1])),
        covariates_(used_ * kGroups) {}

  // To the value, the gradient, and the Hessian's lower triangle column by column.
  ESTRISK_INLINE void add(const Range tile, LaneBuffer& totals) {
    const std::size_t groups = (tile.end - tile.begin + kLanes - 1) / kLanes;
    gather(tile, groups);
    Lane value{};
    for (std::size_t g = 0; g < groups; ++g) {
      const std::size_t first = tile.begin + g * kLanes;
      const RecordTerms<Gompertz> terms =
          rule_ != nullptr
              ? age_terms<Gompertz>(records_, *rule_, first, first_[0][g], first_[1][g], m_, c_)
              : record_terms<Gompertz>(records_, first, first_[0][g], first_[1][g], m_, c_);
      value += terms.value;
#pragma GCC unroll 4
      for (std::size_t i = 0; i < kKinds; ++i) {
        first_[i][g] = terms.first[i];
#pragma GCC unroll 4
        for (std::size_t j = 0; j <= i; ++j) {
          second_[i][j][g] = terms.second[i][j];
        }
      }
    }
    totals.set(0, totals[0] + value);
    for (std::size_t j = 0; j < used_; ++j) {
      Lane slope{};
      for (std::size_t g = 0; g < groups; ++g) {
        slope += first_[kind(j)][g] * covariates_[j * kGroups + g];
      }
      totals.set(1 + j, totals[1 + j] + slope);
      for (std::size_t i = j; i < used_; ++i) {
        const ByGroup& bends = second_[kind(i)][kind(j)];
        Lane bend{};
        for (std::size_t g = 0; g < groups; ++g) {
          bend += bends[g] * covariates_[i * kGroups + g] * covariates_[j * kGroups + g];
        }
        const std::size_t place = 1 + (count_ + 2) * (j + 1) + i;
        totals.set(place, totals[place] + bend);
      }
    }
  }

 private:
  static constexpr std::size_t kKinds = Gompertz ? 2 : 4;
  using ByGroup = std::array<Lane, kGroups>;

  std::size_t kind(const std::size_t j) const {
    return j < count_ ? static_cast<std::size_t>(j >= records_.cells.level.columns)
                      : j - count_ + 2;
  }

  // Fills the covariates, and leaves the levels and the slopes in place of their derivatives.
  ESTRISK_INLINE void gather(const Range tile, const std::size_t groups) {
    const Cells& cells = records_.cells;
    const int* const cell = rule_ != nullptr ? rule_->cell.data() : records_.cell.data;
    // With a continuous covariate, each record has the next cell.
    bool in_order = tile.end - tile.begin == groups * kLanes;
    for (std::size_t i = tile.begin + 1; in_order && i < tile.end; ++i) {
      in_order = cell[i] == cell[i - 1] + 1;
    }
    for (std::size_t g = 0; g < groups; ++g) {
      first_[0][g] = first_[1][g] = Lane{};
    }
    for (std::size_t j = 0; j < count_; ++j) {
      const ConstSpan column =
          kind(j) == 0 ? cells.level.column(j) : cells.slope.column(j - cells.level.columns);
      ByGroup& linear = first_[kind(j)];
      for (std::size_t g = 0; g < groups; ++g) {
        const std::size_t first = tile.begin + g * kLanes;
        Lane x{};
        if (in_order) {
          std::memcpy(&x, column.data + cell[first] - 1, sizeof x);
        } else {
#pragma GCC unroll 8
          for (std::size_t lane = 0; lane < kLanes; ++lane) {
            x[lane] = column.data[cell[std::min(first + lane, tile.end - 1)] - 1];
          }
        }
        covariates_.set(j * kGroups + g, x);
        linear[g] += parameters_[j] * x;
      }
    }
    for (std::size_t j = count_; j < used_; ++j) {
      for (std::size_t g = 0; g < groups; ++g) {
        covariates_.set(j * kGroups + g, splat(1.0));
      }
    }
  }

  std::array<ByGroup, kKinds> first_;
  std::array<std::array<ByGroup, kKinds>, kKinds> second_;
  const Records& records_;
  const AgeQuadrature* rule_;
  const std::vector<double>& parameters_;
  std::size_t count_;
  std::size_t used_;
  double m_;
  double c_;
  LaneBuffer covariates_;
};

template <bool Gompertz>
inline void sum_records(const Records& records, const AgeQuadrature* const rule,
                        const std::vector<double>& parameters, const Range block, const Span sums) {
  constexpr std::size_t kStep = RecordTile<Gompertz>::kGroups * kLanes;
  RecordTile<Gompertz> tile(records, rule, parameters);
  LaneBuffer totals(sums.size);
  for (std::size_t first = block.begin; first < block.end; first += kStep) {
    tile.add({first, std::min(first + kStep, block.end)}, totals);
  }
  for (std::size_t j = 0; j < sums.size; ++j) {
    sums[j] = total(totals[j]);
  }
}

// Over a block of the ages of `rule`, or of the records if it is null.
inline void add_records(const Records& records, const AgeQuadrature* const rule,
                        const std::vector<double>& parameters, const Range block, const Span sums) {
  const std::size_t count = records.cells.coefficients();
  if (parameters[count] == -kInfinity && parameters[count + 1] == -kInfinity) {
    sum_records<true>(records, rule, parameters, block, sums);
  } else {
    sum_records<false>(records, rule, parameters, block, sums);
  }
}

// The youngest age at entry and the oldest at exit.
inline std::array<double, 2> age_range(const Records& records) {
  Lane youngest = splat(kInfinity);
  Lane oldest{};
  for (std::size_t first = 0; first < records.enter.size; first += kLanes) {
    youngest = min(youngest, load(records.enter, first));
    oldest = max(oldest, load(records.exit, first));
  }
  std::array<double, 2> range{kInfinity, 0.0};
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    range = {std::min<double>(range[0], youngest[lane]), std::max<double>(range[1], oldest[lane])};
  }
  return range;
}
