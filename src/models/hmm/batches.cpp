// Defines what batches.h declares.

#include "models/hmm/batches.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>

#include "engine/variates.h"
#include "models/hmm/abreast.h"

namespace estrisk {
namespace {

// Past this many observations times states, fits take turns. That bounds the memory, and lets the
// user interrupt between iterations.
constexpr std::size_t kLongHmm = 2000000;

// Up to this many, each thread refits a sample in each lane, for under 300 bytes apiece.
constexpr std::size_t kAbreastHmm = 250000;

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
               const HmmParameters& start, const HmmSettings& settings, const HmmFloor& floor) {
  HmmSmoother smoother(execution.simd);
  const std::size_t period = 1 + kLongHmm / (hmm_size(sequences) * start.states());
  return baum_welch(smoother, sequences, {start, settings, floor},
                    [&](const std::size_t iteration) {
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
  // A uniform well inside these ends keeps the state. The processor predicts that test, whereas
  // each pick would have to wait for the last.
  std::vector<std::array<double, 2>> stays(states);
  for (std::size_t i = 0; i < states; ++i) {
    const double* const moves = &model.transition[i * states];
    const double before = std::accumulate(moves, moves + i, 0.0);
    stays[i] = {before + 1e-12, before + moves[i] - 1e-12};
  }
  HmmSequences sequences;
  std::size_t t = 0;
  for (const std::size_t length : sampler.lengths) {
    sequences.push_back({&values[t], length});
    std::size_t state = pick_hmm_state(model.initial.data(), states, uniforms[t]);
    for (const std::size_t begin = t; t < begin + length; ++t) {
      if (t > begin && !(uniforms[t] > stays[state][0] && uniforms[t] < stays[state][1])) {
        state = pick_hmm_state(&model.transition[state * states], states, uniforms[t]);
      }
      values[t] = model.mean[state] + model.sd[state] * values[t];
      if (t < path.size) {
        path[t] = static_cast<int>(state) + 1;
      }
    }
  }
  return sequences;
}

struct HmmBootstrap {
  const HmmSampler& sampler;
  const HmmSettings& settings;
  HmmParameters start;
  std::size_t size;
  Matrix sets;

  void write(HmmFit refit, const std::size_t item) const {
    refit.model = hmm_matched(refit.model, sampler.model);
    write_hmm(refit, sets, item);
  }
};

// A refit in progress.
struct HmmSeat {
  std::size_t item = 0;
  std::vector<double> values;
  HmmSequences sample;
  std::optional<BaumWelch> climb;
};

// Refits take unequal numbers of iterations, so a lane gets the next sample as soon as it is free.
void refit_abreast(const Simd simd, const HmmBootstrap& job, const Range block) {
  const std::size_t width = hmm_lane_count(simd);
  HmmSamples samples(simd, job.sampler.lengths, job.start.states());
  HmmSmoother smoother(simd);
  std::vector<HmmLane> lanes(width);
  std::vector<HmmSeat> seats(width);
  for (std::size_t next = block.begin, done = block.begin; done < block.end;) {
    for (std::size_t lane = 0; lane < width; ++lane) {
      HmmSeat& seat = seats[lane];
      if (!seat.climb && next < block.end) {
        seat.item = next++;
        seat.values.resize(job.size);
        seat.sample = sample_hmm(simd, job.sampler, seat.item, {seat.values.data(), job.size}, {});
        seat.climb.emplace(job.start, job.settings, HmmFloor(job.settings.sd_floor, seat.sample));
        samples.set(lane, {seat.values.data(), job.size});
      }
      lanes[lane].model = seat.climb ? &seat.climb->model() : &job.start;
    }
    samples.count({lanes.data(), width});
    for (std::size_t lane = 0; lane < width; ++lane) {
      HmmSeat& seat = seats[lane];
      HmmLane& step = lanes[lane];
      if (!seat.climb) {
        continue;
      }
      if (std::isnan(step.log_lik)) {
        step.log_lik = smoother.count(*step.model, seat.sample, step.counts);
      }
      if (std::optional<HmmFit> fit = seat.climb->advance(step.log_lik, step.counts)) {
        job.write(*std::move(fit), seat.item);
        seat.climb.reset();
        ++done;
      }
    }
  }
}

// As HmmLane::next, however unlikely a state is.
std::vector<double> hmm_next(HmmSmoother& smoother, const HmmParameters& model, const ConstSpan x) {
  const std::size_t states = model.states();
  std::vector<double> last(states);
  std::vector<double> next(states);
  smoother.filter(model, x, {last.data(), 1, states});
  for (std::size_t j = 0; j < states; ++j) {
    for (std::size_t i = 0; i < states; ++i) {
      next[j] += last[i] * model.transition[i * states + j];
    }
  }
  return next;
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
  const HmmFloor floor(search.settings.sd_floor, spread);
  const std::size_t states = start.states();
  std::vector<HmmFit> fits(states == 1 ? 1 : 1 + search.restarts);
  for_each_hmm(execution, fits.size(), hmm_size(sequences) * states,
               [&](const std::size_t i, const Execution& inner) {
                 fits[i] = run_hmm(
                     inner, sequences,
                     i == 0 ? start : scattered_hmm(inner.simd, sequences, states, spread, i),
                     search.settings, floor);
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
  const HmmBootstrap job{sampler, settings, hmm_off_boundary(sampler.model), size, sets};
  const std::size_t cells = size * job.start.states();
  if (cells <= kAbreastHmm) {
    // Lanes stand idle at the end of a block, so blocks are as long as the wait for an interrupt
    // allows, and come in equal numbers for each thread. No refit depends on them. More states take
    // both more and longer iterations.
    const std::size_t states = job.start.states();
    const std::size_t longest = 128 * kAbreastHmm / ((cells + 1000) * states * states) + kMaxLanes;
    const std::size_t blocks = (sets.rows / (longest * execution.threads) + 1) * execution.threads;
    const std::size_t block_size = std::max(sets.rows / blocks + 1, kMaxLanes);
    parallel_for(execution, sets.rows, block_size,
                 [&](const Range block) { refit_abreast(execution.simd, job, block); });
    return;
  }
  for_each_hmm(execution, sets.rows, cells, [&](const std::size_t i, const Execution& inner) {
    std::vector<double> values(size);
    const HmmSequences sample = sample_hmm(inner.simd, sampler, i, {values.data(), size}, {});
    job.write(run_hmm(inner, sample, job.start, settings, {settings.sd_floor, sample}), i);
  });
}

void condition_hmm(const Execution& execution, const ConstSpan x, const std::size_t states,
                   const Matrix sets) {
  const Execution limited = x.size * states > kLongHmm
                                ? Execution{1, execution.simd, nullptr, execution.between_batches}
                                : execution;
  const std::size_t width = hmm_lane_count(execution.simd);
  parallel_for(limited, sets.rows, kMaxLanes * (1 + 20000 / x.size), [&](const Range block) {
    HmmSmoother smoother(execution.simd);
    std::vector<HmmParameters> models(width);
    std::vector<HmmLane> lanes(width);
    for (std::size_t first = block.begin; first < block.end; first += width) {
      const std::size_t used = std::min(width, block.end - first);
      for (std::size_t lane = 0; lane < width; ++lane) {
        if (lane < used) {
          models[lane] = read_hmm({sets.data, sets.rows, sets.columns}, first + lane, states);
        }
        lanes[lane].model = &models[std::min(lane, used - 1)];
      }
      hmm_filter_abreast(execution.simd, x, {lanes.data(), width});
      for (std::size_t lane = 0; lane < used; ++lane) {
        if (std::isnan(lanes[lane].log_lik)) {
          lanes[lane].next = hmm_next(smoother, models[lane], x);
        }
        for (std::size_t j = 0; j < states; ++j) {
          sets(first + lane, states * (states + 3) + j) = lanes[lane].next[j];
        }
      }
    }
  });
}

}  // namespace estrisk
