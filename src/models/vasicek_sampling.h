// Vasicek paths and parameter draws. A parameter matrix has the columns k, a = k theta and sigma,
// and k is NaN where a draw matches no model.
#pragma once

#include "engine/matrix.h"
#include "engine/parallel.h"
#include "engine/stream_key.h"
#include "engine/variates.h"
#include "models/vasicek_fit.h"

namespace estrisk {

struct VasicekPathsJob {
  ConstMatrix parameters;  // one row, or one a path
  ConstSpan start;         // likewise
  double dt;
  StreamKey key;
  Matrix paths;  // one column a path, beginning with its start
};

void simulate_vasicek(const Execution& execution, const VasicekPathsJob& job);

// The last rate, alpha, beta, sigma1, lag_mean and lag_squares.
constexpr std::size_t kHistoryDetails = 6;

struct VasicekDrawsJob {
  RateRegression fit;
  double first_rate;
  double dt;
  StreamKey key;
  Matrix parameters;
  Matrix details{};  // of each history of a bootstrap, if wanted
};

// Refits histories simulated from the fit, each starting at the first observation.
void bootstrap_vasicek(const Execution& execution, const VasicekDrawsJob& job);

// Exact draws under the prior 1 / sigma1, flat in (alpha, beta).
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
