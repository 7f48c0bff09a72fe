// The ends of profile-likelihood intervals: the extremes of a figure on a likelihood contour.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "engine/matrix.h"

namespace estrisk {

// Points are in coordinates where the estimate is 0 and its covariance is near the identity.
// For each row of points, returns the deviance and then the figures, column by column.
using Landscape = std::function<std::vector<double>(ConstMatrix)>;

// End i is that of figure `figure[i]` where the signed root of the deviance is `score[i]`, and its
// search starts at row i of `start`. Many searches share each call of the landscape. An end is NaN
// unless its search finds a smooth local extreme. With `share`, searches that are close together
// also share their points, so that a curve needs only so many however many values lie on it.
std::vector<double> profile_ends(const Landscape& landscape, ConstMatrix start,
                                 const std::vector<std::size_t>& figure, ConstSpan score,
                                 bool share);

}  // namespace estrisk
