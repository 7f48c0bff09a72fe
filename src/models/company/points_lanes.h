// The weighted points of a ConditionalJob. It follows company_lanes.h.

#ifndef ESTRISK_COMPANY_POINTS_LANES
#if ESTRISK_LANES == ESTRISK_WIDEST
#define ESTRISK_COMPANY_POINTS_LANES
#endif

#include "numerics/sobol_lanes.h"

// A normal score from a uniform w, and its weight. Its tail probability is
// w ((1 + knee) w / (w + knee))^(power - 1), which is near w above the knee and w^power below.
ESTRISK_INLINE LanePair oversampled_score(const Lane uniform, const double signed_power,
                                          const double share) {
  const double power = std::abs(signed_power);
  const double knee = share / (power - 1.0);
  const Lane w = signed_power < 0.0 ? 2.0 * min(uniform, 1.0 - uniform) : uniform;
  const Lane ratio = exp((power - 1.0) * log_unchecked((1.0 + knee) * w / (w + knee)));
  const Lane weight = ratio * (1.0 + share / (w + knee));
  const Lane tail = min(max(w * ratio, splat(1e-300)), splat(1.0 - 0x1p-53));
  const Lane score = normal_quantile(signed_power < 0.0 ? 0.5 * tail : tail);
  return {signed_power < 0.0 ? (uniform < 0.5 ? -score : score) : -score, weight};
}

// Fills `state` with the points from `first` on, at T = 0, and returns their weights.
ESTRISK_INLINE Lane draw_point(const ConditionalJob& job, const std::size_t scrambling,
                               const std::size_t first, LaneBuffer& normals, LaneBuffer& state) {
  const std::size_t size = job.company.state_size;
  const std::size_t unused = job.company.risks.size() - 1;
  Lane weight = splat(1.0);
  for (std::size_t j = 0; j + 1 < size; ++j) {
    const Lane uniform = sobol_uniform(job.points, scrambling, j, first);
    if (j < unused && job.powers[j] != 1.0) {
      const LanePair drawn = oversampled_score(uniform, job.powers[j], job.oversampled);
      normals.set(j, drawn.first);
      weight *= drawn.second;
    } else {
      normals.set(j < unused ? j : j + 1, normal_quantile(uniform));
    }
  }
  set_state(job.company, job.factor, normals, state);
  return weight;
}

#endif
