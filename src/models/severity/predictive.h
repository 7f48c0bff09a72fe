// The posterior predictive law of the next loss, by quadrature. ?capital_losses gives the priors.
#pragma once

#include "engine/matrix.h"
#include "models/law/law.h"

namespace estrisk {

// The values were recorded because they exceed `truncation`, and the next loss is known to exceed
// `above`. Either may be -Inf.
struct PredictiveJob {
  Family family;
  ConstSpan values;
  double truncation;
  double above;
  double failure;
};

// The amount that is exceeded with probability `failure`, or NaN if the posterior is improper.
double predictive_quantile(const PredictiveJob& job);

}  // namespace estrisk
