// What the estimators of a company share: its risks as functions of their scores, and back.

#ifndef ESTRISK_COMPANY_LANES
#if ESTRISK_LANES == ESTRISK_WIDEST
#define ESTRISK_COMPANY_LANES
#endif

// Piecewise linear through (from, to), and flat beyond. Where `from` repeats, the last one counts.
inline Lane read_table(const ConstSpan from, const ConstSpan to, const Lane x) {
  Lane y{};
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    const double at = x[lane];
    const auto k =
        static_cast<std::size_t>(std::upper_bound(from.begin(), from.end(), at) - from.data);
    y[lane] = k == 0 || k == from.size
                  ? to[k == 0 ? 0 : k - 1]
                  : to[k - 1] + (to[k] - to[k - 1]) * (at - from[k - 1]) / (from[k] - from[k - 1]);
  }
  return y;
}

ESTRISK_INLINE Lane pareto_value(const Marginal& risk, const Lane hazard) {
  return risk.origin +
         risk.scale *
             (risk.shape == 0.0 ? hazard : expm1(risk.shape * hazard) * (1.0 / risk.shape));
}

ESTRISK_INLINE Lane pareto_hazard(const Marginal& risk, const Lane value) {
  const Lane excess = max(value - risk.origin, Lane{}) * (1.0 / risk.scale);
  return risk.shape == 0.0 ? excess
                           : log1p(max(risk.shape * excess, splat(-1.0))) * (1.0 / risk.shape);
}

// The mean and standard deviation of the logarithm of a lognormal or mixture risk.
ESTRISK_INLINE LanePair log_moments(const Marginal& risk, const LaneBuffer& state) {
  if (risk.kind == MarginalKind::lognormal) {
    return {splat(risk.shape), splat(risk.scale)};
  }
  const Lane sd = state[risk.slot];
  return {risk.shape - 0.5 * sd * sd, sd};
}

ESTRISK_INLINE Lane score_survival(const Lane x) { return max(normal_cdf(-x), splat(1e-300)); }

// The hazard of the uncapped law, from the survival of a Pareto risk.
ESTRISK_INLINE Lane uncapped_hazard(const Marginal& risk, const Lane survival) {
  return -log_unchecked(risk.extra + (1.0 - risk.extra) * survival);
}

// A table past its last knot.
ESTRISK_INLINE Lane table_tail(const Marginal& risk, const Lane survival) {
  return pareto_value(risk, -log_unchecked(survival) - risk.extra);
}

ESTRISK_INLINE Lane risk_value(const Marginal& risk, const Lane x, const LaneBuffer& state) {
  if (risk.kind == MarginalKind::normal) {
    return risk.origin + risk.scale * x;
  }
  if (risk.kind == MarginalKind::lognormal || risk.kind == MarginalKind::mixture) {
    const LanePair moments = log_moments(risk, state);
    return risk.origin + exp(moments.first + moments.second * x);
  }
  const Lane survival = score_survival(x);
  if (risk.kind == MarginalKind::pareto) {
    return pareto_value(risk, uncapped_hazard(risk, survival));
  }
  return x > risk.scores[risk.scores.size - 1] ? table_tail(risk, survival)
                                               : read_table(risk.scores, risk.values, x);
}

// The highest score at which the risk is at most `value`: -Inf if there is none.
ESTRISK_INLINE Lane risk_score(const Marginal& risk, const Lane value, const LaneBuffer& state) {
  const Lane none = splat(-kInfinity);
  if (risk.kind == MarginalKind::normal) {
    return risk.scale > 0.0 ? (value - risk.origin) / risk.scale : none;
  }
  if (risk.kind == MarginalKind::lognormal || risk.kind == MarginalKind::mixture) {
    const LanePair moments = log_moments(risk, state);
    return value > risk.origin ? (log(value - risk.origin) - moments.first) / moments.second : none;
  }
  const Lane survival = exp(-pareto_hazard(risk, value));
  if (risk.kind == MarginalKind::pareto) {
    const Lane share = max(survival - risk.extra, Lane{}) / (1.0 - risk.extra);
    return value > risk.origin ? -normal_quantile(min(share, splat(1.0))) : none;
  }
  const Lane inside = value < risk.values[0] ? none : read_table(risk.values, risk.scores, value);
  return value > risk.origin ? -normal_quantile(survival * std::exp(-risk.extra)) : inside;
}

ESTRISK_INLINE Lane times_row(const BandedRows& matrix, const std::size_t i, const LaneBuffer& x) {
  const ConstSpan row = matrix.row(i);
  const Range band = matrix.band(i);
  // Two sums halve the wait for each addition.
  Lane even{};
  Lane odd{};
  std::size_t j = band.begin;
  for (; j + 1 < band.end; j += 2) {
    even += row[j] * x[j];
    odd += row[j + 1] * x[j + 1];
  }
  return j < band.end ? even + odd + row[j] * x[j] : even + odd;
}

ESTRISK_INLINE void fill_normals(Stream& stream, const std::size_t count, LaneBuffer& normals) {
  std::array<Lane, 8> batch{};
  for (std::size_t first = 0; first < count; first += batch.size()) {
    stream.normals(batch);
    for (std::size_t i = 0; i < batch.size() && first + i < count; ++i) {
      normals.set(first + i, batch[i]);
    }
  }
}

// From independent normals, one for each place of the state.
ESTRISK_INLINE void set_state(const Company& company, const BandedRows& factor,
                              const LaneBuffer& normals, LaneBuffer& state) {
  for (std::size_t i = 0; i < company.risks.size(); ++i) {
    const Marginal& risk = company.risks[i];
    state.set(i, times_row(factor, i, normals));
    if (risk.kind == MarginalKind::mixture) {
      state.set(risk.slot, read_table(risk.scores, risk.values, normals[risk.slot]));
    }
  }
}

// Fills `values` and returns their total. Pareto risks take a loop a stage, so that the CPU
// overlaps their long chains of operations.
inline Lane set_values(const Company& company, const LaneBuffer& state, LaneBuffer& values) {
  for (const std::size_t i : company.paretos) {
    values.set(i, score_survival(state[i]));
  }
  for (const std::size_t i : company.paretos) {
    values.set(i, uncapped_hazard(company.risks[i], values[i]));
  }
  Lane sum{};
  for (std::size_t i = 0; i < company.risks.size(); ++i) {
    const Marginal& risk = company.risks[i];
    const Lane value = risk.kind == MarginalKind::pareto ? pareto_value(risk, values[i])
                                                         : risk_value(risk, state[i], state);
    values.set(i, value);
    sum += value;
  }
  return sum;
}

#endif
