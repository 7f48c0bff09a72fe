// A formula as a list of operations, and the machine that runs it over rows of data.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "engine/matrix.h"
#include "engine/simd.h"

namespace estrisk {

// R/util-tape-graph.R says what each does.
enum class Operation {
  constant,
  input,
  sum,
  dot,
  add,
  subtract,
  multiply,
  divide,
  gate,
  negate,
  power,
  exp,
  log,
  log1p,
  expm1,
  sqrt,
  abs,
  floor,
  lgamma,
  digamma,
  trigamma,
  log_rise,
  pnorm,
  log_pnorm,
  qnorm,
  plogis,
  log_plogis,
  sin,
  cos,
  tan,
  atan,
  less,
  less_equal,
  equal,
  is_missing,
  choose
};

constexpr std::size_t kOperations = static_cast<std::size_t>(Operation::choose) + 1;

// Operands are earlier nodes. Those that an operation does not use are node 0, a constant.
struct TapeNode {
  Operation operation;
  std::array<std::size_t, 3> operands;
  double number;  // a constant's value, or an input's index
};

// No operation on rows may use the result of a sum.
struct Tape {
  std::vector<TapeNode> nodes;
  std::vector<std::size_t> outputs;
};

// Where a node's values lie in the machine's memory: one lane vector, a chunk of rows, or all rows.
struct TapeSlot {
  std::size_t offset;
  std::size_t varies;  // 1 if it has a value for each row, and otherwise 0
  std::size_t whole;   // 1 if it holds all rows, and 0 if only the current chunk
};

struct TapeStep {
  Operation operation;
  TapeSlot result;
  std::array<TapeSlot, 3> operands;
};

// Runs a tape on one thread. Each input is a parameter (one number) or a column of at most
// `capacity` rows. What depends on the columns alone is computed once for each load().
class TapeMachine {
 public:
  TapeMachine(Simd simd, const Tape& tape, const std::vector<bool>& is_column,
              std::size_t capacity);

  // The place to write a column's values before load().
  Span column(std::size_t input);
  void load(std::size_t rows);

  void set_parameter(std::size_t input, double value);
  void run();

  // An output that has one value, and the values of any output in the first rows.
  double output(const std::size_t index) const { return memory_[start_ + outputs_[index].offset]; }
  void copy_output(std::size_t index, Span target) const;

 private:
  using Steps = std::vector<TapeStep>;
  using Kernel = void (*)(const Steps&, double*, Range);

  void fill(std::size_t offset, double value);
  void run_once(const Steps& steps);
  void run_rows(const Steps& steps);

  Kernel kernel_;
  std::size_t capacity_;
  std::size_t rows_ = 0;
  std::vector<TapeSlot> inputs_;
  std::vector<TapeSlot> outputs_;
  Steps of_data_;
  Steps before_rows_;
  Steps of_rows_;
  Steps after_rows_;
  std::vector<double> memory_;
  std::size_t start_ = 0;  // the first element of `memory_` that is aligned
};

}  // namespace estrisk
