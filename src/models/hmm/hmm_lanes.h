// The scaled forward and backward passes of hmm.h. Densities and sums run over lanes of time, and
// only the recursions are serial. `Fixed` is the number of states, or 0 for any number.

#include "models/hmm/pass_lanes.h"

// Observations are taken in stretches that stay in the first-level cache.
constexpr std::size_t kHmmStretch = 256;

template <std::size_t Fixed>
using HmmVector = std::array<double, kHmmRoom<Fixed>>;

template <std::size_t Fixed>
using HmmSquare = std::array<HmmVector<Fixed>, kHmmRoom<Fixed>>;

template <std::size_t Fixed>
ESTRISK_INLINE std::size_t hmm_states(const HmmPass& pass) {
  return Fixed == 0 ? pass.model.states() : Fixed;
}

// A copy that no store can alias, so that it stays in registers.
template <std::size_t Fixed>
ESTRISK_INLINE HmmSquare<Fixed> hmm_moves(const HmmPass& pass, const bool transposed) {
  const std::size_t states = hmm_states<Fixed>(pass);
  HmmSquare<Fixed> moves{};
  for (std::size_t i = 0; i < states; ++i) {
    for (std::size_t j = 0; j < states; ++j) {
      moves[i][j] = pass.model.transition[transposed ? j * states + i : i * states + j];
    }
  }
  return moves;
}

// A step of either recursion: weighs `values` by the densities at t, keeps the products in row t
// of `kept`, and carries them through `moves`.
template <std::size_t Fixed>
ESTRISK_INLINE void hmm_carry(HmmVector<Fixed>& values, const HmmSquare<Fixed>& moves,
                              const Matrix density, const Matrix kept, const std::size_t t) {
  const std::size_t states = Fixed == 0 ? density.columns : Fixed;
  HmmVector<Fixed> next{};
#pragma GCC unroll 4
  for (std::size_t i = 0; i < states; ++i) {
    const double height = density(t, i);
    const double joint = values[i] * height;
    kept(t, i) = joint;
#pragma GCC unroll 4
    for (std::size_t j = 0; j < states; ++j) {
      // With two states the chain of dependent operations is what counts, so shorten it.
      const double flow = Fixed == 2 ? values[i] * (height * moves[i][j]) : joint * moves[i][j];
      next[j] = i == 0 ? flow : next[j] + flow;
    }
  }
#pragma GCC unroll 4
  for (std::size_t j = 0; j < states; ++j) {
    values[j] = next[j];
  }
}

// The recursions wait on arithmetic, so they have time to fetch the next stretch of a long series.
template <std::size_t Fixed>
ESTRISK_INLINE void hmm_fetch(const HmmPass& pass, const std::size_t t) {
  constexpr std::size_t kCacheLine = 8;
  if (t % kCacheLine == 0 && t < pass.x.size) {
    const std::size_t states = hmm_states<Fixed>(pass);
    __builtin_prefetch(&pass.x[t]);
#pragma GCC unroll 4
    for (std::size_t i = 0; i < states; ++i) {
      __builtin_prefetch(&pass.alpha(t, i));
      __builtin_prefetch(&pass.density(t, i));
    }
  }
}

// e^x for x <= 0, and 0 where it would be near the slow subnormal range.
ESTRISK_INLINE Lane hmm_exp(const Lane x) {
  const Lane bounded = max(x, splat(-700.0));
  const Lane n = round(bounded * (1.0 / (kLn2High + kLn2Low)));
  const Lane value = (1.0 + expm1_small((bounded - n * kLn2High) - n * kLn2Low)) * power_of_two(n);
  return x < -700.0 ? Lane{} : value;
}

