// Defines what frequency_fit.h declares.

#include "models/compound/frequency_fit.h"

#include <algorithm>
#include <boost/math/special_functions/log1p.hpp>
#include <cmath>
#include <numeric>

#include "numerics/quadrature.h"
#include "numerics/root.h"

namespace estrisk {
namespace {

// The integral of j / (1 + c j) from 0 to x.
double ramp_integral(const double c, const double x) {
  const double scaled = c * x;
  return scaled < 1e-5 ? x * x * (0.5 - scaled * (1.0 / 3 - scaled / 4))
                       : -boost::math::log1pmx(scaled) / (c * c);
}

// The sum of j / (1 + c j) over j < count. Digamma functions would cancel at small c, so long sums
// end with the Euler-Maclaurin formula.
double ramp_sum(const double c, const double count) {
  constexpr int kDirect = 24;
  double sum = 0.0;
  for (int j = 1; j < kDirect && j < count; ++j) {
    sum += j / (1.0 + c * j);
  }
  const auto antidifference = [c](const double x) {
    const double inverse = 1.0 / (1.0 + c * x);
    const double small = c * c * inverse * inverse;
    return ramp_integral(c, x) - 0.5 * x * inverse +
           inverse * inverse * (1.0 / 12 - small * (1.0 / 120 - small * (1.0 / 252 - small / 240)));
  };
  return count > kDirect ? sum + antidifference(count) - antidifference(kDirect) : sum;
}

double contagion_score(const CountData& data, const Frequency& at) {
  const double c = at.contagion;
  double score = 0.0;
  for (std::size_t i = 0; i < data.counts.size; ++i) {
    const double mean = at.lambda * data.exposure[i];
    const double count = data.counts[i];
    score += ramp_sum(c, count) - ramp_integral(c, mean) + (mean - count) * mean / (1.0 + c * mean);
  }
  return score;
}

double total_of(const ConstSpan values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

double best_lambda(const CountData& data, const double c) {
  const double pooled = total_of(data.counts) / total_of(data.exposure);
  const auto shortfall = [&](const double log_ratio) {
    double sum = 0.0;
    for (std::size_t i = 0; i < data.counts.size; ++i) {
      const double mean = pooled * std::exp(log_ratio) * data.exposure[i];
      sum += (mean - data.counts[i]) / (1.0 + c * mean);
    }
    return sum;
  };
  return pooled * std::exp(rising_root(shortfall, 0.0, 0.1));
}

}  // namespace

Frequency fit_negative_binomial(const CountData& data) {
  const double pooled = total_of(data.counts) / total_of(data.exposure);
  const auto [least, most] = std::minmax_element(data.exposure.begin(), data.exposure.end());
  const bool even = *least == *most;
  const auto profiled = [&](const double c) {
    return Frequency{even || c == 0.0 ? pooled : best_lambda(data, c), c};
  };
  const auto slope = [&](const double c) { return contagion_score(data, profiled(c)); };
  if (pooled == 0.0) {
    return {0.0, 0.0};
  }
  // Equal exposures give one peak (Levin and Reeds 1977). Others may give more, so the search goes
  // on until the contagion swamps the Poisson variance of every count.
  const double far = even ? 0.0 : 16.0 * std::max(1.0, 1.0 / (pooled * *least));
  double best = 0.0;
  double lower = 0.0;
  bool rising = slope(0.0) > 0.0;
  for (double upper = 0.01 / (pooled * *most); rising || lower < far; upper *= 2.0) {
    const bool still_rising = slope(upper) > 0.0;
    if (rising && !still_rising) {
      const double peak = bracketed_root(slope, lower, upper, 1e-3 * upper);
      const bool first = best == 0.0 && slope(0.0) > 0.0;
      best = first || integrate(slope, best, peak) > 0.0 ? peak : best;
    }
    rising = still_rising;
    lower = upper;
  }
  return profiled(best);
}

std::array<double, 4> count_information(const CountData& data, const Frequency& at) {
  double own = 0.0;
  double mixed = 0.0;
  for (std::size_t i = 0; i < data.counts.size; ++i) {
    const double mean = at.lambda * data.exposure[i];
    const double weight = mean / std::pow(1.0 + at.contagion * mean, 2);
    own += weight * (1.0 + at.contagion * data.counts[i]);
    mixed += weight * (data.counts[i] - mean);
  }
  const double step = 2e-3 * at.contagion;
  const auto fall = [&](const double width) {
    return contagion_score(data, {at.lambda, at.contagion - width}) -
           contagion_score(data, {at.lambda, at.contagion + width});
  };
  return {own, mixed, mixed, (8.0 * fall(step) - fall(2.0 * step)) / (12.0 * step)};
}

}  // namespace estrisk
