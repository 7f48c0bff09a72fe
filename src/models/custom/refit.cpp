// Defines what refit.h declares.

#include "models/custom/refit.h"

#include <algorithm>
#include <cmath>

#include "engine/variates.h"
#include "numerics/special.h"
#include "numerics/tape_jobs.h"

namespace estrisk {
namespace {

// Enough samples to pay for setting up the machines.
std::size_t tape_samples_per_block(const std::size_t rows) { return 1 + 12000 / (rows + 50); }

class TapeSampler {
 public:
  TapeSampler(const Simd simd, const TapeSamples& samples) : simd_(simd), samples_(samples) {
    if (samples.from_uniform) {
      machine_.emplace(simd, *samples.from_uniform, std::vector<bool>{true}, samples.rows);
    }
  }

  // Writes a column of a sample, and returns how many rows the sample has.
  std::size_t write(const std::size_t item, const std::size_t column, const Span target) {
    if (machine_) {
      draw_sample(simd_, Law::uniform, samples_.key, item, machine_->column(0));
      machine_->load(samples_.rows);
      machine_->copy_output(0, target);
      return samples_.rows;
    }
    const ConstMatrix given = samples_.columns[column];
    std::copy_n(given.column(item % given.columns).begin(), samples_.rows, target.begin());
    std::size_t rows = samples_.rows;
    while (samples_.ragged && rows > 0 && std::isnan(target[rows - 1])) {
      --rows;
    }
    return rows;
  }

 private:
  Simd simd_;
  const TapeSamples& samples_;
  std::optional<TapeMachine> machine_;
};

// The likelihood of one sample at a time. A search seldom needs the height alone, so that machine
// is made and loaded only when it is asked for.
class SampleLikelihood {
 public:
  SampleLikelihood(const Simd simd, const TapeRefitJob& job)
      : simd_(simd),
        job_(job),
        size_(job.earlier.point.size()),
        roles_(
            parameters_then_columns(size_, std::max<std::size_t>(1, job.samples.columns.size()))),
        sampler_(simd, job.samples),
        expansion_(simd, job.expansion, roles_, job.samples.rows) {}

  void take(const std::size_t item) {
    for (std::size_t input = size_; input < roles_.size(); ++input) {
      rows_ = sampler_.write(item, input - size_, expansion_.column(input));
    }
    expansion_.load(rows_);
    height_is_loaded_ = false;
  }

  void expand(const std::vector<double>& point, std::vector<double>& values) {
    run_at(expansion_, point);
    for (std::size_t j = 0; j < values.size(); ++j) {
      values[j] = expansion_.output(j);
    }
  }

  double height(const std::vector<double>& point) {
    if (!height_) {
      height_.emplace(simd_, job_.height, roles_, job_.samples.rows);
    }
    if (!height_is_loaded_) {
      for (std::size_t input = size_; input < roles_.size(); ++input) {
        std::copy_n(expansion_.column(input).begin(), rows_, height_->column(input).begin());
      }
      height_->load(rows_);
      height_is_loaded_ = true;
    }
    run_at(*height_, point);
    return height_->output(0);
  }

 private:
  static void run_at(TapeMachine& machine, const std::vector<double>& point) {
    for (std::size_t j = 0; j < point.size(); ++j) {
      machine.set_parameter(j, point[j]);
    }
    machine.run();
  }

  Simd simd_;
  const TapeRefitJob& job_;
  std::size_t size_;
  std::vector<bool> roles_;
  TapeSampler sampler_;
  TapeMachine expansion_;
  std::optional<TapeMachine> height_;
  std::size_t rows_ = 0;
  bool height_is_loaded_ = false;
};

void refit_block(const Simd simd, const TapeRefitJob& job, const Range block) {
  const std::size_t size = job.earlier.point.size();
  SampleLikelihood likelihood(simd, job);
  Reclimber climber(
      job.earlier, [&](const std::vector<double>& point) { return likelihood.height(point); },
      [&](const std::vector<double>& point, std::vector<double>& values) {
        likelihood.expand(point, values);
      });
  std::vector<double> point(size);
  std::vector<double> row(job.refits.columns);
  for (std::size_t item = block.begin; item < block.end; ++item) {
    likelihood.take(item);
    const Summit summit = job.known.rows > 0 ? Summit::smooth : climber.climb();
    std::fill(row.begin(), row.end(), kNotANumber);
    row[0] = static_cast<double>(summit);
    if (summit != Summit::none) {
      for (std::size_t j = 0; j < size; ++j) {
        row[1 + j] = point[j] = job.known.rows > 0 ? job.known(item, j) : climber.point()[j];
      }
      if (row.size() > 1 + size) {
        row[1 + size] = climber.curvature(point, {&row[2 + size], size * size});
      }
    }
    for (std::size_t j = 0; j < row.size(); ++j) {
      job.refits(item, j) = row[j];
    }
  }
}

}  // namespace

void refit_tape(const Execution& execution, const TapeRefitJob& job) {
  parallel_for(execution, job.refits.rows, tape_samples_per_block(job.samples.rows),
               [&](const Range block) { refit_block(execution.simd, job, block); });
}

void draw_tape_samples(const Execution& execution, const TapeSamples& samples,
                       const Matrix values) {
  parallel_for(execution, values.columns, tape_samples_per_block(samples.rows),
               [&](const Range block) {
                 TapeSampler sampler(execution.simd, samples);
                 for (std::size_t item = block.begin; item < block.end; ++item) {
                   sampler.write(item, 0, values.column(item));
                 }
               });
}

}  // namespace estrisk
