// Generalised Pareto quantiles over lanes, which is most of the cost of simulating such a sample.
#pragma once

#include "engine/matrix.h"
#include "engine/simd.h"

namespace estrisk {

// Replaces each cumulative hazard h by origin + scale (exp(shape h) - 1) / shape.
void generalised_pareto_quantiles(Simd simd, double origin, double scale, double shape,
                                  Span hazards);

}  // namespace estrisk