// Writes each density over the largest at its time, and returns the sum of the logs of those.
// The first observation's densities include the initial probabilities, which may be 0.
template <std::size_t Fixed>
inline double hmm_densities(const HmmPass& pass, const Range stretch,
                            const HmmVector<Fixed>& log_height) {
  const std::size_t states = hmm_states<Fixed>(pass);
  const ConstSpan x = pass.x;
  const Matrix density = pass.density;
  HmmVector<Fixed> mean{};
  HmmVector<Fixed> scale{};
  for (std::size_t i = 0; i < states; ++i) {
    mean[i] = pass.model.mean[i];
    scale[i] = std::sqrt(0.5) / pass.model.sd[i];
  }
  Lane shifts{};
  for (std::size_t t = stretch.begin; t < stretch.end; t += kLanes) {
    const Lane value = load(x, t);
    Lane logs[kHmmRoom<Fixed>] = {};  // NOLINT(*-avoid-c-arrays): see LaneBuffer
    Lane largest = splat(-kInfinity);
#pragma GCC unroll 4
    for (std::size_t i = 0; i < states; ++i) {
      const Lane z = (value - mean[i]) * scale[i];
      logs[i] = log_height[i] - z * z;
      if (t == 0) {
        logs[i][0] += std::log(pass.model.initial[i]);
      }
      largest = max(largest, logs[i]);
    }
    if constexpr (Fixed == 2) {
      const Lane smaller = hmm_exp(-abs(logs[0] - logs[1]));
      store(density.column(0), t, logs[0] < logs[1] ? smaller : splat(1.0));
      store(density.column(1), t, logs[0] < logs[1] ? splat(1.0) : smaller);
    } else {
#pragma GCC unroll 4
      for (std::size_t i = 0; i < states; ++i) {
        store(density.column(i), t, hmm_exp(logs[i] - largest));
      }
    }
    for (std::size_t lane = std::min(kLanes, stretch.end - t); lane < kLanes; ++lane) {
      largest[lane] = 0.0;
    }
    shifts += largest;
  }
  return total(shifts);
}

// Makes a small alpha sum to 1, keeps the factor in that time's densities, and returns its log.
template <std::size_t Fixed>
ESTRISK_INLINE double hmm_rescale(const HmmPass& pass, const std::size_t t,
                                  HmmVector<Fixed>& prior) {
  const double sum = hmm_row_sum(pass.alpha, t);
  if (sum > 1e-10) {
    return 0.0;
  }
  const std::size_t states = hmm_states<Fixed>(pass);
#pragma GCC unroll 4
  for (std::size_t i = 0; i < states; ++i) {
    prior[i] /= sum;
    pass.alpha(t, i) /= sum;
    pass.density(t, i) /= sum;
  }
  return std::log(sum);
}

// The log-likelihood, or NaN if a state became so unlikely that underflow could matter.
template <std::size_t Fixed>
inline double hmm_forward_for(const HmmPass& pass) {
  constexpr double kRescaleBelow = 1e-40;
  const std::size_t states = hmm_states<Fixed>(pass);
  const auto moves = hmm_moves<Fixed>(pass, false);
  const Matrix alpha = pass.alpha;
  const Matrix density = pass.density;
  HmmVector<Fixed> log_height{};
  HmmVector<Fixed> prior{};
  for (std::size_t i = 0; i < states; ++i) {
    log_height[i] = hmm_log_height(pass.model.sd[i]);
    prior[i] = 1.0;
  }
  double log_lik = 0.0;
  for (std::size_t begin = 0; begin < pass.x.size; begin += kHmmStretch) {
    const std::size_t end = std::min(begin + kHmmStretch, pass.x.size);
    double log_scale = hmm_densities<Fixed>(pass, {begin, end}, log_height);
    for (std::size_t t = begin; t < end; ++t) {
      hmm_fetch<Fixed>(pass, t + kHmmStretch);
      hmm_carry<Fixed>(prior, moves, density, alpha, t);
      double least = prior[0];
#pragma GCC unroll 4
      for (std::size_t j = 1; j < states; ++j) {
        least = std::min(least, prior[j]);
      }
      if (__builtin_expect(static_cast<long>(least < kRescaleBelow), 0) != 0) {
        if (least < kHmmLeastPrior) {
          return kNan;
        }
        log_scale += hmm_rescale<Fixed>(pass, t, prior);
      }
    }
    log_lik += log_scale;
  }
  return log_lik + std::log(hmm_row_sum(alpha, pass.x.size - 1));
}

