// Defines what quantiles.h declares.

#include "models/law/quantiles.h"

#define ESTRISK_LANES_FILE "models/law/quantiles_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {

void generalised_pareto_quantiles(const Simd simd, const double origin, const double scale,
                                  const double shape, const Span hazards) {
  ESTRISK_KERNEL(simd, fill_quantiles)(origin, scale, shape, hazards);
}

void lognormal_quantiles(const Simd simd, const double meanlog, const double sdlog,
                         const double start, const double spent, const Span hazards) {
  ESTRISK_KERNEL(simd, fill_lognormal)(meanlog, sdlog, start, spent, hazards);
}

}  // namespace estrisk
