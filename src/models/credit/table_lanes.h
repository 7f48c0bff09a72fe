// Zero-coupon prices, default probabilities and premiums straight from their formulas. A firm for
// which those would overflow, underflow or cancel is left to the log forms of figures.h.

#include "models/credit/passage_lanes.h"

// NaN where the log forms are needed.
inline Lane plain_credit_figure(const CreditJob& job, const std::size_t row, const double time,
                                const bool price, const bool barrier_only) {
  const Lane assets = load(job.firms.column(0), row);
  const Lane face = load(job.firms.column(2), row);
  const Lane barrier = load(job.firms.column(3), row);
  const Horizon at = horizon_at(log_quotient(assets, barrier), load(job.firms.column(4), row),
                                load(job.firms.column(5), row), time);
  const Lane to_level =
      barrier_only ? at.barrier : log_quotient(assets, max(face, barrier)) * at.inverse;
  const Lane probability =
      assets > barrier ? default_share(to_level, at.barrier, at.drift) : splat(kNan);
  if (!price) {
    const Lane not_tiny = probability > 1e-200 ? probability : splat(kNan);
    return not_tiny < 0.999 ? not_tiny : splat(kNan);
  }
  const Lane tilted = at.drift + load(job.firms.column(6), row) * at.deviation;
  const Lane riskless = face * exp(-at.growth);
  const Lane value = riskless * (1.0 - probability) +
                     load(job.firms.column(1), row) * default_share(to_level, at.barrier, tilted);
  return value > 0.01 * riskless ? value : splat(kNan);
}

// NaN where the log forms are needed. A lane's value never depends on which branches the others
// take.
inline Lane plain_premium(const CreditJob& job, const std::size_t row, const double time) {
  const Lane assets = load(job.firms.column(0), row);
  const Lane face = load(job.firms.column(2), row);
  const Lane barrier = load(job.firms.column(3), row);
  const Lane rate = load(job.firms.column(4), row);
  const Lane volatility = load(job.firms.column(5), row);
  const Lane gamma = load(job.firms.column(6), row);
  const Lane distance = assets > barrier ? log_quotient(assets, barrier) : splat(kNan);
  const Horizon at = horizon_at(distance, rate, volatility, time);
  const Hit hit = hit_by(at, assets / barrier);
  Lane to_level = at.barrier;
  Lane probability = hit.probability;
  if (any(face > barrier)) {
    to_level = face > barrier ? log_quotient(assets, face) * at.inverse : to_level;
    probability = face > barrier ? default_share(to_level, at.barrier, at.drift) : probability;
  }
  Lane recovered = probability;
  if (any(gamma != 0.0)) {
    const Lane tilted = default_share(to_level, at.barrier, at.drift + gamma * at.deviation);
    recovered = gamma != 0.0 ? tilted : recovered;
  }
  const Lane paid = hit.discounted + exp(-at.growth) * (probability - hit.probability);
  const NetSum annuity =
      std::isfinite(job.frequency)
          ? scheduled_annuity(distance, assets / barrier, rate, volatility, time, job.frequency)
          : risky_annuity(at, hit);
  const Lane premium = (paid - load(job.firms.column(1), row) / face * recovered) /
                       (annuity.net + job.accrual * paid);
  const Lane not_tiny = min(probability, recovered) > 1e-200 ? premium : splat(kNan);
  // Over long times a negative rate magnifies the rounding of the probabilities.
  const Lane not_magnified = at.growth > -3.0 ? not_tiny : splat(kNan);
  return annuity.gross < 500.0 * annuity.net ? not_magnified : splat(kNan);
}

inline void fill_credit_groups(const CreditJob& job, const Range block) {
  const CreditFigure in_logs = credit_figure(job.figure);
  const bool price = job.figure == "price";
  const bool premium = job.figure == "premium";
  const bool barrier_only = job.figure == "barrier_probability";
  const std::size_t groups = groups_of(job);
  for (std::size_t item = block.begin; item < block.end; ++item) {
    const std::size_t column = item / groups;
    const std::size_t first = item % groups * kMaxLanes;
    const std::size_t last = std::min(first + kMaxLanes, job.firms.rows);
    for (std::size_t row = first; row < last; row += kLanes) {
      store(job.values.column(column), row,
            premium ? plain_premium(job, row, job.maturity[column])
                    : plain_credit_figure(job, row, job.maturity[column], price, barrier_only));
    }
    for (std::size_t row = first; row < last; ++row) {
      if (std::isnan(job.values(row, column))) {
        fill_cell(job, in_logs, row, column);
      }
    }
  }
}
