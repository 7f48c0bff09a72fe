// The kernels of abreast.h. `Fixed` is the number of states, or 0 for any number.

#include "models/hmm/pass_lanes.h"

template <std::size_t Fixed>
using HmmByState = Lane[kHmmRoom<Fixed>];  // NOLINT(*-avoid-c-arrays): see LaneBuffer

template <std::size_t Fixed>
using HmmByMove = HmmByState<Fixed>[kHmmRoom<Fixed>];  // NOLINT(*-avoid-c-arrays): see LaneBuffer

ESTRISK_INLINE void hmm_write(double* const target, const Lane x) {
  std::memcpy(target, &x, sizeof x);
}

constexpr double kHmmLn2 = kLn2High + kLn2Low;

// The Taylor coefficients of 2^x, which give 14 digits for |x| up to 1/2.
constexpr std::array<double, 12> hmm_exp2_series() {
  std::array<double, 12> series{1.0};
  for (std::size_t k = 1; k < series.size(); ++k) {
    series[k] = series[k - 1] * kHmmLn2 / static_cast<double>(k);
  }
  return series;
}

// 2^x for x <= 0, at half the cost of exp(). An exponent of -1023 has the bits of 0.
ESTRISK_INLINE Lane hmm_exp2(const Lane x) {
  constexpr auto kSeries = hmm_exp2_series();
  const Lane bounded = max(x, splat(-1023.0));
  const Lane rounded = bounded + (kRounder + 1023.0);
  const Lane rest = bounded - (rounded - (kRounder + 1023.0));
  const Lane square = rest * rest;
  Lane even = splat(kSeries[10]);
  Lane odd = splat(kSeries[11]);
#pragma GCC unroll 5
  for (std::size_t k = 10; k > 0; k -= 2) {
    even = even * square + kSeries[k - 2];
    odd = odd * square + kSeries[k - 1];
  }
  return (even + rest * odd) * from_bits(to_bits(rounded) << 52U);
}

// The models of the lanes, with logarithms to base 2 and no move less likely than `least_move`.
template <std::size_t Fixed>
struct HmmModels {
  std::size_t count;
  HmmByState<Fixed> mean{};
  HmmByState<Fixed> scale{};
  HmmByState<Fixed> log_height{};
  HmmByState<Fixed> first_height{};  // with the initial probabilities, which may be 0
  HmmByMove<Fixed> moves{};
  Lane rarest = splat(1.0);  // of the moves

  ESTRISK_INLINE HmmModels(const SpanOf<HmmLane> lanes, const double least_move)
      : count(lanes[0].model->states()) {
    for (std::size_t i = 0; i < states(); ++i) {
      Lane sd{};
      Lane initial{};
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        const HmmParameters& model = *lanes[lane].model;
        mean[i][lane] = model.mean[i];
        sd[lane] = model.sd[i];
        initial[lane] = model.initial[i];
        for (std::size_t j = 0; j < states(); ++j) {
          moves[i][j][lane] = std::max(model.transition[i * states() + j], least_move);
          rarest[lane] = std::min(rarest[lane], moves[i][j][lane]);
        }
      }
      scale[i] = std::sqrt(0.5 / kHmmLn2) / sd;
      log_height[i] = -(log(sd) + kLogRootTwoPi) / kHmmLn2;
      first_height[i] = log_height[i] + log(initial) / kHmmLn2;
    }
  }

  ESTRISK_INLINE std::size_t states() const { return Fixed == 0 ? count : Fixed; }
};

// The forward pass over a sequence. Each run leaves a trail of the densities and alpha at each
// time, and then its factor. With `Own`, each lane has its own values and the trails follow one
// another. Without, the lanes share the values and each trail overwrites the last.
template <std::size_t Fixed, bool Own>
struct HmmForward {
  HmmByState<Fixed> prior{};
  Lane log_lik{};
  double* trail;

  ESTRISK_INLINE HmmForward(const HmmModels<Fixed>& models, const double* const values,
                            const std::size_t length, double* const start)
      : trail(start) {
    const std::size_t states = models.states();
    for (std::size_t i = 0; i < states; ++i) {
      prior[i] = splat(1.0);
    }
    Lane least = splat(1.0);
    Lane doublings{};
    for (std::size_t begin = 0; begin < length; begin += kHmmRun) {
      const Range run{begin, std::min(begin + kHmmRun, length)};
      trail = Own ? trail : start;
      log_lik += log_densities(models, values, run);
      carry_through(models, run.end - run.begin);
      least = min(least, sum(models));
      doublings += rescale(models);
    }
    log_lik = (log_lik + doublings) * kHmmLn2 + log(sum(models));
    // The sum falls throughout a run, and each prior has at least the rarest move's share of it.
    log_lik = least * models.rarest < kHmmLeastPrior ? splat(kNan) : log_lik;
  }

  ESTRISK_INLINE Lane sum(const HmmModels<Fixed>& models) const {
    const std::size_t states = models.states();
    Lane all{};
#pragma GCC unroll 4
    for (std::size_t i = 0; i < states; ++i) {
      all += prior[i];
    }
    return all;
  }

