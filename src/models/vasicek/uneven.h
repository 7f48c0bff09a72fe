// The exact Vasicek likelihood of rates whose steps differ in length.
//
// alpha, beta and sigma1 belong to a step of length 1. Over a step of length m the rate changes by
// L alpha + (beta^m - 1) r + sqrt(V) sigma1 Z, with L = (beta^m - 1) / (beta - 1) and
// V = (beta^2m - 1) / (beta^2 - 1). Given beta, that is weighted least squares.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "engine/matrix.h"
#include "models/vasicek/fit.h"

namespace estrisk {

// Steps of one length form a group, which needs only a few sums.
struct StepGroups {
  explicit StepGroups(ConstSpan steps);

  std::vector<double> length;
  std::vector<double> count;
  std::vector<std::size_t> of_step;
};

// Of each group, with x the rate before a step less a centre, and d its change.
enum StepSum : std::size_t { kLags, kChanges, kLagSquares, kProducts, kChangeSquares, kStepSums };

struct StepLaw {
  double loading;   // L
  double pull;      // beta^m - 1
  double variance;  // V
};

StepLaw step_law(double log_beta, double length);

// The best line for one beta.
struct GivenBeta {
  double alpha;
  double weight;   // alpha has the variance sigma1^2 / weight
  double squares;  // weighted, of the residuals
  double score;    // the slope in log(beta) of the profile log-likelihood
};

struct UnevenRates {
  std::shared_ptr<const StepGroups> groups;
  double centre;
  std::vector<double> sums;  // kStepSums for each group

  double transitions() const { return static_cast<double>(groups->of_step.size()); }
  GivenBeta given(double log_beta) const;
  // The sum of log V over the steps.
  double log_variances(double log_beta) const;
  // Its beta is 0 if the likelihood has no maximum at a positive one.
  RateRegression fit() const;
};

UnevenRates uneven_rates(ConstSpan rates, ConstSpan steps);

// The posterior of beta > 0 under the prior 1 / sigma1, flat in (alpha, beta), from a grid.
class BetaQuantiles {
 public:
  BetaQuantiles(const UnevenRates& rates, const RateRegression& fit);
  // For a probability strictly between 0 and 1.
  double operator()(double probability) const;

 private:
  double beta_at(double cells) const;

  double centre_;
  double scale_;
  double first_;
  double width_;
  std::vector<double> below_;
};

}  // namespace estrisk
