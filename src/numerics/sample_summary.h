// Moments and quantiles of simulated values. NaN marks a missing value and is left out.
#pragma once

#include <cstddef>

#include "engine/matrix.h"
#include "engine/parallel.h"

namespace estrisk {

// The rows of a summary. One quantile for each probability follows them.
enum SummaryRow : std::size_t { kCount, kMean, kStandardDeviation, kFirstQuantile };

// Summarises each column of `values` in a column of `result`. Quantiles are R's type 7.
// Quantiles at neighbouring probabilities, given in order, share one pass over the values.
void summarise_columns(const Execution& execution, ConstMatrix values, ConstSpan probabilities,
                       Matrix result);

}  // namespace estrisk
