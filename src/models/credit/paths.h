// Simulation of a firm's assets and recovery value up to default or maturity. It shares no formula
// with the closed forms, and so checks them.
#pragma once

#include <cstddef>

#include "engine/matrix.h"
#include "engine/parallel.h"
#include "engine/stream_key.h"

namespace estrisk {

struct CreditPathsJob {
  // One row, or one for each path: assets, recovery, face, barrier, rate, volatility, gamma, and
  // the part of the recovery's volatility that is independent of the assets.
  ConstMatrix firms;
  double maturity;
  std::size_t count;
  StreamKey key;
};

// One row a path: 1 for default, the time at which it ends, the assets and the recovery value
// then, and the present value of what the bond pays.
constexpr int kCreditOutcomes = 5;
void simulate_credit(const Execution& execution, const CreditPathsJob& job, Matrix outcomes);

// The sums over the paths of x x', where x holds 1 for default, the bond's loss as a share of a
// safe bond, the annuity lost and the protection paid. All four are 0 without default, so a safe
// firm's variances do not cancel, and the first row holds the sums of x itself.
constexpr int kCreditLosses = 4;
void sum_credit_losses(const Execution& execution, const CreditPathsJob& job, Span sums);

}  // namespace estrisk
