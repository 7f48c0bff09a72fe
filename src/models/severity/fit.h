// Maximum likelihood for losses recorded above a threshold.
#pragma once

#include "engine/matrix.h"
#include "engine/parallel.h"
#include "models/law/law.h"

namespace estrisk {

// The law describes value - shift, given that this exceeds `above`, which may be -Inf. The
// truncated approach sets `above` to the threshold, the shifted one `shift`, the naive neither.
struct SeverityData {
  Family family;
  ConstSpan values;
  double shift;
  double above;
};

// The maximum over the family and its edges, or NaN if there is none. A Pareto's scale is `above`.
LawParameters fit_severity(const Execution& execution, const SeverityData& data);

double severity_log_likelihood(const Execution& execution, const SeverityData& data,
                               const LawParameters& parameters);

}  // namespace estrisk
