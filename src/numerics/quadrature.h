// An integral over a finite range.
#pragma once

#include <functional>

namespace estrisk {

// For f smooth inside the range. It may be singular at `lower`.
double integrate(const std::function<double(double)>& f, double lower, double upper);

}  // namespace estrisk
