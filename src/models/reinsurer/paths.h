// A reinsurer's rates, assets and liabilities under the pricing measure, reduced to sums over
// paths.
#pragma once

#include <cstddef>
#include <cstdint>

#include "engine/parallel.h"
#include "models/compound/claims.h"

namespace estrisk {

// dr = (inflow - speed r) dt + volatility sqrt(r) dZ, with a positive speed.
struct CirRate {
  double start;
  double inflow;
  double speed;
  double volatility;
};

// dX / X = r dt + elasticity v sqrt(r) dZ + volatility dW, with a W of its own.
struct BalanceItem {
  double start;
  double elasticity;
  double volatility;
};

struct ReinsurerPaths {
  CirRate rate;
  BalanceItem assets;
  BalanceItem liabilities;
  double maturity;
  std::size_t steps;
  std::size_t count;
  std::uint64_t seed;
};

struct Layers {
  ConstSpan attachment;
  ConstSpan cap;
};

// With x the discounted claim on a layer and c the part of it lost to default, column j gets the
// sums of x, c, x^2, c^2 and x c for layer j.
void sum_payoffs(const Execution& execution, const ReinsurerPaths& paths, const Claims& claims,
                 const Layers& layers, Matrix sums);

struct DefaultCurveJob {
  ReinsurerPaths paths;
  ConstSpan claims;         // amounts that the reinsurer might owe
  ConstMatrix shocks;       // nodes and weights for the liabilities' shock; none to simulate it
  ConstSpan control_means;  // of the discount factor, the last rate and the rate's integral
};

// The variables are 1, the controls less their means, and for each claim the discounted share of it
// that is lost, given the rates. Fills the upper triangle with the sums of their products.
void sum_default_shares(const Execution& execution, const DefaultCurveJob& job, Matrix sums);

}  // namespace estrisk
