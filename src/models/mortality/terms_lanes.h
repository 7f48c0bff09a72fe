// The terms of the log-likelihood and their derivatives, with one record or age a lane.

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

// Takes off the hazard integrated from the scaled age s0 to s1. With w = u / (1 + c u) it is
// m t + (1 - m c) G, where G is the integral of w. Its derivatives in the level (a) and the slope
// (b) follow by parts, and a derivative of w in rho is that in the level less w itself.
template <bool Gompertz>
ESTRISK_INLINE void subtract_closed(RecordTerms<Gompertz>& terms, const Lane level,
                                    const Lane slope, const Lane s1, const Lane years,
                                    const double unit, const double m, const double c) {
  const Lane inverse = 1.0 / slope;
  const Lane s0 = s1 - years * (1.0 / unit);
  // From the end at which u is lower, so that nothing in G cancels.
  const Lane low = slope > 0.0 ? s0 : s1;
  const Lane high = slope > 0.0 ? s1 : s0;
  const Lane per_log = unit * abs(inverse);
  const Lane u = exp(level + slope * low);
  const Lane rise = u * expm1(abs(slope) * years * (1.0 / unit));
  if constexpr (Gompertz) {
    const Lane g = per_log * rise;
    const Lane g_b = per_log * (high * rise + (high - low) * u) - g * inverse;
    const Lane squares = high * high * rise + (high - low) * (high + low) * u;
    terms.value -= g;
    terms.first[0] -= g;
    terms.first[1] -= g_b;
    terms.second[0][0] -= g;
    terms.second[1][0] -= g_b;
    terms.second[1][1] -= per_log * squares - 2.0 * g_b * inverse;
  } else {
    const Lane open_low = 1.0 / (1.0 + c * u);
    const Lane open_high = 1.0 / (1.0 + c * (u + rise));
    const Lane w_low = u * open_low;
    const Lane w_high = (u + rise) * open_high;
    const Lane g = per_log * (c > 1e-100 ? log1p(c * rise * open_low) * (1.0 / c) : rise);
    const Lane g_a = per_log * rise * open_low * open_high;
    const Lane g_b = per_log * (high * w_high - low * w_low) - g * inverse;
    const Lane turn_low = per_log * w_low * open_low;
    const Lane turn_high = per_log * w_high * open_high;
    const Lane g_ab = high * turn_high - low * turn_low - g_a * inverse;
    const Lane g_bb = high * high * turn_high - low * low * turn_low - 2.0 * g_b * inverse;
    const Lane g_rho = g_a - g;
    const Lane g_a_rho = -c * g_a * (w_low + w_high);
    const double mc = m * c;
    const double share = 1.0 - mc;
    const Lane by_eps = m * years - mc * g;
    terms.value -= m * years + share * g;
    terms.first[0] -= share * g_a;
    terms.first[1] -= share * g_b;
    terms.first[2] -= by_eps;
    terms.first[3] -= share * g_rho - mc * g;
    terms.second[0][0] -= share * (g_a + g_a_rho);
    terms.second[1][0] -= share * g_ab;
    terms.second[1][1] -= share * g_bb;
    terms.second[2][0] += mc * g_a;
    terms.second[2][1] += mc * g_b;
    terms.second[2][2] -= by_eps;
    terms.second[3][0] -= share * g_a_rho - mc * g_a;
    terms.second[3][1] -= share * (g_ab - g_b) - mc * g_b;
    terms.second[3][2] += mc * g_a;
    terms.second[3][3] -= share * (g_a_rho - g_rho) - mc * (g_a + g_rho);
  }
}

// The same by Gauss's rule, which gives 13 digits on panels over which log u moves by 2 at most.
template <bool Gompertz>
inline RecordTerms<Gompertz> less_panels(RecordTerms<Gompertz> terms, const Lane level,
                                         const Lane slope, const Lane end, const Lane years,
                                         const double unit, const double m, const double c) {
  using Rule = boost::math::quadrature::gauss<double, 8>;
  const Lane panels = min(floor(abs(slope) * years * (0.5 / unit)) + 1.0, splat(64.0));
  const Lane half = 0.5 * years / panels;
  const Lane reach = half * (1.0 / unit);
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

template <bool Gompertz>
ESTRISK_INLINE RecordTerms<Gompertz> record_terms(const Records& records, const std::size_t first,
                                                  const Lane level, const Lane slope,
                                                  const double m, const double c) {
  const Lane years = load_or(records.exit, first, 0.0) - load_or(records.enter, first, 0.0);
  const Lane end = (load(records.exit, first) - records.centre) * (1.0 / records.unit);
  const Lane log_u = level + slope * end;
  RecordTerms<Gompertz> terms;
  terms.template add<true>(load_or(records.died, first, 0.0), log_u, end, m, c);
  // The closed forms cancel where the slope is flat, and may overflow where u is extreme.
  const Lane extreme = abs(log_u) + abs(slope) * years * (1.0 / records.unit);
  if (any(min(abs(slope) - 0.05, 300.0 - extreme) < 0.0)) {
    return less_panels(terms, level, slope, end, years, records.unit, m, c);
  }
  subtract_closed(terms, level, slope, end, years, records.unit, m, c);
  return terms;
}

template <bool Gompertz>
ESTRISK_INLINE RecordTerms<Gompertz> age_terms(const Records& records, const AgeQuadrature& rule,
                                               const std::size_t first, const Lane level,
                                               const Lane slope, const double m, const double c) {
  const auto read = [&](const std::vector<double>& values) {
    return ConstSpan{values.data(), values.size()};
  };
  const Lane s = (load(read(rule.age), first) - records.centre) * (1.0 / records.unit);
  RecordTerms<Gompertz> terms;
  terms.template add<true>(load(read(rule.deaths), first), level + slope * s, s, m, c);
  terms.template add<false>(-load(read(rule.years), first), level + slope * s, s, m, c);
  return terms;
}
