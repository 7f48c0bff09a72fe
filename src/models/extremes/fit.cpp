// Defines what fit.h declares.

#include "models/extremes/fit.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/variates.h"
#include "models/extremes/gp_profile.h"
#include "models/law/law.h"
#include "numerics/fit_statistics.h"
#include "numerics/special.h"

namespace estrisk {
namespace {

using Parameters = std::vector<double>;

double predictor(const double* const coefficients, const ConstMatrix design,
                 const std::size_t row) {
  double sum = coefficients[0];
  for (std::size_t j = 0; j < design.columns; ++j) {
    sum += coefficients[j + 1] * design(row, j);
  }
  return sum;
}

double location_at(const ExtremeData& data, const Parameters& parameters, const std::size_t row) {
  return data.maxima ? predictor(parameters.data(), data.location_design, row) : 0.0;
}

double scale_at(const ExtremeData& data, const Parameters& parameters, const std::size_t row) {
  return std::exp(predictor(parameters.data() + data.location_size(), data.scale_design, row));
}

double standardised(const ExtremeData& data, const std::size_t row) {
  return (data.values[row] - data.origin) / data.unit;
}

// The quantile at unit scale and location 0.
double standard_quantile(const bool maxima, const double shape, const double log_survival) {
  return scaled_expm1(shape, maxima ? -std::log(-log1m_exp(log_survival)) : -log_survival);
}

// Least-squares slopes for the location, and the residuals' lowest value, quartiles and highest.
struct Sketch {
  Parameters slopes;
  std::array<double, 5> quartiles;
};

Sketch sketch_of(const ExtremeData& data) {
  const std::size_t count = data.values.size;
  Sketch sketch{Parameters(data.size()), {}};
  for (std::size_t j = 1; j < data.location_size(); ++j) {
    for (std::size_t i = 0; i < count; ++i) {
      sketch.slopes[j] +=
          data.location_design(i, j - 1) * standardised(data, i) / static_cast<double>(count);
    }
  }
  std::vector<double> residuals(count);
  for (std::size_t i = 0; i < count; ++i) {
    residuals[i] = standardised(data, i) - location_at(data, sketch.slopes, i);
  }
  auto from = residuals.begin();
  for (std::size_t i = 0; i <= 4; ++i) {
    const auto at = residuals.begin() + static_cast<std::ptrdiff_t>(i * (count - 1) / 4);
    std::nth_element(from, at, residuals.end());
    sketch.quartiles.at(i) = *at;
    from = at;
  }
  return sketch;
}

// Matches the quartiles under this shape, then widens the scale until every value is possible.
Parameters start_at(const ExtremeData& data, const Sketch& sketch, const double shape) {
  const auto [lowest, lower, median, upper, highest] = sketch.quartiles;
  const auto standard = [&](const double p) {
    return standard_quantile(data.maxima, shape, std::log1p(-p));
  };
  double scale =
      (upper > lower ? upper - lower : highest - lowest) / (standard(0.75) - standard(0.25));
  const double location = data.maxima ? median - scale * standard(0.5) : 0.0;
  scale = std::max({scale, 1.1 * shape * (location - lowest), 1.1 * shape * (location - highest),
                    0.1 * (location - lowest)});
  Parameters start = sketch.slopes;
  start[0] = location;
  start[data.location_size()] = std::log(scale);
  start.back() = shape;
  return start;
}

class Fitter {
 public:
  Fitter(const Execution& execution, const ExtremeData& data)
      : execution_(execution), data_(data), sketch_(sketch_of(data)) {}

  Parameters run() const {
    Maximum best{{}, -kInf, false};
    double runaway = -kInf;
    for (const double shape : {0.0, -0.5, 0.5, 1.5, 3.0}) {
      const Maximum found = climb(climb(start_at(data_, sketch_, shape), false).point, true);
      if (found.converged && found.value > best.value) {
        best = found;
      } else if (!found.converged && found.point.back() > -0.9) {
        runaway = std::max(runaway, found.value);
      }
    }
    const Maximum edge = data_.size() == 3 && data_.maxima ? plain_edge() : edge_above(best.value);
    if (!best.converged && !(edge.converged && edge.value > runaway)) {
      Parameters none(data_.size(), kNotANumber);
      return none;
    }
    return edge.converged && edge.value > best.value ? edge.point : best.point;
  }

