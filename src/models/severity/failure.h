// How often the next loss exceeds a value at risk that was estimated, and its calibration.
#pragma once

#include <vector>

#include "engine/stream_key.h"
#include "models/extremes/likelihood.h"
#include "models/law/law.h"
#include "models/capital_rule.h"

namespace estrisk {

// How the losses are recorded and fitted, and which loss the capital is for. Amounts are net of any
// shift, and those of extremes are in the working units of models/extremes/likelihood.h.
struct LossSetting {
  Family family;
  double truncation;
  double above;  // the next loss exceeds this, which may be -Inf
  // The losses among which the excesses are counted, or 0 if their share is known.
  std::size_t total;
  // For extremes, the designs of their likelihood, and two columns that turn its parameters into
  // the next loss's location and log scale. For other fits, all have no columns.
  ConstMatrix location_design;
  ConstMatrix scale_design;
  ConstMatrix next;
};

struct LossEstimate {
  std::vector<double> parameters;
  double share;  // of the losses that are excesses, or 1
  std::size_t count;
};

struct LossCapitalRule {
  CapitalRule rule;
  double failure;
  std::size_t draws;
};

struct LossCapital {
  double amount;  // NaN if there is none
  double mc_se;
};

LossCapital calibrate_loss(const Execution& execution, const LossSetting& setting,
                           const LossEstimate& fit, ConstSpan values, const LossCapitalRule& rule,
                           std::uint64_t seed);

// The true probability of exceeding the capital of each history, or NaN if it has none.
void loss_failures(const Execution& execution, const LossSetting& setting,
                   const LossEstimate& truth, const LossCapitalRule& rule, const StreamKey& key,
                   Span failures);

}  // namespace estrisk
