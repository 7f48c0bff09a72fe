// The roots of many rising functions, which share each call of one slow function.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "engine/matrix.h"

namespace estrisk {

// The values of the functions with these rising numbers, each at its own point. A value may be
// infinite.
using Gaps =
    std::function<std::vector<double>(const std::vector<double>&, const std::vector<std::size_t>&)>;

// For each function, the least point at which it is 0 or more: infinite if there is none, and NaN
// if the function is. A search begins at its `start` with its `step`, and ends when the value or
// the relative width of its bracket is within `tolerance`.
std::vector<double> many_roots(const Gaps& gaps, ConstSpan start, ConstSpan step, double tolerance);

}  // namespace estrisk
