#include "models/gp_quantiles.h"

#define ESTRISK_LANES_FILE "models/gp_quantiles_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {

void generalised_pareto_quantiles(const Simd simd, const double origin, const double scale,
                                  const double shape, const Span hazards) {
  ESTRISK_KERNEL(simd, fill_quantiles)(origin, scale, shape, hazards);
}

}  // namespace estrisk
