// Zero-coupon prices and default probabilities straight from their formulas. A firm for which
// those would overflow, underflow or cancel is left to the log forms of figures.h.

// NaN where the quotient is infinite although neither amount is 0.
ESTRISK_INLINE Lane log_quotient(const Lane x, const Lane y) {
  const Lane size = log1p(abs(x - y) / min(x, y));
  const Lane checked = size * min(x, y) == kInfinity ? splat(kNan) : size;
  return x < y ? -checked : checked;
}

// F_a in the units of DefaultEvent, or NaN where (K / A)^kappa would magnify an underflow.
ESTRISK_INLINE Lane default_share(const Lane level, const Lane barrier, const Lane drift) {
  const Lane d = level + drift;
  const Lane exponent = barrier == kInfinity ? splat(-kInfinity) : -2.0 * barrier * drift;
  const Lane reflection = exp(exponent) * normal_cdf(d - 2.0 * barrier);
  return exponent < 200.0 ? normal_cdf(-d) + reflection : splat(kNan);
}

// NaN where the log forms are needed.
inline Lane plain_credit_figure(const CreditJob& job, const std::size_t row, const double time,
                                const bool price, const bool barrier_only) {
  const Lane assets = load(job.firms.column(0), row);
  const Lane face = load(job.firms.column(2), row);
  const Lane barrier = load(job.firms.column(3), row);
  const Lane growth = load(job.firms.column(4), row) * time;
  const Lane deviation = load(job.firms.column(5), row) * std::sqrt(time);
  const Lane inverse = deviation < kLeastDeviation ? splat(kNan) : 1.0 / deviation;
  const Lane to_barrier = log_quotient(assets, barrier) * inverse;
  const Lane to_level =
      barrier_only ? to_barrier : log_quotient(assets, max(face, barrier)) * inverse;
  const Lane drift = growth * inverse - 0.5 * deviation;
  const Lane probability =
      assets > barrier ? default_share(to_level, to_barrier, drift) : splat(kNan);
  if (!price) {
    const Lane not_tiny = probability > 1e-200 ? probability : splat(kNan);
    return not_tiny < 0.999 ? not_tiny : splat(kNan);
  }
  const Lane tilted = drift + load(job.firms.column(6), row) * deviation;
  const Lane riskless = face * exp(-growth);
  const Lane value = riskless * (1.0 - probability) +
                     load(job.firms.column(1), row) * default_share(to_level, to_barrier, tilted);
  return value > 0.01 * riskless ? value : splat(kNan);
}

inline void fill_credit_groups(const CreditJob& job, const Range block) {
  const CreditFigure in_logs = credit_figure(job.figure);
  const bool price = job.figure == "price";
  const bool barrier_only = job.figure == "barrier_probability";
  const std::size_t groups = groups_of(job);
  for (std::size_t item = block.begin; item < block.end; ++item) {
    const std::size_t column = item / groups;
    const std::size_t first = item % groups * kMaxLanes;
    const std::size_t last = std::min(first + kMaxLanes, job.firms.rows);
    for (std::size_t row = first; row < last; row += kLanes) {
      store(job.values.column(column), row,
            plain_credit_figure(job, row, job.maturity[column], price, barrier_only));
    }
    for (std::size_t row = first; row < last; ++row) {
      if (std::isnan(job.values(row, column))) {
        fill_cell(job, in_logs, row, column);
      }
    }
  }
}
