// The reserve and its mean squared error of prediction, by a recursion over the steps.
#pragma once

#include <cstddef>

#include "engine/matrix.h"
#include "models/ladder/year.h"

namespace estrisk {

// A parameter set is a row of three blocks, with a column for each step in each.
enum ParameterBlock : std::size_t { kFactors, kSigmas, kPsis, kParameterBlocks };

struct PredictionJob {
  ConstSpan volume;  // S of each step
  ConstSpan due;     // the latest amounts of all origins that take the step next
  ConstSpan own;     // the part of `due` whose reserve is wanted
  DevelopmentYear year;
  bool one_year;
  bool first_order;  // Mack's and Merz and Wuethrich's formulas, in which Psi is sigma^2 / S
};

struct Prediction {
  double reserve = 0.0;
  double process = 0.0;    // the mean of the variance given the parameters
  double parameter = 0.0;  // the variance of the mean given the parameters
};

Prediction predict(const PredictionJob& job, ConstMatrix parameters, std::size_t row);

}  // namespace estrisk
