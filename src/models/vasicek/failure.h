// How often a Vasicek SCR is breached, and the stress at which that is as rare as intended.
//
// A capital is the SCR of a fit at a normal score. Its failure probability comes from the law of
// the loss under another model, the truth, which prices the same bonds at the same rate. Loss and
// capital are discounted alike, so values are compared as they stand in a year.
#pragma once

#include <optional>
#include <vector>

#include "engine/stream_key.h"
#include "models/vasicek/fit.h"
#include "models/vasicek/pricing.h"
#include "models/vasicek/uneven.h"
#include "models/capital_rule.h"

namespace estrisk {

// What is known on the day when the capital is set.
struct RateSituation {
  RateRegression fit;
  std::optional<UnevenRates> uneven;
  double first_rate;
  double last_rate;
  double dt;
  BondPositions bonds;  // of one sign
  std::vector<double> prices;
};

struct ScoreRule {
  CapitalRule rule;
  double failure;  // intended
  double plugin_score;
  std::size_t draws;
};

struct CalibratedScore {
  double score;
  double mc_se;
};

CalibratedScore calibrate_vasicek(const Execution& execution, const RateSituation& today,
                                  const ScoreRule& rule, std::uint64_t seed);

// The failure probability of the capital that each history from the fit would give, or NaN where
// the history has no fit.
void vasicek_failures(const Execution& execution, const RateSituation& today, const ScoreRule& rule,
                      const StreamKey& key, Span failures);

// The portfolio's value in a year, as a share of today's, is the sum over the bonds of
// exp(centre + slope z). The loss rises with the standard normal z.
struct HorizonJob {
  VasicekModels models;
  BondPositions bonds;
  ConstMatrix prices;  // one row, or one a model
  Matrix centre;
  Matrix slope;
  Span lambda;
};

// Each matrix has one row, or one a case.
struct BreachJob {
  ConstMatrix true_centre;
  ConstMatrix true_slope;
  ConstMatrix used_centre;
  ConstMatrix used_slope;
  ConstSpan score;
  Span failures;
};

}  // namespace estrisk
