// The kernel of the annuities in mortality.h, with one parameter set a lane.

// exp(-hazard), without the care for overflow that is a quarter of the cost of exp().
ESTRISK_INLINE Lane surviving(const Lane hazard) {
  const Lane x = -min(hazard, splat(700.0));
  const Lane n = round(x * (1.0 / (kLn2High + kLn2Low)));
  return (1.0 + expm1_small((x - n * kLn2High) - n * kLn2Low)) * power_of_two(n);
}

// The hazard over t years is m t + (1 - m c) w g log1p(y) / y, where w = u / (1 + c u) at the
// start, g = expm1(beta t) / beta and y = c beta w g.
template <bool Levels>
ESTRISK_INLINE Lane annuity(const AnnuityJob& job, const LaneBuffer& growth, const Lane w,
                            const Lane slope, const Lane m, const Lane c) {
  // Past this hazard nothing is left that rounding would keep.
  constexpr double kExhausted = 45.0;
  const Lane rate = (1.0 - m * c) * w;
  Lane sum{};
  for (std::size_t k = 0; k < job.times.size; ++k) {
    Lane hazard = rate * growth[k];
    if constexpr (Levels) {
      const Lane y = c * slope * w * growth[k];
      hazard *= y == 0.0 ? splat(1.0) : log1p(y) / y;
    }
    hazard += m * job.times[k];
    sum += job.values[k] * surviving(hazard);
    if (k % 4 == 3 && !any(hazard < kExhausted)) {
      break;
    }
  }
  return sum;
}

ESTRISK_INLINE Lane predictor(const ConstMatrix design, const std::size_t cell,
                              const LaneBuffer& parameters, const std::size_t first) {
  Lane sum{};
  for (std::size_t j = 0; j < design.columns; ++j) {
    sum += design(cell, j) * parameters[first + j];
  }
  return sum;
}

ESTRISK_INLINE void fill_growth(const ConstSpan times, const Lane slope, LaneBuffer& growth) {
  for (std::size_t k = 0; k < times.size; ++k) {
    const double time = times[k];
    growth.set(k, slope == 0.0 ? splat(time) : expm1(min(slope * time, splat(300.0))) / slope);
  }
}

inline void fill_reserves(const AnnuityJob& job, const Range block) {
  const Cells& cells = job.cells;
  const Portfolio& lives = job.portfolio;
  LaneBuffer parameters(job.parameters.columns);
  LaneBuffer growth(job.times.size);
  for (std::size_t row = block.begin; row < block.end; row += kLanes) {
    for (std::size_t j = 0; j < job.parameters.columns; ++j) {
      parameters.set(j, load(job.parameters.column(j), row));
    }
    const Lane m = exp(parameters[cells.coefficients()]);
    const Lane c = exp(parameters[cells.coefficients() + 1]);
    Lane reserve{};
    Lane last_slope = splat(kNan);
    for (std::size_t cell = 0; cell < cells.level.rows; ++cell) {
      const Lane level = predictor(cells.level, cell, parameters, 0);
      const Lane slope = predictor(cells.slope, cell, parameters, cells.level.columns);
      if (any(slope != last_slope)) {
        fill_growth(job.times, slope, growth);
      }
      last_slope = slope;
      for (std::size_t life = lives.first[cell]; life < lives.first[cell + 1]; ++life) {
        const Lane w = 1.0 / (c + exp(-min(level + slope * lives.age[life], splat(300.0))));
        reserve +=
            lives.pension[life] * (any(c > 0.0) ? annuity<true>(job, growth, w, slope, m, c)
                                                : annuity<false>(job, growth, w, slope, m, c));
      }
    }
    store(job.reserves, row, reserve);
  }
}
