// Defines what likelihood.h declares.

#include "models/mortality/likelihood.h"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <cmath>

#define ESTRISK_LANES_FILE "models/mortality/likelihood_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {

RecordLikelihood::RecordLikelihood(const Execution& execution, const Records& records)
    : execution_(execution), records_(records) {}

const AgeQuadrature* RecordLikelihood::quadrature_for(const std::vector<double>& parameters) {
  const Cells& cells = records_.cells;
  const std::size_t most = records_.cell.size / (2 * kAgesInBand * cells.level.rows);
  if (most == 0) {
    return nullptr;
  }
  if (span_ == 0.0) {
    const auto [youngest, oldest] = ESTRISK_KERNEL(execution_.simd, age_range)(records_);
    youngest_ = youngest;
    span_ = oldest - youngest;
  }
  double steepest = 0.0;
  for (std::size_t cell = 0; cell < cells.level.rows; ++cell) {
    double slope = 0.0;
    for (std::size_t j = 0; j < cells.slope.columns; ++j) {
      slope += cells.slope(cell, j) * parameters[cells.level.columns + j];
    }
    steepest = std::max(steepest, std::abs(slope) / records_.unit);
  }
  // Powers of 2, so that a search seldom needs a new rule.
  std::size_t count = 1;
  while (count <= most && steepest * span_ > 2.0 * static_cast<double>(count)) {
    count *= 2;
  }
  if (count > most) {
    return nullptr;
  }
  const auto [place, fresh] = quadratures_.try_emplace(count);
  if (fresh) {
    place->second = summarise_records(execution_.simd, records_,
                                      {youngest_, span_ / static_cast<double>(count), count});
  }
  return &place->second;
}

const Derivatives& RecordLikelihood::at(const std::vector<double>& parameters) {
  if (parameters == last_point_) {
    return last_;
  }
  const auto kernel = ESTRISK_KERNEL(execution_.simd, add_records);
  const AgeQuadrature* const rule = quadrature_for(parameters);
  const std::size_t size = parameters.size();
  std::vector<double> sums(1 + size + size * size);
  parallel_sum(execution_, rule != nullptr ? rule->age.size() : records_.cell.size, 4096,
               {sums.data(), sums.size()}, [&](const Range block, const Span slot) {
                 kernel(records_, rule, parameters, block, slot);
               });
  const auto hessian = sums.begin() + static_cast<std::ptrdiff_t>(1 + size);
  last_point_ = parameters;
  last_ = {sums[0], {sums.begin() + 1, hessian}, {hessian, sums.end()}};
  return last_;
}

Maximum RecordLikelihood::climb(const std::vector<double>& start, const bool free_eps,
                                const bool free_rho) {
  // The optimiser moves the first parameters, so a free rho must change places with a fixed eps.
  const std::size_t eps = records_.cells.coefficients();
  const std::size_t size = eps + 2;
  const bool swapped = free_rho && !free_eps;
  const auto reordered = [&](std::vector<double> values) {
    std::swap(values[eps], values[swapped ? eps + 1 : eps]);
    return values;
  };
  const auto objective = [&](const std::vector<double>& point) {
    Derivatives found = at(reordered(point));
    found.gradient = reordered(found.gradient);
    for (std::size_t j = 0; swapped && j <= eps; ++j) {
      found.hessian[size * j + eps] = found.hessian[size * (j < eps ? j : eps + 1) + eps + 1];
    }
    return found;
  };
  Maximum best =
      maximise(objective, reordered(start), eps + (free_eps ? 1 : 0) + (free_rho ? 1 : 0));
  best.point = reordered(best.point);
  return best;
}

}  // namespace estrisk
