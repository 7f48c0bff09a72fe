// Kernel of conditional.h.

#include "models/company/ray_lanes.h"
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

inline void add_points(const ConditionalJob& job, const std::size_t scrambling, const Range points,
                       const Span sums) {
  const std::size_t size = job.company.state_size;
  const std::size_t unused = job.company.risks.size() - 1;
  LaneBuffer normals(size);
  LaneBuffer state(size);
  LaneBuffer totals(sums.size);
  Ray ray(job.company, job.direction);
  for (std::size_t first = points.begin; first < points.end; first += kLanes) {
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
    ray.aim(state);
    ray.add_to(totals, weight, job.threshold, job.start);
  }
  for (std::size_t j = 0; j < sums.size; ++j) {
    sums[j] = total(totals[j]);
  }
}
