// Defines what figures.h declares.

#include "models/compound/figures.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numerics/special.h"

namespace estrisk {

double accepted(const GridFigure& figure) {
  return figure.error <= kPromisedAccuracy * figure.scale ? figure.value : kNotANumber;
}

GridFigure aggregate_figure(AggregateLaw& law, const AggregateFunction function,
                            const double argument) {
  if (std::isnan(argument)) {
    return {argument, 0.0, 1.0};
  }
  switch (function) {
    case AggregateFunction::survival:
      return law.survival(argument);
    case AggregateFunction::density:
      return law.density(argument);
    case AggregateFunction::limited_mean:
      return law.limited_mean(argument);
    case AggregateFunction::quantile:
      return law.tail_figure(TailMeasure::quantile, argument);
    case AggregateFunction::shortfall:
      break;
  }
  return law.tail_figure(TailMeasure::shortfall, argument);
}

void for_each_aggregate(const Execution& execution, const CompoundModels& models,
                        const std::function<void(std::size_t, AggregateLaw&)>& body) {
  // Enough rows to pay for the transforms' tables, where that leaves blocks for all threads.
  const std::size_t rows = std::clamp<std::size_t>(models.frequency.size / 64, 8, 64);
  parallel_for(execution, models.frequency.size, rows, [&](const Range block) {
    Transforms transforms(execution.simd);
    for (std::size_t row = block.begin; row < block.end; ++row) {
      std::vector<Claims> claims;
      if (claims.emplace_back(models, row).exists()) {
        AggregateLaw law(std::move(claims), transforms);
        body(row, law);
      }
    }
  });
}

}  // namespace estrisk
