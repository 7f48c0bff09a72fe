// Baum-Welch for the model of hmm.h. Nothing here calls R or starts a thread.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "models/hmm/hmm.h"

namespace estrisk {

struct HmmSettings {
  std::size_t max_iterations;
  double tolerance;  // stop once the log-likelihood changes by less
  double sd_floor;   // in the units of the data, and positive; see hmm_spread()
};

struct HmmFit {
  HmmParameters model;  // with its states in order of sd
  double log_lik;       // of `model` itself
  std::size_t iterations;
  bool converged;
  bool floored;                 // a standard deviation is at the floor
  bool empty;                   // the data are expected to visit a state less than half a time
  double floored_visits = 0.0;  // the expected visits to states at the floor
};

// The scale to which the floor is relative: 1.4826 times the median of the distances from the
// median that are not 0. Neither outliers nor ties spoil it, and it is 0 only for constant data.
double hmm_spread(const HmmSequences& sequences);

// Equal initial probabilities, 0.9 on the diagonal, the sample's mean in every state, and standard
// deviations in equal ratios from half to twice the sample's.
HmmParameters hmm_start(const HmmSequences& sequences, std::size_t states);

// A fit made usable as a start: EM never moves a probability of 0.
HmmParameters hmm_off_boundary(HmmParameters model);

// The model with its states swapped until no swap brings them nearer to those of `target`.
HmmParameters hmm_matched(const HmmParameters& model, const HmmParameters& target);

// `after_iteration` may throw to stop the fit.
HmmFit baum_welch(HmmSmoother& smoother, const HmmSequences& sequences, HmmParameters start,
                  const HmmSettings& settings,
                  const std::function<void(std::size_t)>& after_iteration = nullptr);

// The log-likelihood's gradient in the means, the logs of the standard deviations, and
// log(A(i, j) / A(i, i)) for each j other than i, row by row.
std::vector<double> hmm_score(HmmSmoother& smoother, const HmmSequences& sequences,
                              const HmmParameters& model);

}  // namespace estrisk
