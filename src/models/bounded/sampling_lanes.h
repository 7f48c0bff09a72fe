// Kernels of sampling.h.

// From the nearer bound, so that both ends of the band keep their digits.
ESTRISK_INLINE Lane band_level(const Lane z, const Lane lower, const Lane upper) {
  const Lane gap = (upper - lower) * normal_cdf(-abs(z));
  const Lane level = z > 0.0 ? upper - gap : lower + gap;
  return z == 0.0 ? lower + 0.5 * (upper - lower) : level;
}

// The state is the probit, which still moves after the level has rounded to a bound.
struct ProbitWalk {
  Lane z;
  Lane slope;
  Lane spread;

  // Both turn a batch of shocks into probits.
  ESTRISK_INLINE void run_free(Batch& batch) {
    for (Lane& value : batch) {
      value = z = slope * (z + spread * value);
    }
  }

  // Net of its growth the probit is a Brownian motion, whose bridge touches 0 with probability
  // exp(-2 z moved / spread^2).
  ESTRISK_INLINE void run_stopped(Batch& batch, Stream& crossings) {
    Batch waits{};
    crossings.exponentials(waits);
    for (std::size_t i = 0; i < kBatch; ++i) {
      const Lane moved = z + spread * batch[i];
      batch[i] = z = 2.0 * z * moved > spread * spread * waits[i] ? slope * moved : Lane{};
    }
  }
};

// Writes the first `count` steps of a batch down the columns from `path` on.
ESTRISK_INLINE void store_steps(const Matrix paths, const std::size_t time, const std::size_t path,
                                const Batch& batch, const std::size_t count) {
  for (std::size_t lane = 0; lane < std::min(kLanes, paths.columns - path); ++lane) {
    double* const target = &paths(time, path + lane);
    for (std::size_t i = 0; i < count; ++i) {
      target[i] = batch[i][lane];
    }
  }
}

inline void fill_bounded_paths(const BoundedPathsJob& job, const Range block) {
  Batch batch{};
  for (std::size_t path = block.begin; path < block.end; path += kLanes) {
    const Lane lower = load(job.lower, path);
    const Lane upper = load(job.upper, path);
    const Lane age = load(job.age, path);
    ProbitWalk walk{load(job.probit, path), exp(age), sqrt(-expm1(-2.0 * age))};
    Stream stream(job.key, path);
    // A stream of their own leaves a stopped path equal to the free one until it stops.
    Stream crossings({job.key.seed, Purpose::variates, job.key.first_replicate}, path);
    batch[0] = load(job.start, path);
    store_steps(job.paths, 0, path, batch, 1);
    for (std::size_t time = 1; time < job.paths.rows; time += kBatch) {
      const std::size_t count = std::min(kBatch, job.paths.rows - time);
      stream.normals(batch);
      if (job.absorbed) {
        walk.run_stopped(batch, crossings);
      } else {
        walk.run_free(batch);
      }
      for (std::size_t i = 0; i < count; ++i) {
        batch[i] = band_level(batch[i], lower, upper);
      }
      store_steps(job.paths, time, path, batch, count);
    }
  }
}

// Calls visit(time, lag, shock) on each step of the histories from `row` on.
template <typename Visit>
ESTRISK_INLINE void walk_probits(const BoundedRefitsJob& job, const std::size_t row, Visit& visit) {
  const double slope = std::exp(job.age);
  const double spread = std::sqrt(std::expm1(2.0 * job.age));
  Stream stream(job.key, row);
  Batch shocks{};
  Lane z = splat(job.first_probit);
  for (std::size_t time = 0; time < job.steps; time += kBatch) {
    stream.normals(shocks);
    for (std::size_t i = 0; i < std::min(kBatch, job.steps - time); ++i) {
      const Lane shock = spread * shocks[i];
      visit(time + i, z, shock);
      z = slope * z + shock;
    }
  }
}

struct ProbitTotals {
  Lane lag_squares;
  Lane products;
  Lane shock_squares;

  ESTRISK_INLINE void operator()(std::size_t /*time*/, const Lane lag, const Lane shock) {
    lag_squares += lag * lag;
    products += lag * shock;
    shock_squares += shock * shock;
  }
};

struct RefitResiduals {
  Lane correction;
  Lane spread;
  Matrix log_survival;  // one column a lane

  ESTRISK_INLINE void operator()(const std::size_t time, const Lane lag, const Lane shock) const {
    const Lane value = log(normal_cdf((correction * lag - shock) / spread));
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      log_survival(time, lane) = value[lane];
    }
  }
};

inline void fill_bounded_refits(const BoundedRefitsJob& job, const Range block) {
  const bool with_statistics = job.refits.columns > 1;
  std::vector<double> scratch(with_statistics ? job.steps * kLanes : 0);
  for (std::size_t row = block.begin; row < block.end; row += kLanes) {
    ProbitTotals totals{};
    walk_probits(job, row, totals);
    Lane correction{};
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      correction[lane] =
          slope_correction({job.age, static_cast<double>(job.steps), totals.lag_squares[lane],
                            totals.products[lane], totals.shock_squares[lane]});
    }
    const Lane age = log1p(std::expm1(job.age) + correction);
    store(job.refits.column(0), row, age);
    if (!with_statistics) {
      continue;
    }
    const RefitResiduals residuals{
        correction, sqrt(expm1(2.0 * age)), {scratch.data(), job.steps, kLanes}};
    walk_probits(job, row, residuals);
    for (std::size_t lane = 0; lane < std::min(kLanes, block.end - row); ++lane) {
      const FitStatistics statistics = fit_statistics(residuals.log_survival.column(lane));
      job.refits(row + lane, 1) = statistics[0];
      job.refits(row + lane, 2) = statistics[1];
    }
  }
}
