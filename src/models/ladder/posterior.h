// The posterior of a step's sigma in the gamma-gamma chain ladder (Peters, Targino and Wuethrich
// 2017), under a prior that is uniform from 0 to `prior_bound` times the estimate.
#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <vector>

#include "engine/matrix.h"
#include "models/ladder/steps.h"

namespace estrisk {

// No bound fixes sigma at its estimate.
using PriorBound = std::optional<double>;

// Eq. 43: the squared coefficient of variation of the true factor, given sigma.
inline double psi_of(const double sigma, const double volume) {
  const double square = sigma * sigma;
  if (square == 0.0) {
    return 0.0;
  }
  return square < volume ? square / (volume - square) : std::numeric_limits<double>::infinity();
}

// At the estimates. A certain step counts 0.
double step_log_likelihood(const DevelopmentStep& step);

// The log of eq. 38, up to a constant.
double sigma_log_posterior(const DevelopmentStep& step, double sigma);

struct PosteriorMeans {
  double sigma;
  double psi;
};

PosteriorMeans posterior_means(const DevelopmentStep& step, PriorBound prior_bound);

// The quantile function, from a grid in log sigma.
class SigmaQuantiles {
 public:
  SigmaQuantiles(const DevelopmentStep& step, PriorBound prior_bound);
  // For a probability strictly between 0 and 1.
  double operator()(double probability) const;

 private:
  std::vector<double> edges_;
  std::vector<double> below_;       // the probability below each edge
  std::vector<std::size_t> guide_;  // the cell in which each equal slice of probability starts
};

// The chain of section 8.3, with two uniforms an iteration. Returns the share of moves accepted.
constexpr std::size_t kThinning = 10;
inline std::size_t chain_length(const std::size_t kept) { return kept * kThinning * 5 / 4; }
double run_metropolis(const DevelopmentStep& step, double prior_bound, ConstSpan uniforms,
                      Span kept);

}  // namespace estrisk
