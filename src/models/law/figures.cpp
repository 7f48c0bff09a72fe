// Defines what figures.h declares.

#include "models/law/figures.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/variates.h"
#include "numerics/quadrature.h"
#include "numerics/special.h"

namespace estrisk {
namespace {

constexpr double kValueNanoseconds = 100.0;

std::unique_ptr<LossLaw> law_in(const LossModels& models, const std::size_t row) {
  return make_law(models.family, row_of(models.parameters, row), models.above - models.shift);
}

// P(lower < X <= upper) and E(X; lower < X <= upper).
std::array<double, 2> moments_between(const LossLaw& law, const double lower, const double upper) {
  const double from = law.log_survival(lower);
  const double fall = law.log_survival(upper) - from;
  // So small a fall has lost its digits to cancellation.
  if (-fall < 1e-4) {
    const auto density = [&](const double x) { return std::exp(law.log_density(x)); };
    const auto weighted = [&](const double x) { return x * density(x); };
    return {integrate(density, lower, upper), integrate(weighted, lower, upper)};
  }
  return {-std::exp(from) * std::expm1(fall), law.partial_mean(lower, upper)};
}

double evaluate(const LossLaw& law, const LossFunctionJob& job, const double argument) {
  const double shift = job.models.shift;
  const bool excluded = argument < job.models.above;
  switch (job.function) {
    case LossFunction::log_density:
      return excluded ? -kInf : law.log_density(argument - shift);
    case LossFunction::log_survival:
      return excluded ? 0.0 : std::min(law.log_survival(argument - shift), 0.0);
    case LossFunction::quantile:
      return shift + law.quantile(argument);
    case LossFunction::shortfall:
      return shift + law.tail_mean(law.quantile(argument));
    case LossFunction::limited_mean:
      break;
  }
  return shift + law.limited_mean(argument - shift);
}

}  // namespace

void evaluate_losses(const Execution& execution, const LossFunctionJob& job) {
  const std::size_t columns = job.result.columns;
  const auto fill = [&](const Range block) {
    std::unique_ptr<LossLaw> law;
    for (std::size_t cell = block.begin; cell < block.end; ++cell) {
      const std::size_t row = cell / columns;
      const std::size_t column = cell % columns;
      if (cell == block.begin || column == 0) {
        law = law_in(job.models, row);
      }
      const double argument = job.arguments(job.arguments.rows == 1 ? 0 : row, column);
      double& value = job.result(row, column);
      value = law ? argument : kNotANumber;  // which passes NA on
      if (!std::isnan(value)) {
        value = evaluate(*law, job, argument);
      }
    }
  };
  parallel_for(execution, job.result.rows * columns, block_size_for(kValueNanoseconds), fill);
}

void losses_between(const Execution& execution, const LossModels& models, const double lower,
                    const double upper, const Matrix result) {
  parallel_for(execution, result.rows, block_size_for(20 * kValueNanoseconds),
               [&](const Range block) {
                 for (std::size_t row = block.begin; row < block.end; ++row) {
                   const std::unique_ptr<LossLaw> law = law_in(models, row);
                   const std::array<double, 2> moments =
                       law ? moments_between(*law, lower, upper)
                           : std::array<double, 2>{kNotANumber, kNotANumber};
                   result(row, 0) = moments[0];
                   result(row, 1) = moments[1];
                 }
               });
}

void simulate_losses(const Execution& execution, const LossModels& models, const StreamKey& key,
                     const Matrix samples) {
  const std::size_t size = samples.rows;
  parallel_for(execution, samples.columns, block_size_for(5.0 * static_cast<double>(size) + 200.0),
               [&](const Range block) {
                 for (std::size_t column = block.begin; column < block.end; ++column) {
                   draw_sample(execution.simd, Law::exponential, key, column,
                               samples.column(column));
                 }
               });
  const Span all{samples.data, size * samples.columns};
  parallel_for(execution, all.size, block_size_for(kValueNanoseconds), [&](const Range block) {
    const std::size_t run = models.parameters.rows > 1 ? 1 : block.end - block.begin;
    for (std::size_t i = block.begin; i < block.end; i += run) {
      const std::unique_ptr<LossLaw> law = law_in(models, i % models.parameters.rows);
      const Span part{all.data + i, run};
      if (law) {
        law->transform(execution.simd, part);
      }
      for (double& loss : part) {
        loss = law ? models.shift + loss : kNotANumber;
      }
    }
  });
}

}  // namespace estrisk
