// The reserve and its mean squared error of prediction, by a recursion over the steps.
#pragma once

#include <cstddef>

#include "engine/matrix.h"

namespace estrisk {

// A parameter set is a row of three blocks, with a column for each step in each.
enum ParameterBlock : std::size_t { kFactors, kSigmas, kPsis, kParameterBlocks };

struct PredictionJob {
  ConstSpan volume;  // S of each step
  ConstSpan due;     // the latest amounts of all origins that take the step next
  ConstSpan own;     // the part of `due` whose reserve is wanted
  bool one_year;
  bool first_order;  // Mack's and Merz and Wuethrich's formulas, in which Psi is sigma^2 / S
};

struct Prediction {
  double reserve = 0.0;
  double process = 0.0;    // the mean of the variance given the parameters
  double parameter = 0.0;  // the variance of the mean given the parameters
};

// Eq. 42 and 44 of Peters, Targino and Wuethrich (2017) as a sum of positive terms. Next year the
// amounts due grow by f R, where E R = 1 and Var R = Psi / beta, of which Psi is due to the factor.
// The amount A projected from earlier steps then becomes f (A + due + (beta A + due) (R - 1)).
inline Prediction predict(const PredictionJob& job, const ConstMatrix parameters,
                          const std::size_t row) {
  const std::size_t steps = job.volume.size;
  const double feedback = job.first_order ? 0.0 : 1.0;
  Prediction sum;
  double carried = 0.0;
  for (std::size_t j = 0; j < steps; ++j) {
    const double factor = parameters(row, kFactors * steps + j);
    const double sigma = parameters(row, kSigmas * steps + j);
    const double volume = job.volume[j];
    const double own = job.own[j];
    const double amount = carried + own;
    if (sigma > 0.0 && amount > 0.0 && (!job.one_year || job.due[j] > 0.0)) {
      const double psi =
          job.first_order ? sigma * sigma / volume : parameters(row, kPsis * steps + j);
      const double process = feedback * sum.process;
      const double parameter = feedback * sum.parameter;
      if (job.one_year) {
        const double inverse = 1.0 / (volume + job.due[j]);
        const double beta = job.due[j] * inverse;
        const double moved = beta * carried + own;
        const double shared = beta * (parameter + carried * carried) + 2.0 * carried * own;
        sum.process += psi * (beta * process + volume * (inverse * shared + own));
        sum.parameter += psi * (beta * beta * parameter + moved * moved);
      } else {
        sum.process += psi * (process + volume * amount);
        sum.parameter += psi * (parameter + amount * amount);
      }
    }
    sum.reserve += amount * (factor - 1.0);
    sum.process *= factor * factor;
    sum.parameter *= factor * factor;
    carried = amount * factor;
  }
  return sum;
}

}  // namespace estrisk
