// Defines what variance_curve.h declares.

#include "numerics/variance_curve.h"

#define ESTRISK_LANES_FILE "numerics/variance_curve_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {

void fit_variance_curves(const Execution& execution, const VarianceCurveJob& job) {
  const double nanoseconds = 100.0 * static_cast<double>(job.weight.columns);
  parallel_for(execution, job.weight.rows, block_size_for(nanoseconds),
               ESTRISK_KERNEL(execution.simd, fit_curve_block), job);
}

}  // namespace estrisk
