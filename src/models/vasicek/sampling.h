// Vasicek paths and parameter draws. A parameter matrix has the columns k, a = k theta and sigma,
// and k is NaN where a draw matches no model.
#pragma once

#include <optional>

#include "engine/matrix.h"
#include "engine/parallel.h"
#include "engine/stream_key.h"
#include "engine/variates.h"
#include "models/vasicek/fit.h"
#include "models/vasicek/uneven.h"

namespace estrisk {

struct VasicekPathsJob {
  ConstMatrix parameters;  // one row, or one a path
  ConstSpan start;         // likewise
  double dt;
  ConstSpan steps;  // their lengths as multiples of dt, or none if all are 1
  StreamKey key;
  Matrix paths;  // one column a path, beginning with its start
};

void simulate_vasicek(const Execution& execution, const VasicekPathsJob& job);

// The last rate, alpha, beta, sigma1, lag_mean, lag_squares, weight and sigma_slope.
constexpr std::size_t kHistoryDetails = 8;

struct VasicekDrawsJob {
  RateRegression fit;
  const std::optional<UnevenRates>& uneven;
  double first_rate;
  double dt;
  StreamKey key;
  Matrix parameters;
  Matrix details{};  // of each history of a bootstrap, if wanted
};

// Refits histories simulated from the fit, each starting at the first observation.
void bootstrap_vasicek(const Execution& execution, const VasicekDrawsJob& job);

// The sums of the history in the first row of a job with uneven steps.
UnevenRates first_history(const Execution& execution, const VasicekDrawsJob& job);

// Draws under the prior 1 / sigma1, flat in (alpha, beta).
void vasicek_posterior(const Execution& execution, const VasicekDrawsJob& job);

// (k, theta, sigma), (alpha, beta, sigma1) and (beta, theta, sigma1).
enum class VasicekForm { natural, regression, paper };

struct VasicekConversionJob {
  ConstMatrix values;
  VasicekForm form;
  double dt;
  Matrix parameters;  // may be the same memory as `values`
};

void convert_vasicek(const Execution& execution, const VasicekConversionJob& job);

// Normal draws in one of those forms, converted where they stand.
void vasicek_normal_draws(const Execution& execution, const MultinormalJob& job, VasicekForm form,
                          double dt);

}  // namespace estrisk
