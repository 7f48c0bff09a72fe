// Kernels of failure.h.

#include "models/vasicek/vasicek_lanes.h"
#include "models/vasicek/calibration_lanes.h"

inline void fill_horizon(const HorizonJob& job, const Range block) {
  Calibration calibration(job.bonds);
  const double direction = job.bonds.value[0] > 0.0 ? -1.0 : 1.0;
  for (std::size_t row = block.begin; row < block.end; row += kLanes) {
    const Vasicek model = load_vasicek(job.models.parameters, row);
    const Lane r0 = load(job.models.r0, row);
    calibration.reprice(job.prices, row);
    const Lane drift = calibration.solve(model, r0);
    YearAhead year(model, drift, model.a - drift);
    year.discount_at(Lane{}, r0);
    for (std::size_t j = 0; j < job.bonds.value.size; ++j) {
      const LanePair bond = year.growth(job.bonds.maturity[j], calibration.gap(j));
      store(job.centre.column(j), row, log(calibration.share(j)) + bond.first);
      store(job.slope.column(j), row, direction * bond.second);
    }
    store(job.lambda, row, (model.a - drift) / model.sigma);
  }
}

// The log of the portfolio's value at z, and its derivative.
ESTRISK_INLINE LanePair log_horizon_value(const ConstMatrix centre, const ConstMatrix slope,
                                          const std::size_t row, const Lane z) {
  Lane largest = load(centre.column(0), row) + load(slope.column(0), row) * z;
  if (centre.columns == 1) {
    return {largest, load(slope.column(0), row)};
  }
  for (std::size_t j = 1; j < centre.columns; ++j) {
    largest = max(largest, load(centre.column(j), row) + load(slope.column(j), row) * z);
  }
  Lane sum{};
  Lane derivative{};
  for (std::size_t j = 0; j < centre.columns; ++j) {
    const Lane own = load(slope.column(j), row);
    const Lane term = exp(min(load(centre.column(j), row) + own * z - largest, Lane{}));
    sum += term;
    derivative += term * own;
  }
  return {largest + log(sum), derivative / sum};
}

// Finds the true shock whose loss is the capital. The log value is convex and monotone, so Newton's
// method converges from anywhere. A lane stops by itself.
inline void fill_breaches(const BreachJob& job, const Range block) {
  constexpr int kMaxSteps = 100;
  constexpr double kLastStep = 1e-7;
  constexpr double kFarthest = 40.0;  // the normal tail is 0 beyond
  for (std::size_t row = block.begin; row < block.end; row += kLanes) {
    const Lane target =
        log_horizon_value(job.used_centre, job.used_slope, row, load(job.score, row)).first;
    Lane shock{};
    Lane last = splat(1.0);
    for (int i = 0; i < kMaxSteps && any(last > kLastStep); ++i) {
      const LanePair value = log_horizon_value(job.true_centre, job.true_slope, row, shock);
      const Lane aim = shock + (target - value.first) / value.second;
      const Lane next =
          last > kLastStep ? min(max(aim, splat(-kFarthest)), splat(kFarthest)) : shock;
      last = abs(next - shock);
      shock = next;
    }
    store(job.failures, row, normal_cdf(-shock));
  }
}
