// The border of a likelihood region, found along rays, and the highest points on it.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "engine/matrix.h"

namespace estrisk {

// The points whose deviance is at most the square of `radius`. Each row of a matrix is a point.
struct Region {
  std::function<std::vector<double>(ConstMatrix)> deviance;
  double radius;
  double farthest;  // a ray that is still inside at this length ends there
};

// Writes the last point of the region on each ray from `centre`, to about `tolerance`.
void border_points(const Region& region, ConstSpan centre, ConstMatrix rays, double tolerance,
                   Matrix points);

// Search i looks from row i of `centres` along axes times row i of `rays`. It has to beat
// `best[i]`, by differences that count in units of `scale[i]`.
struct BorderSearches {
  ConstMatrix axes;
  ConstMatrix centres;
  ConstMatrix rays;
  ConstSpan best;
  ConstSpan scale;
  double spread;  // with two parameters, half of the largest turn
};

// The height of each point in the search of that number. It may be infinite or NaN.
using Heights = std::function<std::vector<double>(ConstMatrix, const std::vector<std::size_t>&)>;

// Turns each ray to the highest point of the border near it. Row i of `found` gets that point and
// then its height. All searches share each call of the deviance and of the heights.
void turn_rays(const Region& region, const Heights& heights, const BorderSearches& searches,
               Matrix found);

}  // namespace estrisk
