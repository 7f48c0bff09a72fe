// A company's value at risk or expected shortfall under many parameter draws, on shared scenarios.
#pragma once

#include <optional>
#include <vector>

#include "models/company/scenarios.h"
#include "models/compound/claims.h"

namespace estrisk {

// One risk under each draw. A scale of 0 makes it the constant `origin`.
struct RiskDraws {
  std::size_t place;  // among the company's risks
  MarginalKind kind;
  // The origin, scale, shape and extra of a Marginal. A mixture's extra multiplies its s.
  ConstMatrix fields;
  // A table has a column of `values` for each draw. That of a compound is made here, with all its
  // fields but the shape.
  ConstSpan scores;
  ConstMatrix values;
  std::optional<CompoundModels> compound;
};

struct DrawsJob {
  ConditionalJob plan;  // its threshold is where each search starts
  std::size_t scrambling;
  std::size_t pilot;  // a power of two, from 8 up to the count of points
  std::vector<RiskDraws> risks;
  double tail;  // 1 - level
  bool shortfall;
  double spread;  // a usual distance of the threshold from the middle of the total
  double lead;    // what the pilot's threshold usually lacks
  Span figures;   // NaN where a table or the search fails
};

void figures_of_draws(const Execution& execution, const DrawsJob& job);

}  // namespace estrisk
