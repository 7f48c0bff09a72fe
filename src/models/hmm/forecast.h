// The law of a future observation of the hidden Markov model, which is a mixture of normals.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "models/hmm/hmm.h"
#include "numerics/root.h"
#include "numerics/special.h"

namespace estrisk {

// Each row of `rows` times the transition matrix, scaled so that rounding cannot build up.
inline std::vector<double> hmm_step(const std::vector<double>& rows,
                                    const std::vector<double>& transition,
                                    const std::size_t states) {
  std::vector<double> result(rows.size());
  for (std::size_t first = 0; first < rows.size(); first += states) {
    double* const row = &result[first];
    for (std::size_t i = 0; i < states; ++i) {
      for (std::size_t j = 0; j < states; ++j) {
        row[j] += rows[first + i] * transition[i * states + j];
      }
    }
    const double sum = std::accumulate(row, row + states, 0.0);
    std::for_each(row, row + states, [sum](double& value) { value /= sum; });
  }
  return result;
}

// The probabilities of the states so many steps later, by repeated squaring.
inline std::vector<double> hmm_advance(const HmmParameters& model, std::vector<double> weights,
                                       std::uint64_t steps) {
  for (std::vector<double> power = model.transition; steps > 0; steps /= 2) {
    if (steps % 2 == 1) {
      weights = hmm_step(weights, power, model.states());
    }
    power = hmm_step(power, power, model.states());
  }
  return weights;
}

// The quantile of the loss, which is minus the observation. It lies among those of the states.
inline double hmm_value_at_risk(const HmmParameters& model, const std::vector<double>& weights,
                                const double level) {
  // Work in the smaller tail, which keeps its digits.
  const double side = level < 0.5 ? -1.0 : 1.0;
  const double tail = std::min(level, 1.0 - level);
  const double score = side * normal_upper_quantile(std::log(tail));
  double lower = kInf;
  double upper = -kInf;
  for (std::size_t i = 0; i < model.states(); ++i) {
    if (!std::isfinite(weights[i] + model.mean[i] + model.sd[i])) {
      return kNotANumber;
    }
    lower = std::min(lower, model.sd[i] * (score - 0.01) - model.mean[i]);
    upper = std::max(upper, model.sd[i] * (score + 0.01) - model.mean[i]);
  }
  const auto gap = [&](const double loss) {
    double beyond = 0.0;
    for (std::size_t i = 0; i < model.states(); ++i) {
      const double z = side * (loss + model.mean[i]) / model.sd[i];
      beyond += weights[i] * 0.5 * std::erfc(z * std::sqrt(0.5));
    }
    return side * (tail - beyond);
  };
  // A width below the rounding of its mean leaves the quantile at an end.
  if (gap(lower) >= 0.0 || gap(upper) <= 0.0) {
    return gap(lower) >= 0.0 ? lower : upper;
  }
  return bracketed_root(gap, lower, upper, *std::min_element(model.sd.begin(), model.sd.end()));
}

// VaR + E(loss - VaR)+ / (1 - level).
inline double hmm_expected_shortfall(const HmmParameters& model, const std::vector<double>& weights,
                                     const double level) {
  const double quantile = hmm_value_at_risk(model, weights, level);
  double excess = 0.0;
  for (std::size_t i = 0; i < model.states(); ++i) {
    const double z = (quantile + model.mean[i]) / model.sd[i];
    const double density = std::exp(-0.5 * z * z - kLogRootTwoPi);
    excess += weights[i] * model.sd[i] * (density - z * 0.5 * std::erfc(z * std::sqrt(0.5)));
  }
  return quantile + excess / (1.0 - level);
}

}  // namespace estrisk