 private:
  Maximum climb(const Parameters& start, const bool free_shape) const {
    const auto objective = [&](const Parameters& point) {
      // A climb that gets this near the edge is left to the search along it.
      return free_shape && point.back() < -0.999 ? Derivatives{-kInf, {}, {}}
                                                 : extreme_derivatives(execution_, data_, point);
    };
    return maximise(objective, start, data_.size() - (free_shape ? 0 : 1));
  }

  // At shape -1, the distance below the largest maximum is exponential.
  Maximum plain_edge() const {
    const auto count = static_cast<double>(data_.values.size);
    double mean = 0.0;
    for (std::size_t i = 0; i < data_.values.size; ++i) {
      mean += standardised(data_, i) / count;
    }
    const double log_scale = std::log(sketch_.quartiles[4] - mean);
    return {{mean, log_scale, -1.0}, -count * (log_scale + 1.0), std::isfinite(log_scale)};
  }

  // With covariates the support is a set of constraints, and the likelihood at shape -1 + gap is
  // their logarithmic barrier. Follows the gap to 0, unless the path is far below `rival`.
  Maximum edge_above(const double rival) const {
    Maximum path{start_at(data_, sketch_, -0.5), -kInf, false};
    for (int step = 0; step < 15; ++step) {
      const double shape = -1.0 + 0.5 * std::pow(0.2, step);
      path.point[data_.location_size()] += std::log(shape / path.point.back());
      path.point.back() = shape;
      path = climb(path.point, false);
      if (step > 0 && path.value < rival - 10.0) {
        return {{}, -kInf, false};
      }
    }
    path.point[data_.location_size()] -= std::log(-path.point.back());
    path.point.back() = -1.0;
    const double value = extreme_log_likelihood(execution_, data_, path.point);
    return {path.point, value, std::isfinite(value)};
  }

  const Execution& execution_;
  const ExtremeData& data_;
  Sketch sketch_;
};

}  // namespace

Parameters fit_extremes(const Execution& execution, const ExtremeData& data) {
  if (data.size() > 2) {
    return Fitter(execution, data).run();
  }
  const GpFit fit = fit_generalised_pareto(execution, data.values, data.origin, true, kInf);
  return {std::log(fit.scale / data.unit), fit.shape};
}

void extreme_log_survival(const ExtremeData& data, const Parameters& parameters,
                          const Span result) {
  for (std::size_t i = 0; i < result.size; ++i) {
    const double w =
        (standardised(data, i) - location_at(data, parameters, i)) / scale_at(data, parameters, i);
    // At shape -1, rounding must not decide whether a value is on the end of the support.
    const bool at_end = parameters.back() == -1.0 && w > 1.0 - 1e-8;
    const double hazard = at_end ? kInf : scaled_log1p(parameters.back(), w);
    result[i] = data.maxima ? log1m_exp(-std::exp(-hazard)) : -hazard;
  }
}

void bootstrap_extremes(const Execution& execution, const ExtremeData& data,
                        const Parameters& parameters, const StreamKey& key, const Matrix refits) {
  const std::size_t count = data.values.size;
  const double shape = parameters.back();
  const std::unique_ptr<LossLaw> standard = data.maxima
                                                ? make_law(Family::gev, {0.0, 1.0, shape}, -kInf)
                                                : make_law(Family::gpd, {1.0, shape, 0.0}, -kInf);
  std::vector<double> locations(count);
  std::vector<double> scales(count);
  for (std::size_t i = 0; i < count; ++i) {
    locations[i] = location_at(data, parameters, i);
    scales[i] = scale_at(data, parameters, i);
  }
  const Execution alone = on_one_thread(execution);
  parallel_for(execution, refits.rows, samples_per_block(count), [&](const Range block) {
    std::vector<double> values(count);
    const Span sample{values.data(), count};
    const ExtremeData simulated{data.maxima, {values.data(), count}, 0.0,
                                1.0,         data.location_design,   data.scale_design};
    for (std::size_t row = block.begin; row < block.end; ++row) {
      draw_sample(execution.simd, Law::exponential, key, row, sample);
      standard->transform(execution.simd, sample);
      for (std::size_t i = 0; i < count; ++i) {
        values[i] = locations[i] + scales[i] * values[i];
      }
      Parameters result = fit_extremes(alone, simulated);
      if (refits.columns > result.size()) {
        extreme_log_survival(simulated, result, sample);
        const FitStatistics statistics = fit_statistics(sample);
        result.insert(result.end(), statistics.begin(), statistics.end());
      }
      for (std::size_t j = 0; j < refits.columns; ++j) {
        refits(row, j) = result[j];
      }
    }
  });
}

}  // namespace estrisk
