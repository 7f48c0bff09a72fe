// Defines what sampling.h declares.

#include "models/ladder/sampling.h"

#include "models/ladder/msep.h"
#include "numerics/special.h"

#define ESTRISK_LANES_FILE "models/ladder/sampling_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {
namespace {

// Items that each take about `count` gamma variates.
std::size_t block_for(const std::size_t count) {
  return block_size_for(20.0 * static_cast<double>(count));
}

StreamKey from_item(const StreamKey& key, const std::size_t item) {
  return {key.seed, key.purpose, key.first_replicate + item};
}

void refit(const ConstMatrix triangle, const std::vector<DevelopmentStep>& original,
           const PriorBound prior_bound, const Matrix result, const std::size_t row) {
  const std::vector<DevelopmentStep> steps = estimate_steps(triangle);
  bool lost = false;
  for (std::size_t j = 0; j < steps.size(); ++j) {
    lost = lost || (original[j].known && !steps[j].known);
    result(row, kFactors * steps.size() + j) = steps[j].factor;
    result(row, kSigmas * steps.size() + j) = steps[j].sigma;
    result(row, kPsis * steps.size() + j) = posterior_means(steps[j], prior_bound).psi;
  }
  for (std::size_t j = 0; lost && j < result.columns; ++j) {
    result(row, j) = kNotANumber;
  }
}

}  // namespace

ChainLadderPosterior::ChainLadderPosterior(const ConstMatrix triangle, const PriorBound prior_bound)
    : steps(estimate_steps(triangle)) {
  for (const DevelopmentStep& step : steps) {
    sigmas.emplace_back(step, prior_bound);
  }
}

void draw_parameters(const Execution& execution, const ChainLadderPosterior& posterior,
                     const StreamKey& key, const Matrix result) {
  const auto kernel = ESTRISK_KERNEL(execution.simd, fill_parameters);
  parallel_for(execution, result.rows, block_for(posterior.steps.size()),
               [&](const Range block) { kernel(posterior, key, true, result, block); });
}

void draw_conditional_variances(const Execution& execution, const ChainLadderPosterior& posterior,
                                const ConstSpan due, const DevelopmentYear year,
                                const StreamKey& key, const Span result) {
  std::vector<double> volume(due.size);
  for (std::size_t j = 0; j < due.size; ++j) {
    volume[j] = posterior.steps[j].volume;
  }
  const PredictionJob job{{volume.data(), volume.size()}, due, due, year, true, false};
  const std::size_t columns = kParameterBlocks * due.size;
  const auto kernel = ESTRISK_KERNEL(execution.simd, fill_parameters);
  parallel_for(execution, result.size, block_for(due.size), [&](const Range block) {
    const std::size_t rows = block.end - block.begin;
    std::vector<double> sets(rows * columns);
    kernel(posterior, from_item(key, block.begin), false, {sets.data(), rows, columns}, {0, rows});
    for (std::size_t row = 0; row < rows; ++row) {
      const Prediction prediction = predict(job, {sets.data(), rows, columns}, row);
      result[block.begin + row] = prediction.process + prediction.parameter;
    }
  });
}

void draw_one_year(const Execution& execution, const OneYearJob& job) {
  const std::size_t variates = job.due.size * job.year.slots(job.due.size - 1);
  parallel_for(execution, job.result.size, block_for(variates),
               ESTRISK_KERNEL(execution.simd, fill_one_year), job);
}

void draw_triangles(const Execution& execution, const TriangleJob& job, const Matrix result) {
  const auto kernel = ESTRISK_KERNEL(execution.simd, fill_triangles);
  parallel_for(execution, result.rows, block_for(result.columns),
               [&](const Range block) { kernel(job, result, block); });
}

void refit_triangles(const Execution& execution, const TriangleJob& job,
                     const PriorBound prior_bound, const Matrix result) {
  const std::vector<DevelopmentStep> original = estimate_steps(job.triangle);
  const std::size_t cells = job.triangle.rows * job.triangle.columns;
  const auto kernel = ESTRISK_KERNEL(execution.simd, fill_triangles);
  parallel_for(execution, result.rows, kMaxLanes, [&](const Range block) {
    const std::size_t rows = block.end - block.begin;
    std::vector<double> drawn(rows * cells);
    std::vector<double> one(cells);
    kernel({job.triangle, job.factors, job.sigmas, from_item(job.key, block.begin)},
           {drawn.data(), rows, cells}, {0, rows});
    for (std::size_t row = 0; row < rows; ++row) {
      for (std::size_t cell = 0; cell < cells; ++cell) {
        one[cell] = drawn[cell * rows + row];
      }
      refit({one.data(), job.triangle.rows, job.triangle.columns}, original, prior_bound, result,
            block.begin + row);
    }
  });
}

}  // namespace estrisk
