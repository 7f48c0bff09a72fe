// Defines what tape.h declares.

#include "numerics/tape.h"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "numerics/special.h"

#define ESTRISK_LANES_FILE "numerics/tape_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {
namespace {

// The rows that pass through all steps together. Their values stay in the first-level cache.
constexpr std::size_t kChunkRows = 256;

std::size_t whole_lanes(const std::size_t rows) {
  return (rows + kMaxLanes - 1) / kMaxLanes * kMaxLanes;
}

enum class Stage { given, setup, data, before, rows, after };

struct NodePlan {
  Stage stage = Stage::given;
  bool by_row = false;
  bool moving = false;  // with the parameters
  bool summed = false;
  bool kept = false;  // for another stage, or as an output
  std::size_t last_use = 0;
};

NodePlan plan_of(const TapeNode& node, const std::vector<NodePlan>& earlier) {
  NodePlan plan;
  for (const std::size_t operand : node.operands) {
    plan.by_row = plan.by_row || earlier[operand].by_row;
    plan.moving = plan.moving || earlier[operand].moving;
    plan.summed = plan.summed || earlier[operand].summed;
  }
  const bool sums = node.operation == Operation::sum || node.operation == Operation::dot;
  if (sums || plan.by_row) {
    plan.stage = plan.moving ? Stage::rows : Stage::data;
  } else if (plan.summed) {
    plan.stage = Stage::after;
  } else {
    plan.stage = plan.moving ? Stage::before : Stage::setup;
  }
  plan.by_row = plan.by_row && !sums;
  plan.summed = plan.summed || sums;
  return plan;
}

std::vector<NodePlan> plan_nodes(const Tape& tape, const std::vector<bool>& is_column) {
  std::vector<NodePlan> plans(tape.nodes.size());
  for (std::size_t i = 0; i < plans.size(); ++i) {
    const TapeNode& node = tape.nodes[i];
    if (node.operation == Operation::input) {
      plans[i].by_row = plans[i].kept = is_column[static_cast<std::size_t>(node.number)];
      plans[i].moving = !plans[i].by_row;
    } else if (node.operation != Operation::constant) {
      plans[i] = plan_of(node, plans);
      for (const std::size_t operand : node.operands) {
        plans[operand].kept = plans[operand].kept || plans[operand].stage != plans[i].stage;
        plans[operand].last_use = i;
      }
    }
  }
  for (const std::size_t output : tape.outputs) {
    plans[output].kept = true;
  }
  return plans;
}

// Hands out memory. A chunk is used again once its last reader has run.
class Layout {
 public:
  explicit Layout(const std::size_t capacity) : rows_(whole_lanes(capacity)) {}

  TapeSlot take(const NodePlan& plan) {
    if (!plan.by_row) {
      return {extend(0), 0, 0};
    }
    if (plan.kept) {
      return {extend(rows_), 1, 1};
    }
    std::vector<std::size_t>& spare = spare_of(plan);
    if (spare.empty()) {
      return {extend(std::min(rows_, kChunkRows)), 1, 0};
    }
    const std::size_t offset = spare.back();
    spare.pop_back();
    return {offset, 1, 0};
  }

  void release(const NodePlan& plan, const TapeSlot& slot) {
    spare_of(plan).push_back(slot.offset);
  }
  std::size_t size() const { return size_; }

 private:
  std::vector<std::size_t>& spare_of(const NodePlan& plan) {
    return spare_.at(plan.moving ? 1 : 0);
  }

  // One vector more keeps long slots from lying a multiple of the page size apart.
  std::size_t extend(const std::size_t rows) {
    return std::exchange(size_, size_ + rows + kMaxLanes);
  }

