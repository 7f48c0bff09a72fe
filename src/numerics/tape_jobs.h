// A tape run on all threads: row by row, or summed over rows for many sets of parameters.
#pragma once

#include <vector>

#include "engine/matrix.h"
#include "engine/parallel.h"
#include "numerics/tape.h"

namespace estrisk {

// The tape's one output for each row of `result`. Shorter inputs are recycled, as in R.
void map_tape(const Execution& execution, const Tape& tape, const std::vector<ConstSpan>& inputs,
              Span result);

// The tape's inputs are a row of `parameters` and then the `columns`, and its outputs are sums over
// their rows. Row i of `sums` is for row i of `parameters`.
void sum_tape(const Execution& execution, const Tape& tape, ConstMatrix parameters,
              const std::vector<ConstSpan>& columns, Matrix sums);

// The roles of so many parameters followed by so many columns.
std::vector<bool> parameters_then_columns(std::size_t parameters, std::size_t columns);

}  // namespace estrisk
