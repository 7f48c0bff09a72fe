// The log-likelihood of every window of a sequence, with one window in each lane. The windows
// share their densities. `Fixed` is the number of states, or 0 for any number.

// Column i holds state i's density over the largest at that time, and the last column the log of
// the largest.
inline void sliding_densities(const HmmParameters& model, const ConstSpan x, const Matrix table) {
  const std::size_t states = model.states();
  std::array<double, kMaxHmmStates> log_height{};
  for (std::size_t i = 0; i < states; ++i) {
    log_height[i] = -std::log(model.sd[i]) - 0.5 * std::log(2.0 * std::acos(-1.0));
  }
  for (std::size_t t = 0; t < x.size; t += kLanes) {
    Lane largest = splat(-kInfinity);
    for (std::size_t i = 0; i < states; ++i) {
      const Lane z = (load(x, t) - model.mean[i]) / model.sd[i];
      const Lane log_density = log_height[i] - 0.5 * z * z;
      store(table.column(i), t, log_density);
      largest = max(largest, log_density);
    }
    for (std::size_t i = 0; i < states; ++i) {
      store(table.column(i), t, exp(load(table.column(i), t) - largest));
    }
    store(table.column(states), t, largest);
  }
}

// The windows that start at `first` and after. One in which a state became so unlikely that
// underflow could matter gives NaN.
template <std::size_t Fixed>
inline Lane sliding_forward(const SlidingWindows& job, const std::size_t first) {
  constexpr std::size_t kRoom = Fixed == 0 ? kMaxHmmStates : Fixed;
  constexpr std::size_t kRescaleEvery = 32;
  const std::size_t states = Fixed == 0 ? job.model.states() : Fixed;
  const double* const moves = job.model.transition.data();
  Lane prior[kRoom] = {};  // NOLINT(*-avoid-c-arrays): see LaneBuffer
  Lane joint[kRoom] = {};  // NOLINT(*-avoid-c-arrays)
  for (std::size_t i = 0; i < states; ++i) {
    prior[i] = splat(job.model.initial[i]);
  }
  Lane log_lik{};
  Lane least = splat(1.0);
  for (std::size_t begin = 0; begin < job.window; begin += kRescaleEvery) {
    for (std::size_t t = begin; t < std::min(begin + kRescaleEvery, job.window); ++t) {
      log_lik += load(job.table.column(states), first + t);
#pragma GCC unroll 4
      for (std::size_t i = 0; i < states; ++i) {
        joint[i] = prior[i] * load(job.table.column(i), first + t);
      }
#pragma GCC unroll 4
      for (std::size_t j = 0; j < states; ++j) {
        prior[j] = joint[0] * moves[j];
#pragma GCC unroll 4
        for (std::size_t i = 1; i < states; ++i) {
          prior[j] += joint[i] * moves[i * states + j];
        }
        least = min(least, prior[j]);
      }
    }
    Lane sum{};
    for (std::size_t i = 0; i < states; ++i) {
      sum += prior[i];
    }
    for (std::size_t i = 0; i < states; ++i) {
      prior[i] /= sum;
    }
    log_lik += log(sum);
  }
  return least > 1e-280 ? log_lik : splat(kNan);
}

inline void sliding_log_likelihoods(const SlidingWindows& job) {
  sliding_densities(job.model, job.x, job.table);
  for (std::size_t first = 0; first < job.result.size; first += kLanes) {
    store(
        job.result, first,
        job.model.states() == 2 ? sliding_forward<2>(job, first) : sliding_forward<0>(job, first));
  }
}
