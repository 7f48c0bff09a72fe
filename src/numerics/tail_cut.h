// The largest part of a sample, when that is not a whole number of values.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <vector>

namespace estrisk {

// Values above `at` count in full, and those equal to it share what is left.
struct TailCut {
  double at;
  double above;
  double tie_weight;

  double weight(const double value) const {
    if (value == at) {
      return tie_weight;
    }
    return value > at ? 1.0 : 0.0;
  }
};

// The cut that leaves a weight of `count`, which must be less than the number of values.
inline TailCut cut_tail(std::vector<double> values, const double count) {
  const auto rank = values.begin() + static_cast<std::ptrdiff_t>(count);
  std::nth_element(values.begin(), rank, values.end(), std::greater<>());
  const double at = *rank;
  const auto above = static_cast<double>(
      std::count_if(values.begin(), rank, [at](const double x) { return x > at; }));
  return {at, above,
          (count - above) / static_cast<double>(std::count(values.begin(), values.end(), at))};
}

}  // namespace estrisk
