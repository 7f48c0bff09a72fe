// A layer's expected claim, and what default takes from it, by integration over the total loss.
#pragma once

#include "engine/matrix.h"
#include "models/compound/law.h"

namespace estrisk {

// The discounted share lost of a claim of offset (exp(k spacing) - 1), for k = 0, 1, ...: at least
// six estimates, with their covariance. Without any, default is left out.
struct DefaultCurve {
  double offset;
  double spacing;
  ConstSpan share;
  ConstMatrix covariance;
};

struct LayerValue {
  double expected_claim;
  double default_cost;
  double cost_variance;
};

LayerValue layer_value(AggregateLaw& law, const DefaultCurve& curve, double attachment, double cap);

}  // namespace estrisk
