// Defines what batches.h declares.

#include "models/hmm/batches.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "engine/variates.h"

namespace estrisk {
namespace {

// Past this many observations times states, fits take turns. That bounds the memory, and lets the
// user interrupt between iterations.
constexpr std::size_t kLongHmm = 2000000;

std::size_t hmm_size(const HmmSequences& sequences) {
  std::size_t size = 0;
  for (const ConstSpan x : sequences) {
    size += x.size;
  }
  return size;
}

// Calls body(item, execution) for each item, with an execution that is safe to use there.
void for_each_hmm(const Execution& execution, const std::size_t count, const std::size_t size,
                  const std::function<void(std::size_t, const Execution&)>& body) {
  Execution inner = on_one_thread(execution);
  if (size <= kLongHmm && count > 1) {
    parallel_for(execution, count, 1, [&](const Range block) { body(block.begin, inner); });
    return;
  }
  for (std::size_t item = 0; item < count; ++item) {
    inner.between_batches = [&](const double share) {
      execution.between_batches((static_cast<double>(item) + share) / static_cast<double>(count));
    };
    body(item, count == 1 ? execution : inner);
  }
}

HmmFit run_hmm(const Execution& execution, const HmmSequences& sequences,
               const HmmParameters& start, const HmmSettings& settings) {
  HmmSmoother smoother(execution.simd);
  const std::size_t period = 1 + kLongHmm / (hmm_size(sequences) * start.states());
  return baum_welch(smoother, sequences, start, settings, [&](const std::size_t iteration) {
    if (iteration % period == 0) {
      execution.between_batches(static_cast<double>(iteration) /
                                static_cast<double>(settings.max_iterations));
    }
  });
}

// Odd numbers centre the states on observations, and even ones vary only their widths.
HmmParameters scattered_hmm(const Simd simd, const HmmSequences& sequences,
                            const std::size_t states, const double spread,
                            const std::size_t number) {
  std::vector<double> uniforms(4 * states);
  draw_sample(simd, Law::uniform, {0, Purpose::variates, 0}, number,
              {uniforms.data(), uniforms.size()});
  const Matrix u{uniforms.data(), states, 4};
  const auto pick = [](const double uniform, const std::size_t size) {
    return std::min(size - 1, static_cast<std::size_t>(uniform * static_cast<double>(size)));
  };
  HmmParameters start = hmm_start(sequences, states);
  for (std::size_t i = 0; i < states; ++i) {
    const ConstSpan x = sequences[pick(u(i, 0), sequences.size())];
    start.mean[i] = number % 2 == 1 ? x[pick(u(i, 1), x.size)] : start.mean[i];
    start.sd[i] = spread * std::exp2(3.0 * u(i, 2) - 1.5);
    const double leave = 0.5 * std::pow(0.02, u(i, 3));
    for (std::size_t j = 0; j < states; ++j) {
      start.transition[i * states + j] =
          i == j ? 1.0 - leave : leave / static_cast<double>(states - 1);
    }
  }
  return start;
}

// A state whose probability is 0 is never chosen, whatever the rounding.
std::size_t pick_hmm_state(const double* const probabilities, const std::size_t states,
                           double uniform) {
  std::size_t state = 0;
  for (std::size_t j = 0; j < states && uniform >= 0.0; ++j) {
    state = probabilities[j] > 0.0 ? j : state;
    uniform -= probabilities[j];
  }
  return state;
}

// `path` may be empty.
HmmSequences sample_hmm(const Simd simd, const HmmSampler& sampler, const std::size_t item,
                        const Span values, const SpanOf<int> path) {
  const HmmParameters& model = sampler.model;
  const std::size_t states = model.states();
  const std::size_t replicate = sampler.key.first_replicate + item;
  std::vector<double> uniforms(values.size);
  draw_sample(simd, Law::uniform, {sampler.key.seed, Purpose::market_paths, 0}, replicate,
              {uniforms.data(), uniforms.size()});
  draw_sample(simd, Law::normal, {sampler.key.seed, sampler.key.purpose, 0}, replicate, values);
  HmmSequences sequences;
  std::size_t t = 0;
  for (const std::size_t length : sampler.lengths) {
    sequences.push_back({&values[t], length});
    const double* probabilities = model.initial.data();
    for (const std::size_t end = t + length; t < end; ++t) {
      const std::size_t state = pick_hmm_state(probabilities, states, uniforms[t]);
      values[t] = model.mean[state] + model.sd[state] * values[t];
      probabilities = &model.transition[state * states];
      if (t < path.size) {
        path[t] = static_cast<int>(state) + 1;
      }
    }
  }
  return sequences;
}

}  // namespace

HmmParameters read_hmm(const ConstMatrix sets, const std::size_t row, const std::size_t states) {
  HmmParameters model{std::vector<double>(states), std::vector<double>(states * states),
                      std::vector<double>(states), std::vector<double>(states)};
  std::size_t column = 0;
  for (auto* const part : {&model.initial, &model.transition, &model.mean, &model.sd}) {
    for (double& value : *part) {
      value = sets(row, column++);
    }
  }
  return model;
}

void write_hmm(const HmmFit& fit, const Matrix sets, const std::size_t row) {
  const HmmParameters& model = fit.model;
  std::size_t column = 0;
  for (const auto* const part :
       {&model.initial, &model.transition, &model.mean, &model.sd, &model.initial}) {
    for (const double value : *part) {
      sets(row, column++) = value;
    }
  }
  for (const bool flag : {fit.floored, fit.empty, !fit.converged}) {
    sets(row, column++) = flag ? 1.0 : 0.0;
  }
}

std::vector<HmmFit> search_hmm(const Execution& execution, const HmmSequences& sequences,
                               const HmmParameters& start, const HmmSearch& search) {
  const double spread = hmm_spread(sequences);
  if (spread == 0.0) {
    return {};
  }
  HmmSettings settings = search.settings;
  settings.sd_floor *= spread;
  const std::size_t states = start.states();
  std::vector<HmmFit> fits(states == 1 ? 1 : 1 + search.restarts);
  for_each_hmm(execution, fits.size(), hmm_size(sequences) * states,
               [&](const std::size_t i, const Execution& inner) {
                 fits[i] = run_hmm(
                     inner, sequences,
                     i == 0 ? start : scattered_hmm(inner.simd, sequences, states, spread, i),
                     settings);
               });
  return fits;
}

std::size_t best_hmm(const std::vector<HmmFit>& fits, const HmmSearch& search) {
  // Fits this close are one maximum, and rounding must not choose between them.
  constexpr double kSameMaximum = 1e-5;
  std::size_t best = 0;
  double highest = -std::numeric_limits<double>::infinity();
  for (std::size_t i = 0; i < fits.size(); ++i) {
    const double merit =
        fits[i].log_lik + fits[i].floored_visits * std::log(search.settings.sd_floor);
    if (merit > highest + kSameMaximum) {
      best = i;
      highest = merit;
    }
  }
  return best;
}

void fit_hmm_windows(const Execution& execution, const HmmWindowsJob& job) {
  constexpr double kNoFit = std::numeric_limits<double>::quiet_NaN();
  std::fill_n(job.sets.data, job.sets.rows * job.sets.columns, kNoFit);
  std::fill(job.log_lik.begin(), job.log_lik.end(), kNoFit);
  for_each_hmm(execution, job.ends.size, job.window * job.sequences.size() * job.states,
               [&](const std::size_t i, const Execution& inner) {
                 HmmSequences window = job.sequences;
                 for (ConstSpan& x : window) {
                   x = {x.data + static_cast<std::size_t>(job.ends[i]) - job.window, job.window};
                 }
                 const std::vector<HmmFit> fits =
                     search_hmm(inner, window, hmm_start(window, job.states), job.search);
                 if (!fits.empty()) {
                   const HmmFit& best = fits[best_hmm(fits, job.search)];
                   write_hmm(best, job.sets, i);
                   job.log_lik[i] = best.log_lik;
                 }
               });
}

void simulate_hmm(const Execution& execution, const HmmSampler& sampler, const Matrix values,
                  const MatrixOf<int> states) {
  parallel_for(execution, values.columns, samples_per_block(values.rows), [&](const Range block) {
    for (std::size_t i = block.begin; i < block.end; ++i) {
      sample_hmm(execution.simd, sampler, i, values.column(i), states.column(i));
    }
  });
}

void bootstrap_hmm(const Execution& execution, const HmmSampler& sampler,
                   const HmmSettings& settings, const Matrix sets) {
  const std::size_t size =
      std::accumulate(sampler.lengths.begin(), sampler.lengths.end(), std::size_t{0});
  const HmmParameters start = hmm_off_boundary(sampler.model);
  for_each_hmm(
      execution, sets.rows, size * start.states(),
      [&](const std::size_t i, const Execution& inner) {
        std::vector<double> values(size);
        const HmmSequences sample = sample_hmm(inner.simd, sampler, i, {values.data(), size}, {});
        HmmSettings own = settings;
        own.sd_floor *= hmm_spread(sample);
        HmmFit refit = run_hmm(inner, sample, start, own);
        refit.model = hmm_matched(refit.model, sampler.model);
        write_hmm(refit, sets, i);
      });
}

void condition_hmm(const Execution& execution, const ConstSpan x, const std::size_t states,
                   const Matrix sets) {
  const Execution limited = x.size * states > kLongHmm
                                ? Execution{1, execution.simd, nullptr, execution.between_batches}
                                : execution;
  parallel_for(limited, sets.rows, 1 + 20000 / x.size, [&](const Range block) {
    HmmSmoother smoother(execution.simd);
    std::vector<double> last(states);
    for (std::size_t row = block.begin; row < block.end; ++row) {
      const HmmParameters model = read_hmm({sets.data, sets.rows, sets.columns}, row, states);
      smoother.filter(model, x, {last.data(), 1, states});
      for (std::size_t j = 0; j < states; ++j) {
        double next = 0.0;
        for (std::size_t i = 0; i < states; ++i) {
          next += last[i] * model.transition[i * states + j];
        }
        sets(row, states * (states + 3) + j) = next;
      }
    }
  });
}

}  // namespace estrisk
