// The kernel of outcomes_of() in capital.h, with one parameter set a lane.

#include "models/mortality/annuities_lanes.h"

inline void fill_cumulants(const CumulantJob& job, const Range block) {
  const Scheme& scheme = job.scheme;
  const Portfolio& lives = scheme.powers[0];
  const double one = 1.0;
  const double certain =
      std::accumulate(scheme.this_year.values.begin(), scheme.this_year.values.end(), 0.0);
  PaymentRun this_year(scheme.this_year.times, scheme.this_year.values);
  PaymentRun later(scheme.later.times, scheme.later.values);
  PaymentRun year_end({&one, 1}, {&one, 1});
  CellWalk walk(scheme.cells, job.parameters);
  for (std::size_t row = block.begin; row < block.end; row += kLanes) {
    CellLaws laws = walk.start(row);
    std::array<Lane, 4> sums{};
    for (std::size_t cell = 0; cell < scheme.cells.level.rows; ++cell) {
      if (walk.move(laws, cell)) {
        this_year.set_slope(laws.slope);
        later.set_slope(laws.slope);
        year_end.set_slope(laws.slope);
      }
      for (std::size_t life = lives.first[cell]; life < lives.first[cell + 1]; ++life) {
        const Lane w = laws.ageing_hazard(lives.age[life]);
        const Lane soon = this_year.value(laws, w);
        const Lane deferred = later.value(laws, w);
        const Lane p = year_end.value(laws, w);
        const Lane q = 1.0 - p;
        // A death releases the reserve, and the instalments that it forestalls on average.
        const Lane release = deferred / p + (q > 0.0 ? (certain - soon) / q : Lane{});
        const Lane variance = release * release * p * q;
        sums[0] += lives.pension[life] * (soon + deferred);
        sums[1] += scheme.powers[1].pension[life] * variance;
        sums[2] += scheme.powers[2].pension[life] * variance * release * (q - p);
        sums[3] +=
            scheme.powers[3].pension[life] * variance * release * release * (1.0 - 6.0 * p * q);
      }
    }
    for (std::size_t k = 0; k < sums.size(); ++k) {
      store(job.cumulants.column(k), row, sums[k]);
    }
  }
}