// Adds a stretch's expectations. Its densities have been multiplied by beta, and both matrices
// are 0 past the last observation.
template <std::size_t Fixed>
inline void hmm_add_counts(const HmmPass& pass, const Range stretch, const Matrix beta,
                           HmmCounts& counts, const Matrix smoothed) {
  const std::size_t states = hmm_states<Fixed>(pass);
  for (std::size_t i = 0; i < states; ++i) {
    const double mean = pass.model.mean[i];
    Lane visits{};
    Lane sums{};
    Lane squares{};
    Lane moves[kHmmRoom<Fixed>] = {};  // NOLINT(*-avoid-c-arrays): see LaneBuffer
    for (std::size_t t = stretch.begin; t < stretch.end; t += kLanes) {
      const Lane alpha = hmm_read(&pass.alpha(t, i));
      const Lane weight = alpha * hmm_read(&beta(t - stretch.begin, i));
      const Lane gap = load(pass.x, t) - mean;
      visits += weight;
      sums += weight * gap;
      squares += weight * gap * gap;
#pragma GCC unroll 4
      for (std::size_t j = 0; j < states; ++j) {
        moves[j] += alpha * hmm_read(&pass.density(t + 1, j));
      }
    }
    counts.visits[i] += total(visits);
    counts.sums[i] += total(sums);
    counts.squares[i] += total(squares);
    for (std::size_t j = 0; j < states; ++j) {
      counts.moves[i * states + j] += total(moves[j]) * pass.model.transition[i * states + j];
    }
    if (stretch.begin == 0) {
      counts.first[i] += pass.alpha(0, i) * beta(0, i);
    }
    for (std::size_t t = stretch.begin; t < std::min(stretch.end, smoothed.rows); ++t) {
      smoothed(t, i) = pass.alpha(t, i) * beta(t - stretch.begin, i);
    }
  }
}

// Beta is scaled so that the sum of alpha times beta is 1 at every time.
template <std::size_t Fixed>
inline void hmm_backward_for(const HmmPass& pass, HmmCounts& counts, const Matrix smoothed) {
  const std::size_t states = hmm_states<Fixed>(pass);
  const auto moves = hmm_moves<Fixed>(pass, true);
  const Matrix density = pass.density;
  std::array<double, kHmmStretch * kHmmRoom<Fixed>> memory{};
  const Matrix betas{memory.data(), kHmmStretch, states};
  HmmVector<Fixed> beta{};
  beta.fill(1.0 / hmm_row_sum(pass.alpha, pass.x.size - 1));
  for (std::size_t end = pass.x.size; end > 0;) {
    const std::size_t begin = (end - 1) / kHmmStretch * kHmmStretch;
    for (std::size_t t = end; t-- > begin;) {
#pragma GCC unroll 4
      for (std::size_t j = 0; j < states; ++j) {
        betas(t - begin, j) = beta[j];
      }
      hmm_fetch<Fixed>(pass, t - std::min(t, kHmmStretch));
      hmm_carry<Fixed>(beta, moves, density, density, t);
    }
    hmm_add_counts<Fixed>(pass, {begin, end}, betas, counts, smoothed);
    end = begin;
  }
}

inline double hmm_forward(const HmmPass& pass) {
  switch (pass.model.states()) {
    case 2:
      return hmm_forward_for<2>(pass);
    case 3:
      return hmm_forward_for<3>(pass);
    case 4:
      return hmm_forward_for<4>(pass);
    default:
      return hmm_forward_for<0>(pass);
  }
}

inline void hmm_backward(const HmmPass& pass, HmmCounts& counts, const Matrix smoothed) {
  switch (pass.model.states()) {
    case 2:
      return hmm_backward_for<2>(pass, counts, smoothed);
    case 3:
      return hmm_backward_for<3>(pass, counts, smoothed);
    case 4:
      return hmm_backward_for<4>(pass, counts, smoothed);
    default:
      return hmm_backward_for<0>(pass, counts, smoothed);
  }
}
