// The Gaussian hidden Markov model. Nothing here calls R or starts a thread.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/matrix.h"
#include "engine/simd.h"

namespace estrisk {

constexpr std::size_t kMaxHmmStates = 20;

struct HmmParameters {
  std::vector<double> initial;
  std::vector<double> transition;  // from i to j at i * states() + j
  std::vector<double> mean;
  std::vector<double> sd;

  std::size_t states() const { return mean.size(); }
};

// Independent sequences that share one model. None may be empty.
using HmmSequences = std::vector<ConstSpan>;

// Expectations given the data, summed over sequences.
struct HmmCounts {
  std::vector<double> first;    // visits at the first observation
  std::vector<double> moves;    // laid out like the transition matrix
  std::vector<double> visits;   // and, over those visits,
  std::vector<double> sums;     // the sum of x - mean
  std::vector<double> squares;  // and of its square

  void clear(std::size_t states);
};

// The forward and backward passes. It keeps its memory between calls: give each thread its own.
class HmmSmoother {
 public:
  explicit HmmSmoother(const Simd simd) : simd_(simd) {}

  double log_likelihood(const HmmParameters& model, ConstSpan x);
  double log_likelihood(const HmmParameters& model, const HmmSequences& sequences);

  // The probabilities of the states given x so far. `result` has a column a state, and a row for
  // each of the last observations. Returns the log-likelihood.
  double filter(const HmmParameters& model, ConstSpan x, Matrix result);

  // The probabilities of the states given all of x, with a row for each observation.
  void smooth(const HmmParameters& model, ConstSpan x, Matrix result);

  // The E step. Returns the log-likelihood.
  double count(const HmmParameters& model, const HmmSequences& sequences, HmmCounts& counts);

 private:
  double forward(const HmmParameters& model, ConstSpan x);
  void backward(const HmmParameters& model, ConstSpan x, HmmCounts& counts, Matrix smoothed);

  Simd simd_;
  bool in_logs_ = false;  // how the last forward pass left `alpha_`
  std::vector<double> memory_;
  Matrix alpha_{};
  Matrix density_{};
};

// Writes the likeliest path, with states counted from 1, and returns its joint log-density.
double hmm_viterbi(const HmmParameters& model, ConstSpan x, SpanOf<int> path);

}  // namespace estrisk
