// Capital for the one-year claims development, and how often it fails if the fit is the truth.
#pragma once

#include <cstddef>
#include <cstdint>

#include "models/ladder/loss.h"
#include "models/ladder/posterior.h"
#include "models/capital_rule.h"

namespace estrisk {

struct LadderRule {
  CapitalRule estimator;
  double failure;     // 1 less the level
  std::size_t draws;  // the refits or predictive paths behind one capital
  PriorBound prior_bound;
};

double plugin_capital(const Ladder& ladder, double failure);

struct LadderCapital {
  double estimate;
  double mc_se;
};

// The plug-in capital at the level that holds over the refits, or NaN if none does or half of
// them have no fit.
LadderCapital bootstrap_capital(const Execution& execution, const Ladder& ladder,
                                const LadderRule& rule, const StreamKey& key);

// For the triangles of draw_triangles(), with NaN where one has no capital.
void ladder_failures(const Execution& execution, const Ladder& truth, const LadderRule& rule,
                     const StreamKey& key, Span failures);

}  // namespace estrisk
