// The kernel of the likelihood in mortality.h.

// A record's derivatives in its level, slope, eps and rho, in that order. Only the Gompertz law
// does without the last two.
template <bool Gompertz>
struct RecordTerms {
  Lane value{};
  std::array<Lane, 4> first{};
  std::array<std::array<Lane, 4>, 4> second{};

  // Adds `weight` times the hazard at the scaled age s, or times its logarithm.
  template <bool Logarithm>
  ESTRISK_INLINE void add(const Lane weight, const Lane log_u, const Lane s, const double m,
                          const double c) {
    if constexpr (Gompertz) {
      const Lane term = Logarithm ? weight : weight * exp(log_u);
      value += Logarithm ? weight * log_u : term;
      first[0] += term;
      first[1] += term * s;
      if constexpr (!Logarithm) {
        second[0][0] += term;
        second[1][0] += term * s;
        second[1][1] += term * s * s;
      }
    } else {
      const Lane u = exp(min(max(log_u, splat(-600.0)), splat(600.0)));
      const Lane inverse = 1.0 / (1.0 + c * u);
      const Lane hazard = (m + u) * inverse;
      const Lane v = c * u * inverse;
      // The derivatives of the hazard in log u, eps and rho, over the hazard.
      const Lane by_eps = m / (m + u);
      const Lane by_u = inverse - by_eps;
      const std::array<Lane, 4> slopes{by_u, by_u * s, by_eps, -v};
      const Lane uu = (1.0 - 2.0 * v) * by_u;
      const Lane u_eps = -by_eps * v;
      const Lane u_rho = -v * (by_u + inverse);
      const std::array<std::array<Lane, 4>, 4> bends{
          {{uu},
           {uu * s, uu * s * s},
           {u_eps, u_eps * s, by_eps},
           {u_rho, u_rho * s, u_eps, v * (2.0 * v - 1.0)}}};
      const Lane term = Logarithm ? weight : weight * hazard;
      value += Logarithm ? weight * log(hazard) : term;
#pragma GCC unroll 4
      for (std::size_t i = 0; i < 4; ++i) {
        first[i] += term * slopes[i];
#pragma GCC unroll 4
        for (std::size_t j = 0; j <= i; ++j) {
          second[i][j] += term * (Logarithm ? bends[i][j] - slopes[i] * slopes[j] : bends[i][j]);
        }
      }
    }
  }
};

// The closed forms of the integrated hazard's derivatives cancel for short records and flat slopes.
// Gauss's rule does not, and gives 13 digits on panels over which log u moves by 2 at most.
template <bool Gompertz>
ESTRISK_INLINE RecordTerms<Gompertz> record_terms(const Records& records, const std::size_t first,
                                                  const Lane level, const Lane slope,
                                                  const double m, const double c) {
  using Rule = boost::math::quadrature::gauss<double, 8>;
  const Lane years = load_or(records.exit, first, 0.0) - load_or(records.enter, first, 0.0);
  const Lane end = (load(records.exit, first) - records.centre) * (1.0 / records.unit);
  const Lane panels = min(floor(abs(slope) * years * (0.5 / records.unit)) + 1.0, splat(64.0));
  const Lane half = 0.5 * years / panels;
  const Lane reach = half * (1.0 / records.unit);
  RecordTerms<Gompertz> terms;
  terms.template add<true>(load_or(records.died, first, 0.0), level + slope * end, end, m, c);
  for (int panel = 0; any(panels > static_cast<double>(panel)); ++panel) {
    const Lane middle = end - (2.0 * min(splat(panel), panels - 1.0) + 1.0) * reach;
    const Lane weight = panels > static_cast<double>(panel) ? -half : Lane{};
    for (std::size_t k = 0; k < 8; ++k) {
      const Lane s = middle + (k % 2 == 0 ? 1.0 : -1.0) * Rule::abscissa()[k / 2] * reach;
      terms.template add<false>(weight * Rule::weights()[k / 2], level + slope * s, s, m, c);
    }
  }
  return terms;
}

// The value, the gradient, and the Hessian's lower triangle column by column.
template <bool Gompertz>
inline void sum_records(const Records& records, const std::vector<double>& parameters,
                        const Range block, const Span sums) {
  const Cells& cells = records.cells;
  const std::size_t count = cells.coefficients();
  const std::size_t size = count + 2;
  const std::size_t used = Gompertz ? count : size;
  const double m = std::exp(parameters[count]);
  const double c = std::exp(parameters[count + 1]);
  const auto kind = [&](const std::size_t j) {
    return j < count ? static_cast<std::size_t>(j >= cells.level.columns) : j - count + 2;
  };
  LaneBuffer covariates(size);
  LaneBuffer totals(sums.size);
  covariates.set(count, splat(1.0));
  covariates.set(count + 1, splat(1.0));
  for (std::size_t first = block.begin; first < block.end; first += kLanes) {
    std::array<Lane, 2> linear{};
    for (std::size_t j = 0; j < count; ++j) {
      const ConstSpan column =
          kind(j) == 0 ? cells.level.column(j) : cells.slope.column(j - cells.level.columns);
      Lane x{};
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        x[lane] = column[static_cast<std::size_t>(
            records.cell[std::min(first + lane, block.end - 1)] - 1)];
      }
      covariates.set(j, x);
      linear[kind(j)] += parameters[j] * x;
    }
    const auto terms = record_terms<Gompertz>(records, first, linear[0], linear[1], m, c);
    totals.set(0, totals[0] + terms.value);
    for (std::size_t j = 0; j < used; ++j) {
      totals.set(1 + j, totals[1 + j] + terms.first[kind(j)] * covariates[j]);
      for (std::size_t i = j; i < used; ++i) {
        const std::size_t place = 1 + size * (j + 1) + i;
        totals.set(place,
                   totals[place] + terms.second[kind(i)][kind(j)] * covariates[i] * covariates[j]);
      }
    }
  }
  for (std::size_t j = 0; j < sums.size; ++j) {
    sums[j] = total(totals[j]);
  }
}

inline void add_records(const Records& records, const std::vector<double>& parameters,
                        const Range block, const Span sums) {
  const std::size_t count = records.cells.coefficients();
  if (parameters[count] == -kInfinity && parameters[count + 1] == -kInfinity) {
    sum_records<true>(records, parameters, block, sums);
  } else {
    sum_records<false>(records, parameters, block, sums);
  }
}
