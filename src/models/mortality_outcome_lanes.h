// The kernel of outcomes_of() in mortality_capital.h, with one parameter set a lane.

#include "models/mortality_annuities_lanes.h"

// Payments under the laws of the lanes.
class PaymentRun {
 public:
  PaymentRun(const Scheme& scheme, const Payments& payments)
      : job_{scheme.cells, scheme.powers[0], {}, payments.times, payments.values, {}},
        growth_(payments.times.size) {}

  ESTRISK_INLINE void set_slope(const Lane slope) { fill_growth(job_.times, slope, growth_); }

  ESTRISK_INLINE Lane value(const Lane w, const Lane slope, const Lane m, const Lane c) const {
    return any(c > 0.0) ? annuity<true>(job_, growth_, w, slope, m, c)
                        : annuity<false>(job_, growth_, w, slope, m, c);
  }

 private:
  AnnuityJob job_;
  LaneBuffer growth_;
};

inline void fill_cumulants(const CumulantJob& job, const Range block) {
  const Scheme& scheme = job.scheme;
  const Cells& cells = scheme.cells;
  const Portfolio& lives = scheme.powers[0];
  const double one = 1.0;
  const double certain =
      std::accumulate(scheme.this_year.values.begin(), scheme.this_year.values.end(), 0.0);
  PaymentRun this_year(scheme, scheme.this_year);
  PaymentRun later(scheme, scheme.later);
  PaymentRun year_end(scheme, {{&one, 1}, {&one, 1}});
  LaneBuffer parameters(job.parameters.columns);
  for (std::size_t row = block.begin; row < block.end; row += kLanes) {
    for (std::size_t j = 0; j < job.parameters.columns; ++j) {
      parameters.set(j, load(job.parameters.column(j), row));
    }
    const Lane m = exp(parameters[cells.coefficients()]);
    const Lane c = exp(parameters[cells.coefficients() + 1]);
    std::array<Lane, 4> sums{};
    Lane last_slope = splat(kNan);
    for (std::size_t cell = 0; cell < cells.level.rows; ++cell) {
      const Lane level = predictor(cells.level, cell, parameters, 0);
      const Lane slope = predictor(cells.slope, cell, parameters, cells.level.columns);
      if (any(slope != last_slope)) {
        this_year.set_slope(slope);
        later.set_slope(slope);
        year_end.set_slope(slope);
      }
      last_slope = slope;
      for (std::size_t life = lives.first[cell]; life < lives.first[cell + 1]; ++life) {
        const Lane w = 1.0 / (c + exp(-min(level + slope * lives.age[life], splat(300.0))));
        const Lane soon = this_year.value(w, slope, m, c);
        const Lane deferred = later.value(w, slope, m, c);
        const Lane p = year_end.value(w, slope, m, c);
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
