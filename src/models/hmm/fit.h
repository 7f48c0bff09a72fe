// Baum-Welch for the model of hmm.h. Nothing here calls R or starts a thread.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

#include "models/hmm/hmm.h"

namespace estrisk {

struct HmmSettings {
  std::size_t max_iterations;
  double tolerance;  // stop once the log-likelihood changes by less
  double sd_floor;   // positive, as a share of hmm_spread()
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

// The floor of the standard deviations in the units of the data, which must outlive it.
class HmmFloor {
 public:
  HmmFloor(const double share, const double spread) : share_(share), bound_(share * spread) {}
  // The spread costs several iterations, so it is found only if a standard deviation comes near.
  HmmFloor(double share, const HmmSequences& sequences);

  double raise(double sd);
  bool holds(double sd);

 private:
  double share_;
  double bound_;                           // at least the floor,
  const HmmSequences* pending_ = nullptr;  // and the floor itself once this is null
};

// One fit, whose E steps are left to the caller.
class BaumWelch {
 public:
  BaumWelch(HmmParameters start, const HmmSettings& settings, const HmmFloor& floor);

  const HmmParameters& model() const { return fit_.model; }
  std::size_t iterations() const { return fit_.iterations; }

  // Takes the E step at model(). Makes the M step, or else returns the finished fit.
  std::optional<HmmFit> advance(double log_lik, const HmmCounts& counts);

 private:
  HmmFit fit_;
  HmmSettings settings_;
  HmmFloor floor_;
};

// Makes all the steps of a fit. `after_iteration` may throw to stop it.
HmmFit baum_welch(HmmSmoother& smoother, const HmmSequences& sequences, BaumWelch climb,
                  const std::function<void(std::size_t)>& after_iteration = nullptr);

// The log-likelihood's gradient in the means, the logs of the standard deviations, and
// log(A(i, j) / A(i, i)) for each j other than i, row by row.
std::vector<double> hmm_score(HmmSmoother& smoother, const HmmSequences& sequences,
                              const HmmParameters& model);

}  // namespace estrisk