 private:
  // Writes the log of each density over the largest at its time, and returns the sum of the logs of
  // those. Two states need only the difference.
  ESTRISK_INLINE Lane log_densities(const HmmModels<Fixed>& models, const double* const values,
                                    const Range run) const {
    const std::size_t states = models.states();
    const std::size_t stride = 2 * states * kLanes;
    Lane shifts{};
    double* row = trail;
    for (std::size_t t = run.begin; t < run.end; ++t, row += stride) {
      const Lane value = Own ? hmm_read(values + t * kLanes) : splat(values[t]);
      const auto& heights = t == 0 ? models.first_height : models.log_height;
      HmmByState<Fixed> logs;
      Lane largest = splat(-kInfinity);
#pragma GCC unroll 4
      for (std::size_t i = 0; i < states; ++i) {
        const Lane z = (value - models.mean[i]) * models.scale[i];
        logs[i] = heights[i] - z * z;
        largest = i == 0 ? logs[i] : max(largest, logs[i]);
      }
      shifts += largest;
      if constexpr (Fixed == 2) {
        hmm_write(row, logs[0] - logs[1]);
      } else {
#pragma GCC unroll 4
        for (std::size_t i = 0; i < states; ++i) {
          hmm_write(row + 2 * i * kLanes, logs[i] - largest);
        }
      }
    }
    return shifts;
  }

  // The recursion waits on its own results, so it has time to find the densities of later times.
  ESTRISK_INLINE void carry_through(const HmmModels<Fixed>& models, const std::size_t times) {
    constexpr std::size_t kLead = 6;
    const std::size_t stride = 2 * models.states() * kLanes;
    double* const start = trail;
    std::size_t t = 0;
    for (; t < std::min(kLead, times); ++t) {
      exponentiate(models, start + t * stride);
    }
    for (; t < times; ++t) {
      carry(models);
      exponentiate(models, start + t * stride);
    }
    while (trail < start + times * stride) {
      carry(models);
    }
  }

  ESTRISK_INLINE static void exponentiate(const HmmModels<Fixed>& models, double* const row) {
    if constexpr (Fixed == 2) {
      const Lane gap = hmm_read(row);
      const Lane smaller = hmm_exp2(from_bits(to_bits(gap) | kSignBit));
      hmm_write(row, gap < 0.0 ? smaller : splat(1.0));
      hmm_write(row + 2 * kLanes, gap < 0.0 ? splat(1.0) : smaller);
    } else {
      const std::size_t states = models.states();
#pragma GCC unroll 4
      for (std::size_t i = 0; i < states; ++i) {
        hmm_write(row + 2 * i * kLanes, hmm_exp2(hmm_read(row + 2 * i * kLanes)));
      }
    }
  }

  ESTRISK_INLINE void carry(const HmmModels<Fixed>& models) {
    const std::size_t states = models.states();
    HmmByState<Fixed> alpha;
#pragma GCC unroll 4
    for (std::size_t i = 0; i < states; ++i, trail += 2 * kLanes) {
      alpha[i] = prior[i] * hmm_read(trail);
      hmm_write(trail + kLanes, alpha[i]);
    }
#pragma GCC unroll 4
    for (std::size_t j = 0; j < states; ++j) {
      Lane next = alpha[0] * models.moves[0][j];
#pragma GCC unroll 4
      for (std::size_t i = 1; i < states; ++i) {
        next += alpha[i] * models.moves[i][j];
      }
      prior[j] = next;
    }
  }

  // Divides by the power of 2 below the sum, which is exact, and returns its exponent.
  ESTRISK_INLINE Lane rescale(const HmmModels<Fixed>& models) {
    const std::size_t states = models.states();
    const Lane exponent =
        from_bits((to_bits(sum(models)) >> 52U) | to_bits(splat(0x1p52))) - (0x1p52 + 1023.0);
    const Lane factor = power_of_two(-exponent);
#pragma GCC unroll 4
    for (std::size_t i = 0; i < states; ++i) {
      prior[i] *= factor;
    }
    hmm_write(trail, factor);
    trail += kLanes;
    return exponent;
  }
};

// HmmCounts, but with each move yet to be multiplied by its probability.
template <std::size_t Fixed>
struct HmmLaneCounts {
  HmmByState<Fixed> first{};
  HmmByMove<Fixed> moves{};
  HmmByState<Fixed> last{};  // visits at the last observation, which make no move
  HmmByState<Fixed> sums{};
  HmmByState<Fixed> squares{};

