// A function of a compound loss, for each parameter set and each argument.
#pragma once

#include <functional>

#include "engine/parallel.h"
#include "models/compound/law.h"

namespace estrisk {

// The argument of `quantile` and `shortfall` is 1 - level.
enum class AggregateFunction { survival, density, limited_mean, quantile, shortfall };

// The relative error past which a figure is not given.
constexpr double kPromisedAccuracy = 1e-4;

// NaN if the largest grid was not fine enough.
double accepted(const GridFigure& figure);

GridFigure aggregate_figure(AggregateLaw& law, AggregateFunction function, double argument);

// Calls `body` with the law of each parameter set that has one.
void for_each_aggregate(const Execution& execution, const CompoundModels& models,
                        const std::function<void(std::size_t, AggregateLaw&)>& body);

}  // namespace estrisk
