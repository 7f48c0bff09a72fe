// The kernel of tape.h: each step is one short loop over a chunk of rows.

#include "numerics/tape_functions_lanes.h"

template <Operation Kind>
ESTRISK_INLINE Lane operate(const Lane a, const Lane b, const Lane c) {
  switch (Kind) {
    case Operation::constant:
    case Operation::input:
    case Operation::sum:
      return a;
    case Operation::add:
      return a + b;
    case Operation::subtract:
      return a - b;
    case Operation::multiply:
      return a * b;
    case Operation::divide:
      return a / b;
    case Operation::dot:
    case Operation::gate:
      return gate(a, b);
    case Operation::negate:
      return -a;
    case Operation::power:
      return power(a, b, c);
    case Operation::exp:
      return exp(a);
    case Operation::log:
      return log(a);
    case Operation::log1p:
      return a == 0.0 ? a : log1p(a);
    case Operation::expm1:
      return a == 0.0 ? a : expm1(a);
    case Operation::sqrt:
      return sqrt(a);
    case Operation::abs:
      return abs(a);
    case Operation::floor:
      return lane_by_lane<std::floor>(a);
    case Operation::lgamma:
      return log_gamma_lanes(a);
    case Operation::digamma:
      return digamma_lanes(a);
    case Operation::trigamma:
      return trigamma_lanes(a);
    case Operation::log_rise:
      return log_rise(a, b);
    case Operation::pnorm:
      return normal_cdf(a);
    case Operation::log_pnorm:
      return log_normal_cdf(a);
    case Operation::qnorm:
      return normal_quantile(a);
    case Operation::plogis:
      return 1.0 / (1.0 + exp(-a));
    case Operation::log_plogis:
      return min(a, Lane{}) - log1p(exp(-abs(a)));
    case Operation::sin:
      return lane_by_lane<std::sin>(a);
    case Operation::cos:
      return lane_by_lane<std::cos>(a);
    case Operation::tan:
      return lane_by_lane<std::tan>(a);
    case Operation::atan:
      return lane_by_lane<std::atan>(a);
    case Operation::less:
      return truth(a < b, a, b);
    case Operation::less_equal:
      return truth(a <= b, a, b);
    case Operation::equal:
      return truth(a == b, a, b);
    case Operation::is_missing:
      return abs(a) >= 0.0 ? Lane{} : splat(1.0);
    case Operation::choose:
      break;
  }
  const Lane otherwise = a == 0.0 ? c : a;
  return abs(a) > 0.0 ? b : otherwise;
}

// Reads an operand vector by vector. One that has a single value stays where it is.
class Cursor {
 public:
  ESTRISK_INLINE Cursor(const double* const memory, const TapeSlot& slot, const Range rows)
      : place_(memory + slot.offset + slot.whole * rows.begin), stride_(slot.varies * kLanes) {}

  ESTRISK_INLINE Lane next() {
    Lane x;
    std::memcpy(&x, place_, sizeof x);
    place_ += stride_;
    return x;
  }

 private:
  const double* place_;
  std::size_t stride_;
};

template <bool Gated, bool Product>
ESTRISK_INLINE Lane next_term(Cursor& a, Cursor& b) {
  if constexpr (Gated) {
    return gate(a.next(), b.next());
  } else if constexpr (Product) {
    return a.next() * b.next();
  } else {
    return a.next();
  }
}

// The sum of a, of a b, or of gate(a, b). Two partial sums hide the latency of an addition.
template <bool Gated, bool Product>
ESTRISK_INLINE double sum_of_rows(const TapeStep& step, const double* const memory,
                                  const Range rows) {
  Cursor a(memory, step.operands[0], rows);
  Cursor b(memory, step.operands[1], rows);
  Lane even{};
  Lane odd{};
  std::size_t row = rows.begin;
  for (; row + 2 * kLanes <= rows.end; row += 2 * kLanes) {
    even += next_term<Gated, Product>(a, b);
    odd += next_term<Gated, Product>(a, b);
  }
  constexpr std::array<double, kMaxLanes> kPlaces{0, 1, 2, 3, 4, 5, 6, 7};
  const Lane places = load(ConstSpan{kPlaces.data(), kPlaces.size()}, 0);
  for (; row < rows.end; row += kLanes) {
    const Lane term = next_term<Gated, Product>(a, b);
    even += places < static_cast<double>(rows.end - row) ? term : Lane{};
  }
  return total(even + odd);
}

template <Operation Kind>
inline void run_step(const TapeStep& step, double* const memory, const Range rows) {
  double* target = memory + step.result.offset + step.result.whole * rows.begin;
  if constexpr (Kind == Operation::sum || Kind == Operation::dot) {
    double sum = sum_of_rows<false, Kind == Operation::dot>(step, memory, rows);
    // Only a product of 0 with a value that is not finite needs the gate.
    if (Kind == Operation::dot && std::isnan(sum)) {
      sum = sum_of_rows<true, true>(step, memory, rows);
    }
    const Lane result = splat(rows.begin == 0 ? sum : *target + sum);
    std::memcpy(target, &result, sizeof result);
  } else {
    Cursor a(memory, step.operands[0], rows);
    Cursor b(memory, step.operands[1], rows);
    Cursor c(memory, step.operands[2], rows);
    for (std::size_t row = rows.begin; row < rows.end; row += kLanes, target += kLanes) {
      const Lane result = operate<Kind>(a.next(), b.next(), c.next());
      std::memcpy(target, &result, sizeof result);
    }
  }
}

using StepRunner = void (*)(const TapeStep&, double*, Range);

template <std::size_t... Codes>
constexpr std::array<StepRunner, kOperations> step_runners(
    std::index_sequence<Codes...> /*codes*/) {
  return {&run_step<static_cast<Operation>(Codes)>...};
}

inline void run_steps(const std::vector<TapeStep>& steps, double* const memory, const Range rows) {
  static constexpr auto kRunners = step_runners(std::make_index_sequence<kOperations>{});
  for (const TapeStep& step : steps) {
    kRunners[static_cast<std::size_t>(step.operation)](step, memory, rows);
  }
}
