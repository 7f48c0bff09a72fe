// Distances between a sample and a law.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

#include "engine/matrix.h"
#include "numerics/special.h"

namespace estrisk {

// Kolmogorov-Smirnov and Anderson-Darling.
using FitStatistics = std::array<double, 2>;

// From the law's log survival probability at each observation. Sorts them.
inline FitStatistics fit_statistics(const Span log_survival) {
  if (std::any_of(log_survival.begin(), log_survival.end(),
                  [](double x) { return std::isnan(x); })) {
    return {kNotANumber, kNotANumber};
  }
  std::sort(log_survival.begin(), log_survival.end(), std::greater<>());
  const auto count = static_cast<double>(log_survival.size);
  double distance = 0.0;
  double sum = 0.0;
  for (std::size_t i = 0; i < log_survival.size; ++i) {
    const double upper = std::min(log_survival[i], 0.0);
    const double rank = static_cast<double>(i) + 0.5;
    distance = std::max(distance, std::abs(-std::expm1(upper) - rank / count));
    sum += rank * log1m_exp(upper) + (count - rank) * upper;
  }
  return {distance + 0.5 / count, -count - 2.0 * sum / count};
}

}  // namespace estrisk
