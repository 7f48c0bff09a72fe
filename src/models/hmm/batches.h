// Many fits, samples or forecasts of the hidden Markov model, in parallel.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/parallel.h"
#include "engine/stream_key.h"
#include "models/hmm/fit.h"

namespace estrisk {

// A parameter set is a row: initial, transition (row by row), mean, sd, the probabilities of the
// states at the next observation, and the flags floored, empty and unfinished.
constexpr std::size_t hmm_row_size(const std::size_t states) { return states * (states + 4) + 3; }

HmmParameters read_hmm(ConstMatrix sets, std::size_t row, std::size_t states);
void write_hmm(const HmmFit& fit, Matrix sets, std::size_t row);

struct HmmSearch {
  HmmSettings settings;
  std::size_t restarts;
};

// The fit from `start`, and then those from a fixed series of scattered starts. None if the data
// are constant.
std::vector<HmmFit> search_hmm(const Execution& execution, const HmmSequences& sequences,
                               const HmmParameters& start, const HmmSearch& search);

// The likeliest fit, once a state at the floor has given back what it gains by being narrower than
// the spread. It still wins where it holds a gross outlier that would spoil the other states.
std::size_t best_hmm(const std::vector<HmmFit>& fits, const HmmSearch& search);

// Row i is the best fit to the `window` observations of every sequence up to number ends[i].
// Constant data leave NaN.
struct HmmWindowsJob {
  const HmmSequences& sequences;
  ConstSpan ends;
  std::size_t window;
  std::size_t states;
  HmmSearch search;
  Matrix sets;
  Span log_lik;
};

void fit_hmm_windows(const Execution& execution, const HmmWindowsJob& job);

// Sequences of the given lengths, end to end. Sample i reads replicate key.first_replicate + i.
struct HmmSampler {
  HmmParameters model;
  std::vector<std::size_t> lengths;
  StreamKey key;
};

// Fills a column a sample. `states` counts from 1.
void simulate_hmm(const Execution& execution, const HmmSampler& sampler, Matrix values,
                  MatrixOf<int> states);

// Refits each sample from the model itself, moved off the boundary, and matches its states to
// the model's: sorting would mix up states of like width.
void bootstrap_hmm(const Execution& execution, const HmmSampler& sampler,
                   const HmmSettings& settings, Matrix sets);

// Sets each row's probabilities for the observation that follows x.
void condition_hmm(const Execution& execution, ConstSpan x, std::size_t states, Matrix sets);

}  // namespace estrisk