  std::size_t rows_;
  std::size_t size_ = 0;
  std::array<std::vector<std::size_t>, 2> spare_;
};

std::vector<TapeSlot> place_nodes(const Tape& tape, std::vector<NodePlan> plans, Layout& layout) {
  std::vector<TapeSlot> slots(plans.size());
  for (std::size_t i = 0; i < plans.size(); ++i) {
    for (const std::size_t operand : tape.nodes[i].operands) {
      NodePlan& plan = plans[operand];
      if (plan.by_row && !plan.kept && plan.last_use == i) {
        layout.release(plan, slots[operand]);
        plan.last_use = 0;
      }
    }
    slots[i] = layout.take(plans[i]);
  }
  return slots;
}

}  // namespace

TapeMachine::TapeMachine(const Simd simd, const Tape& tape, const std::vector<bool>& is_column,
                         const std::size_t capacity)
    : kernel_(ESTRISK_KERNEL(simd, run_steps)), capacity_(capacity) {
  const std::vector<NodePlan> plans = plan_nodes(tape, is_column);
  Layout layout(capacity);
  const std::vector<TapeSlot> slots = place_nodes(tape, plans, layout);
  // An input that the tape never reads is written to this slot.
  inputs_.assign(is_column.size(), layout.take({Stage::given, true, false, false, true, 0}));
  memory_.resize(layout.size() + kMaxLanes);
  const std::size_t place = reinterpret_cast<std::uintptr_t>(memory_.data()) / sizeof(double);
  start_ = whole_lanes(place) - place;

  Steps setup;
  const std::array<Steps*, 6> stages{nullptr,       &setup,    &of_data_,
                                     &before_rows_, &of_rows_, &after_rows_};
  for (std::size_t i = 0; i < slots.size(); ++i) {
    const auto& [operation, operands, number] = tape.nodes[i];
    if (operation == Operation::constant) {
      fill(slots[i].offset, number);
    } else if (operation == Operation::input) {
      inputs_[static_cast<std::size_t>(number)] = slots[i];
    } else {
      stages.at(static_cast<std::size_t>(plans[i].stage))
          ->push_back(
              {operation, slots[i], {slots[operands[0]], slots[operands[1]], slots[operands[2]]}});
    }
  }
  for (const std::size_t output : tape.outputs) {
    outputs_.push_back(slots[output]);
  }
  run_once(setup);
}

Span TapeMachine::column(const std::size_t input) {
  return {&memory_[start_ + inputs_[input].offset], capacity_};
}

void TapeMachine::load(const std::size_t rows) {
  rows_ = rows;
  // The spare lanes of the last vector repeat the last row, so that they take no slow path.
  for (const TapeSlot& slot : inputs_) {
    if (slot.varies == 1 && rows > 0) {
      double* const values = &memory_[start_ + slot.offset];
      std::fill(values + rows, values + whole_lanes(rows), values[rows - 1]);
    }
  }
  run_rows(of_data_);
}

void TapeMachine::set_parameter(const std::size_t input, const double value) {
  fill(inputs_[input].offset, value);
}

void TapeMachine::run() {
  run_once(before_rows_);
  run_rows(of_rows_);
  run_once(after_rows_);
}

void TapeMachine::copy_output(const std::size_t index, const Span target) const {
  const double* const values = &memory_[start_ + outputs_[index].offset];
  if (outputs_[index].varies == 1) {
    std::copy_n(values, target.size, target.begin());
  } else {
    std::fill(target.begin(), target.end(), *values);
  }
}

void TapeMachine::fill(const std::size_t offset, const double value) {
  std::fill_n(&memory_[start_ + offset], kMaxLanes, value);
}

void TapeMachine::run_once(const Steps& steps) { kernel_(steps, &memory_[start_], {0, 1}); }

// The first chunk also starts the sums, so it runs even if there are no rows.
void TapeMachine::run_rows(const Steps& steps) {
  for (std::size_t first = 0; first == 0 || first < rows_; first += kChunkRows) {
    kernel_(steps, &memory_[start_], {first, std::min(rows_, first + kChunkRows)});
  }
}

}  // namespace estrisk
