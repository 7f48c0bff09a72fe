// A function of a loss law, for each parameter set and each argument.
#pragma once

#include "engine/matrix.h"
#include "engine/parallel.h"
#include "engine/stream_key.h"
#include "models/law/law.h"

namespace estrisk {

// The law of shift + X, given that this exceeds `above`.
struct LossModels {
  Family family;
  ConstMatrix parameters;
  double shift;
  double above;
};

// The argument of `quantile` and `shortfall` is a log survival probability.
enum class LossFunction { log_density, log_survival, quantile, shortfall, limited_mean };

struct LossFunctionJob {
  LossModels models;
  LossFunction function;
  ConstMatrix arguments;  // one row, or one for each parameter set
  Matrix result;          // NaN where there is no law
};

void evaluate_losses(const Execution& execution, const LossFunctionJob& job);

// The expected number and the total of the losses in (lower, upper], for each one above `above`.
void losses_between(const Execution& execution, const LossModels& models, double lower,
                    double upper, Matrix result);

// Fills each column with a sample: from the one parameter set, or else from the one of its row.
void simulate_losses(const Execution& execution, const LossModels& models, const StreamKey& key,
                     Matrix samples);

}  // namespace estrisk
