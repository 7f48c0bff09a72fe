// A company's total under one parameter draw, as the kernel of draws.h takes it.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "models/company/company.h"

namespace estrisk {

// Where a place of a ray's state stands in the scenarios', and the factor on it.
struct StateSource {
  std::size_t column;
  double factor;
};

struct DrawnTotal {
  // The risks that T bends, after one normal risk that stands for all others and has `straight` as
  // its score. `sources` gives the rest of the state.
  Company ray;
  std::vector<double> direction;
  std::vector<StateSource> sources;
  std::vector<double> straight;  // at each point
  // The risks that are still to be added to it, after their places in the scenarios' state.
  std::vector<std::pair<std::size_t, Marginal>> formulas;
};

}  // namespace estrisk
