// Refits of a family whose log-likelihood is a tape.
#pragma once

#include <optional>
#include <vector>

#include "engine/matrix.h"
#include "engine/parallel.h"
#include "engine/stream_key.h"
#include "numerics/reclimb.h"
#include "numerics/tape.h"

namespace estrisk {

// The samples to fit, each of `rows` rows.
struct TapeSamples {
  std::size_t rows;
  // For each column of the data, one sample a column, or one column that all samples share.
  std::vector<ConstMatrix> columns;
  bool ragged;  // whether NaN at the end of a lone column marks a shorter sample
  // Or else a tape from a uniform variate to a value of the one column.
  std::optional<Tape> from_uniform;
  StreamKey key;
};

// Both tapes take the working parameters and then the columns. The second gives what Reclimber's
// expansion does.
struct TapeRefitJob {
  Tape height;
  Tape expansion;
  EarlierPeak earlier;
  TapeSamples samples;
  // If it has rows, they are the maxima, and there is no search.
  ConstMatrix known;
  // One row for each sample: its Summit and its point. If there are more columns, they are the
  // height and the factor of the covariance.
  Matrix refits;
};

void refit_tape(const Execution& execution, const TapeRefitJob& job);

// Column i of `values` is the sample that a refit of item i would draw.
void draw_tape_samples(const Execution& execution, const TapeSamples& samples, Matrix values);

}  // namespace estrisk
