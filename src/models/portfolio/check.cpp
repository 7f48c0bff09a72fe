// The check that a covariance matrix is positive definite.

#include "models/portfolio/portfolio.h"

#define ESTRISK_LANES_FILE "models/portfolio/check_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {

CovarianceCheck check_moments(const Simd simd, const ReturnMoments& moments) {
  return ESTRISK_KERNEL(simd, check_covariance)(moments);
}

}  // namespace estrisk
