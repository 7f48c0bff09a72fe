// Kernels of sampling.h.

inline Lane sigma_variate(Stream& stream, const SigmaQuantiles& quantiles) {
  const Lane uniform = stream.uniform_pair(stream.take_position(), 0).first;
  Lane sigma{};
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    sigma[lane] = quantiles(uniform[lane]);
  }
  return sigma;
}

// A variance that underflows must not give an infinite shape, of which no draw is ever accepted.
ESTRISK_INLINE Lane gamma_shape(const Lane amount, const Lane sigma) {
  const Lane shape = amount / (sigma * sigma);
  return shape < 1e300 ? shape : splat(1e300);
}

// The true factor over its estimate, given sigma (eq. 36).
inline Lane factor_variate(Stream& stream, const double volume, const Lane sigma) {
  const Lane shape = gamma_shape(splat(volume), sigma);
  return shape / gamma_variate(stream, 1.0 + shape);
}

// The growth of an amount over its expected growth.
inline Lane growth_variate(Stream& stream, const Lane amount, const Lane sigma) {
  const Lane shape = max(gamma_shape(amount, sigma), splat(1e-300));
  return gamma_variate(stream, shape) / shape;
}

// Without `factors`, they keep their estimates and the sigmas are the same.
inline void fill_parameters(const ChainLadderPosterior& posterior, const StreamKey& key,
                            const bool factors, const Matrix result, const Range block) {
  const std::size_t steps = posterior.steps.size();
  for (std::size_t row = block.begin; row < block.end; row += kLanes) {
    Stream stream(key, row);
    for (std::size_t j = 0; j < steps; ++j) {
      const DevelopmentStep& step = posterior.steps[j];
      const Lane sigma = sigma_variate(stream, posterior.sigmas[j]);
      const Lane square = sigma * sigma;
      const Lane psi = square < step.volume ? square / (step.volume - square) : splat(kInfinity);
      store(result.column(kSigmas * steps + j), row, sigma);
      store(result.column(kPsis * steps + j), row, square > 0.0 ? psi : Lane{});
    }
    for (std::size_t j = 0; j < steps; ++j) {
      const DevelopmentStep& step = posterior.steps[j];
      Lane factor = splat(step.factor);
      if (factors && step.sigma > 0.0) {
        const Lane sigma = load(result.column(kSigmas * steps + j), row);
        factor *= factor_variate(stream, step.volume, sigma);
      }
      store(result.column(kFactors * steps + j), row, factor);
    }
  }
}

// Takes the ages from `first` to step j through that step, and returns how much more they grow than
// was estimated, over the estimated factor. Origins of one age add up to one gamma variate.
inline Lane develop_ages(Stream& stream, const OneYearJob& job, const std::size_t first,
                         const std::size_t j, LaneBuffer& amounts) {
  const DevelopmentStep& truth = job.law.steps[j];
  const double factor = job.seen[j].factor;
  const bool random =
      truth.sigma > 0.0 && *std::max_element(&job.due[first], &job.due[j] + 1) > 0.0;
  const Lane sigma = random ? sigma_variate(stream, job.law.sigmas[j]) : Lane{};
  const Lane drift = random && !job.known_factors ? factor_variate(stream, truth.volume, sigma)
                                                  : splat(truth.factor / factor);
  Lane excess{};
  for (std::size_t age = first; age <= j; ++age) {
    const Lane amount = amounts[age];
    const Lane ratio =
        random && job.due[age] > 0.0 ? drift * growth_variate(stream, amount, sigma) : drift;
    excess += amount * (ratio - 1.0);
    amounts.set(age, amount * ratio * factor);
  }
  return excess;
}

// The recursion of msep.cpp. `projected` is slot 0 there.
inline void fill_one_year(const OneYearJob& job, const Range block) {
  LaneBuffer amounts(job.due.size);
  for (std::size_t row = block.begin; row < block.end; row += kLanes) {
    Stream stream(job.key, row);
    Lane projected{};
    Lane outstanding{};
    std::size_t first = 0;
    for (std::size_t j = 0; j < job.due.size; ++j) {
      amounts.set(j, splat(job.due[j]));
      for (; first + job.year.slots(j) < j + 2; ++first) {
        projected += amounts[first];
      }
      Lane due{};
      for (std::size_t age = first; age <= j; ++age) {
        due += amounts[age];
      }
      const DevelopmentStep& step = job.seen[j];
      const Lane excess = develop_ages(stream, job, first, j, amounts);
      const Lane revision = due > 0.0 ? projected * excess / (step.volume + due) : Lane{};
      outstanding += (projected + due) * (step.factor - 1.0) + step.factor * (excess + revision);
      projected = step.factor * (projected + revision);
    }
    store(job.result, row, outstanding);
  }
}

inline void fill_triangles(const TriangleJob& job, const Matrix result, const Range block) {
  const ConstMatrix triangle = job.triangle;
  for (std::size_t row = block.begin; row < block.end; row += kLanes) {
    Stream stream(job.key, row);
    for (std::size_t i = 0; i < triangle.rows; ++i) {
      Lane amount{};
      for (std::size_t j = 0; j < triangle.columns; ++j) {
        if (j == 0 || !is_link(triangle(i, j - 1), triangle(i, j))) {
          amount = splat(triangle(i, j));
        } else {
          if (job.sigmas[j - 1] > 0.0) {
            amount *= growth_variate(stream, amount, splat(job.sigmas[j - 1]));
          }
          // Underflow must not depend on the currency unit.
          amount = amount > 1e-100 * triangle(i, j) ? job.factors[j - 1] * amount : Lane{};
        }
        store(result.column(j * triangle.rows + i), row, amount);
      }
    }
  }
}
