// The kernel of the annuities in mortality.h, with one parameter set a lane.

#ifndef ESTRISK_MORTALITY_ANNUITIES_LANES
#if ESTRISK_LANES == ESTRISK_WIDEST
#define ESTRISK_MORTALITY_ANNUITIES_LANES
#endif

// exp(-hazard), without the care for overflow that is a quarter of the cost of exp().
ESTRISK_INLINE Lane surviving(const Lane hazard) {
  const Lane x = -min(hazard, splat(700.0));
  const Lane n = round(x * (1.0 / (kLn2High + kLn2Low)));
  return (1.0 + expm1_small((x - n * kLn2High) - n * kLn2Low)) * power_of_two(n);
}

ESTRISK_INLINE Lane predictor(const ConstMatrix design, const std::size_t cell,
                              const LaneBuffer& parameters, const std::size_t first) {
  Lane sum{};
  for (std::size_t j = 0; j < design.columns; ++j) {
    sum += design(cell, j) * parameters[first + j];
  }
  return sum;
}

// The laws of the lanes in one cell. The log of u is level + slope age.
struct CellLaws {
  Lane level;
  Lane slope;
  Lane m;
  Lane c;

  ESTRISK_INLINE Lane ageing_hazard(const double age) const {
    return 1.0 / (c + exp(-min(level + slope * age, splat(300.0))));
  }
};

// The parameter sets of the lanes, which give the laws of one cell after another.
class CellWalk {
 public:
  CellWalk(const Cells& cells, const ConstMatrix parameters)
      : cells_(cells), parameters_(parameters), loaded_(parameters.columns) {}

  ESTRISK_INLINE CellLaws start(const std::size_t row) {
    for (std::size_t j = 0; j < parameters_.columns; ++j) {
      loaded_.set(j, load(parameters_.column(j), row));
    }
    const std::size_t eps = cells_.coefficients();
    return {Lane{}, splat(kNan), exp(loaded_[eps]), exp(loaded_[eps + 1])};
  }

  // Says whether the slope has changed.
  ESTRISK_INLINE bool move(CellLaws& laws, const std::size_t cell) const {
    const Lane last_slope = laws.slope;
    laws.level = predictor(cells_.level, cell, loaded_, 0);
    laws.slope = predictor(cells_.slope, cell, loaded_, cells_.level.columns);
    return any(laws.slope != last_slope);
  }

 private:
  Cells cells_;
  ConstMatrix parameters_;
  LaneBuffer loaded_;
};

// Payments to a survivor, under the laws of the lanes.
class PaymentRun {
 public:
  PaymentRun(const ConstSpan times, const ConstSpan values)
      : times_(times), values_(values), growth_(times.size) {
    for (std::size_t k = 0; even_ && k < times.size; ++k) {
      even_ = std::abs(times[k] - static_cast<double>(k) * times[1]) <= 1e-15 * times[k];
    }
  }

  // With g(t) = expm1(beta t) / beta, g(s + t) = g(s) + (1 + beta g(s)) g(t). So times at even
  // steps from 0 need an exponential only where their number is a power of 2.
  ESTRISK_INLINE void set_slope(const Lane slope) {
    for (std::size_t k = 0; k < times_.size;) {
      const double time = times_[k];
      const Lane grown = expm1(min(slope * time, splat(300.0)));
      const Lane growth = slope == 0.0 ? splat(time) : grown / slope;
      growth_.set(k, growth);
      const std::size_t known = k++;
      for (; even_ && k < std::min(2 * known, times_.size); ++k) {
        growth_.set(k, min(growth + (1.0 + grown) * growth_[k - known], splat(1e130)));
      }
    }
  }

  ESTRISK_INLINE Lane value(const CellLaws& laws, const Lane w) const {
    return any(laws.c > 0.0) ? annuity<true>(laws, w) : annuity<false>(laws, w);
  }

 private:
  // The hazard over t years is m t + (1 - m c) w g log1p(y) / y, where w = u / (1 + c u) at the
  // start, g = expm1(beta t) / beta and y = c beta w g.
  template <bool Levels>
  ESTRISK_INLINE Lane annuity(const CellLaws& laws, const Lane w) const {
    // Past this hazard nothing is left that rounding would keep.
    constexpr double kExhausted = 45.0;
    const Lane rate = (1.0 - laws.m * laws.c) * w;
    Lane sum{};
    for (std::size_t k = 0; k < times_.size; ++k) {
      Lane hazard = rate * growth_[k];
      if constexpr (Levels) {
        const Lane y = laws.c * laws.slope * w * growth_[k];
        hazard *= y == 0.0 ? splat(1.0) : log1p(y) / y;
      }
      hazard += laws.m * times_[k];
      sum += values_[k] * surviving(hazard);
      if (k % 4 == 3 && !any(hazard < kExhausted)) {
        break;
      }
    }
    return sum;
  }

  ConstSpan times_;
  ConstSpan values_;
  LaneBuffer growth_;
  bool even_ = times_.size > 1;
};

inline void fill_reserves(const AnnuityJob& job, const Range block) {
  const Portfolio& lives = job.portfolio;
  CellWalk walk(job.cells, job.parameters);
  PaymentRun payments(job.times, job.values);
  for (std::size_t row = block.begin; row < block.end; row += kLanes) {
    CellLaws laws = walk.start(row);
    Lane reserve{};
    for (std::size_t cell = 0; cell < job.cells.level.rows; ++cell) {
      if (walk.move(laws, cell)) {
        payments.set_slope(laws.slope);
      }
      for (std::size_t life = lives.first[cell]; life < lives.first[cell + 1]; ++life) {
        reserve += lives.pension[life] * payments.value(laws, laws.ageing_hazard(lives.age[life]));
      }
    }
    store(job.reserves, row, reserve);
  }
}

#endif
