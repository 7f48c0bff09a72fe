// Kernel of conditional.h.

#include "models/company/ray_lanes.h"
#include "models/company/points_lanes.h"

inline void add_points(const ConditionalJob& job, const std::size_t scrambling, const Range points,
                       const Span sums) {
  const std::size_t size = job.company.state_size;
  LaneBuffer normals(size);
  LaneBuffer state(size);
  LaneBuffer totals(sums.size);
  Ray ray(job.company, job.direction);
  for (std::size_t first = points.begin; first < points.end; first += kLanes) {
    const Lane weight = draw_point(job, scrambling, first, normals, state);
    ray.aim(state);
    ray.add_to(totals, weight, job.threshold, job.start);
  }
  for (std::size_t j = 0; j < sums.size; ++j) {
    sums[j] = total(totals[j]);
  }
}
