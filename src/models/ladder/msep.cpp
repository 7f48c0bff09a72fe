// Defines what msep.h declares.

#include "models/ladder/msep.h"

namespace estrisk {
namespace {

struct StepParameters {
  double factor;
  double psi;  // 0 if the step is certain
  double volume;
  double feedback;  // 0 drops the terms of second order in Psi
};

inline StepParameters step_parameters(const PredictionJob& job, const ConstMatrix parameters,
                                      const std::size_t row, const std::size_t j) {
  const std::size_t steps = job.volume.size;
  const double sigma = parameters(row, kSigmas * steps + j);
  const double psi =
      job.first_order ? sigma * sigma / job.volume[j] : parameters(row, kPsis * steps + j);
  return {parameters(row, kFactors * steps + j), sigma > 0.0 ? psi : 0.0, job.volume[j],
          job.first_order ? 0.0 : 1.0};
}

// Psi may be infinite, and then adds nothing where there is no amount.
double times_psi(const StepParameters& step, const double term) {
  return term > 0.0 && step.psi != 0.0 ? step.psi * term : 0.0;
}

Prediction predict_ultimate(const PredictionJob& job, const ConstMatrix parameters,
                            const std::size_t row) {
  Prediction sum;
  double carried = 0.0;
  for (std::size_t j = 0; j < job.volume.size; ++j) {
    const StepParameters step = step_parameters(job, parameters, row, j);
    const double amount = carried + job.own[j];
    sum.process += times_psi(step, step.feedback * sum.process + step.volume * amount);
    sum.parameter += times_psi(step, step.feedback * sum.parameter + amount * amount);
    sum.reserve += amount * (step.factor - 1.0);
    sum.process *= step.factor * step.factor;
    sum.parameter *= step.factor * step.factor;
    carried = amount * step.factor;
  }
  return sum;
}

// Eq. 42 and 44 of Peters, Targino and Wuethrich (2017) as sums of positive terms. An amount x that
// develops has the variance Psi (x^2 + S x) f^2, and shares Psi x y f^2 with any other amount y.
// The projected amount moves with the new estimate of f, whose variance is only beta Psi f^2, where
// beta is the share of the new amounts in the step's volume. If those amounts are not yet known,
// because the year has several steps, beta is taken at their mean.
void add_step(const StepParameters& step, const double due, const SlotAmounts& amounts,
              SlotCovariance& process, SlotCovariance& parameter) {
  const double beta = due / (step.volume + due);
  const double rest = step.volume / (step.volume + due);
  const double square = step.factor * step.factor;
  for (std::size_t p = 0; p < amounts.size; ++p) {
    for (std::size_t q = 0; q <= p; ++q) {
      const double product = step.feedback * parameter(p, q) + amounts.of[p] * amounts.of[q];
      const double of_slots = p == 0 ? beta : 1.0;
      double own = step.feedback * of_slots * process(p, q);
      if (q == 0) {
        own += rest * of_slots * product;
      } else if (p == q) {
        own += step.volume * amounts.of[p];
      }
      const double shared = of_slots * (q == 0 ? beta : 1.0) * product;
      process(p, q) = square * (process(p, q) + times_psi(step, own));
      parameter(p, q) = square * (parameter(p, q) + times_psi(step, shared));
      process(q, p) = process(p, q);
      parameter(q, p) = parameter(p, q);
    }
  }
}

Prediction predict_year(const PredictionJob& job, const ConstMatrix parameters,
                        const std::size_t row) {
  SlotAmounts own;
  SlotAmounts all;
  SlotCovariance process;
  SlotCovariance parameter;
  double reserve = 0.0;
  for (std::size_t j = 0; j < job.volume.size; ++j) {
    const std::size_t slots = job.year.slots(j);
    own.next_step(slots, job.own[j]);
    all.next_step(slots, job.due[j]);
    process.next_step(slots);
    parameter.next_step(slots);
    StepParameters step = step_parameters(job, parameters, row, j);
    const double due = all.developing();
    step.psi = due > 0.0 ? step.psi : 0.0;
    add_step(step, due, own, process, parameter);
    reserve += (own.of[0] + own.developing()) * (step.factor - 1.0);
    for (std::size_t p = 0; p < slots; ++p) {
      own.of[p] *= step.factor;
      all.of[p] *= step.factor;
    }
  }
  return {reserve, process.total(), parameter.total()};
}

}  // namespace

Prediction predict(const PredictionJob& job, const ConstMatrix parameters, const std::size_t row) {
  return job.one_year ? predict_year(job, parameters, row) : predict_ultimate(job, parameters, row);
}

}  // namespace estrisk
