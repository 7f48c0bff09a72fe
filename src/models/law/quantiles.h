// Quantiles over lanes, which are most of the cost of simulating a sample.
#pragma once

#include "engine/matrix.h"
#include "engine/simd.h"

namespace estrisk {

// Replaces each cumulative hazard h by origin + scale (exp(shape h) - 1) / shape.
void generalised_pareto_quantiles(Simd simd, double origin, double scale, double shape,
                                  Span hazards);

// The same for a lognormal law, of which the hazard `spent` lies below the amount `start`.
void lognormal_quantiles(Simd simd, double meanlog, double sdlog, double start, double spent,
                         Span hazards);

}  // namespace estrisk