  // Walks back from the end of the trail. `onward` is beta times the density a time later, scaled
  // so that the sum of alpha times beta is 1.
  ESTRISK_INLINE void add(const HmmModels<Fixed>& models, const double* const values,
                          const std::size_t length, const HmmForward<Fixed, true>& forward) {
    const std::size_t states = models.states();
    const double* trail = forward.trail;
    HmmByState<Fixed> onward;
    for (std::size_t j = 0; j < states; ++j) {
      onward[j] = 1.0 / forward.sum(models);
      const Lane alpha = hmm_read(trail - 2 * (states - j) * kLanes);
      last[j] += alpha * hmm_read(trail - kLanes) * onward[j];
    }
    for (std::size_t end = length; end > 0;) {
      const std::size_t begin = (end - 1) / kHmmRun * kHmmRun;
      trail -= kLanes;
#pragma GCC unroll 4
      for (std::size_t j = 0; j < states; ++j) {
        onward[j] *= hmm_read(trail);
      }
      for (; end > begin; --end) {
        trail -= 2 * states * kLanes;
        step(models, hmm_read(values + (end - 1) * kLanes), trail, onward, end < length);
      }
    }
    // The first densities hold the initial probabilities.
    for (std::size_t i = 0; i < states; ++i) {
      first[i] += onward[i];
    }
  }

 private:
  ESTRISK_INLINE void step(const HmmModels<Fixed>& models, const Lane value,
                           const double* const trail, HmmByState<Fixed>& onward, const bool moved) {
    const std::size_t states = models.states();
    HmmByState<Fixed> beta;
#pragma GCC unroll 4
    for (std::size_t i = 0; i < states; ++i) {
      const Lane alpha = hmm_read(trail + (2 * i + 1) * kLanes);
      Lane ahead = models.moves[i][0] * onward[0];
#pragma GCC unroll 4
      for (std::size_t j = 1; j < states; ++j) {
        ahead += models.moves[i][j] * onward[j];
      }
#pragma GCC unroll 4
      for (std::size_t j = 0; moved && j < states; ++j) {
        moves[i][j] += alpha * onward[j];
      }
      beta[i] = ahead;
      const Lane gap = value - models.mean[i];
      const Lane weighted = alpha * gap * ahead;
      sums[i] += weighted;
      squares[i] += weighted * gap;
    }
#pragma GCC unroll 4
    for (std::size_t i = 0; i < states; ++i) {
      onward[i] = beta[i] * hmm_read(trail + 2 * i * kLanes);
    }
  }
};

template <std::size_t Fixed>
inline void hmm_count_for(const HmmSamplesJob& job) {
  // EM drives some moves towards 0, which would call for logs. Raising them changes no digit,
  // provided that they are as good as never made and that no state depends on them.
  constexpr double kLeastMove = 1e-90;
  constexpr double kNever = 1e-40;
  const HmmModels<Fixed> models(job.lanes, kLeastMove);
  const std::size_t states = models.states();
  HmmLaneCounts<Fixed> sums;
  Lane log_lik{};
  const double* values = job.values;
  for (const std::size_t length : job.lengths) {
    const HmmForward<Fixed, true> forward(models, values, length, job.trail);
    sums.add(models, values, length, forward);
    log_lik += forward.log_lik;
    values += length * kLanes;
  }
  // A copy that is read lane by lane, so that the sums themselves can stay in registers.
  const HmmLaneCounts<Fixed> found = sums;
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    HmmCounts& counts = job.lanes[lane].counts;
    const std::vector<double>& transition = job.lanes[lane].model->transition;
    counts.clear(states);
    bool altered = false;
    for (std::size_t i = 0; i < states; ++i) {
      counts.first[i] = found.first[i][lane];
      counts.visits[i] = found.last[i][lane];
      counts.sums[i] = found.sums[i][lane];
      counts.squares[i] = found.squares[i][lane];
      for (std::size_t j = 0; j < states; ++j) {
        const std::size_t move = i * states + j;
        counts.moves[move] = found.moves[i][j][lane] * transition[move];
        counts.visits[i] += counts.moves[move];
        altered = altered || (transition[move] < kLeastMove &&
                              !(found.moves[i][j][lane] * kLeastMove < kNever));
      }
      altered = altered || (models.rarest[lane] == kLeastMove && counts.visits[i] < 1e-20);
    }
    job.lanes[lane].log_lik = altered ? kNan : log_lik[lane];
  }
}

template <std::size_t Fixed>
inline void hmm_filter_for(const ConstSpan x, const SpanOf<HmmLane> lanes) {
  const HmmModels<Fixed> models(lanes, 0.0);
  alignas(sizeof(Lane)) std::array<double, hmm_trail_rows(kHmmRun, kHmmRoom<Fixed>) * kLanes> trail;
  const HmmForward<Fixed, false> forward(models, x.data, x.size, trail.data());
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    lanes[lane].log_lik = forward.log_lik[lane];
    lanes[lane].next.resize(models.states());
    for (std::size_t i = 0; i < models.states(); ++i) {
      lanes[lane].next[i] = (forward.prior[i] / forward.sum(models))[lane];
    }
  }
}

inline void hmm_count_lanes(const HmmSamplesJob& job) {
  switch (job.lanes[0].model->states()) {
    case 2:
      return hmm_count_for<2>(job);
    case 3:
      return hmm_count_for<3>(job);
    case 4:
      return hmm_count_for<4>(job);
    default:
      return hmm_count_for<0>(job);
  }
}

inline void hmm_filter_lanes(const ConstSpan x, const SpanOf<HmmLane> lanes) {
  if (lanes[0].model->states() == 2) {
    hmm_filter_for<2>(x, lanes);
  } else {
    hmm_filter_for<0>(x, lanes);
  }
}
