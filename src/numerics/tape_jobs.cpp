// Defines what tape_jobs.h declares.

#include "numerics/tape_jobs.h"

#include <algorithm>

namespace estrisk {
namespace {

// The rows that a machine holds at a time.
constexpr std::size_t kHeldRows = 2048;

void copy_recycled(const ConstSpan source, const Range rows, double* target) {
  for (std::size_t row = rows.begin; row < rows.end;) {
    const std::size_t from = row % source.size;
    const std::size_t count = std::min(rows.end - row, source.size - from);
    target = std::copy_n(&source[from], count, target);
    row += count;
  }
}

// Adds the sums over these rows to those of these sets.
void add_sums(TapeMachine& machine, const ConstMatrix parameters,
              const std::vector<ConstSpan>& columns, const Range rows, const Range sets,
              const Matrix sums) {
  for (std::size_t first = rows.begin; first < rows.end; first += kHeldRows) {
    const Range held{first, std::min(rows.end, first + kHeldRows)};
    for (std::size_t j = 0; j < columns.size(); ++j) {
      copy_recycled(columns[j], held, machine.column(parameters.columns + j).data);
    }
    machine.load(held.end - held.begin);
    for (std::size_t set = sets.begin; set < sets.end; ++set) {
      for (std::size_t j = 0; j < parameters.columns; ++j) {
        machine.set_parameter(j, parameters(set, j));
      }
      machine.run();
      for (std::size_t j = 0; j < sums.columns; ++j) {
        sums(set, j) += machine.output(j);
      }
    }
  }
}

}  // namespace

std::vector<bool> parameters_then_columns(const std::size_t parameters, const std::size_t columns) {
  std::vector<bool> is_column(parameters + columns, true);
  std::fill_n(is_column.begin(), parameters, false);
  return is_column;
}

void map_tape(const Execution& execution, const Tape& tape, const std::vector<ConstSpan>& inputs,
              const Span result) {
  std::vector<bool> is_column(inputs.size());
  std::transform(inputs.begin(), inputs.end(), is_column.begin(),
                 [](const ConstSpan input) { return input.size > 1; });
  parallel_for(execution, result.size, 8 * kHeldRows, [&](const Range block) {
    TapeMachine machine(execution.simd, tape, is_column, std::min(kHeldRows, result.size));
    for (std::size_t first = block.begin; first < block.end; first += kHeldRows) {
      const Range held{first, std::min(block.end, first + kHeldRows)};
      for (std::size_t j = 0; j < inputs.size(); ++j) {
        if (is_column[j]) {
          copy_recycled(inputs[j], held, machine.column(j).data);
        } else {
          machine.set_parameter(j, inputs[j][0]);
        }
      }
      machine.load(held.end - held.begin);
      machine.run();
      machine.copy_output(0, {&result[first], held.end - held.begin});
    }
  });
}

void sum_tape(const Execution& execution, const Tape& tape, const ConstMatrix parameters,
              const std::vector<ConstSpan>& columns, const Matrix sums) {
  const std::size_t rows = columns.front().size;
  const std::vector<bool> is_column = parameters_then_columns(parameters.columns, columns.size());
  const auto add = [&](const Range some_rows, const Range sets, const Matrix target) {
    TapeMachine machine(execution.simd, tape, is_column, std::min(kHeldRows, rows));
    add_sums(machine, parameters, columns, some_rows, sets, target);
  };
  const Span all{sums.data, sums.rows * sums.columns};
  std::fill(all.begin(), all.end(), 0.0);
  // The threads share the rows if those are many, and otherwise the sets. That choice depends on
  // the rows alone, so a set's sum is the same among any other sets.
  constexpr std::size_t kSharedRows = 8 * kHeldRows;
  if (rows > kSharedRows && all.size > 0) {
    parallel_sum(execution, rows, kSharedRows, all, [&](const Range block, const Span slot) {
      add(block, {0, sums.rows}, {slot.data, sums.rows, sums.columns});
    });
    return;
  }
  parallel_for(execution, sums.rows, 8 + 50000 / (rows + 50), [&](const Range sets) {
    add({0, rows}, sets, sums);
  });
}

}  // namespace estrisk
