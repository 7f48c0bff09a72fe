// Defines what uneven.h declares.

#include "models/vasicek/uneven.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/root.h"

namespace estrisk {
namespace {

// Below this log(beta) the likelihood is flat to within rounding.
constexpr double kLeastLogBeta = -20.0;

StepLaw step_law_of(const double unit_pull, const double log_beta, const double length) {
  const double pull = length == 1.0 ? unit_pull : std::expm1(length * log_beta);
  const double loading = unit_pull == 0.0 ? length : pull / unit_pull;
  return {loading, pull, loading * (2.0 + pull) / (2.0 + unit_pull)};
}

// The estimate of log(beta) and its standard error if L and V were both m, as for short steps.
std::pair<double, double> rough_log_beta(const UnevenRates& rates) {
  double time = 0.0;
  double lags = 0.0;
  double changes = 0.0;
  double lag_squares = 0.0;
  double products = 0.0;
  double change_squares = 0.0;
  for (std::size_t g = 0; g < rates.groups->length.size(); ++g) {
    const double length = rates.groups->length[g];
    const double* const sums = &rates.sums[kStepSums * g];
    time += length * rates.groups->count[g];
    lags += length * sums[kLags];
    changes += sums[kChanges];
    lag_squares += length * sums[kLagSquares];
    products += sums[kProducts];
    change_squares += sums[kChangeSquares] / length;
  }
  const double spread = lag_squares - lags * lags / time;
  const double beta = std::max(1.0 + (products - lags * changes / time) / spread, 0.1);
  const double se = std::sqrt(change_squares / rates.transitions() / spread) / beta;
  return {std::log(beta), std::min(se, 0.5)};
}

}  // namespace

StepGroups::StepGroups(const ConstSpan steps) : length(steps.begin(), steps.end()) {
  std::sort(length.begin(), length.end());
  length.erase(std::unique(length.begin(), length.end()), length.end());
  count.resize(length.size());
  of_step.reserve(steps.size);
  for (const double step : steps) {
    const auto place = std::lower_bound(length.begin(), length.end(), step) - length.begin();
    of_step.push_back(static_cast<std::size_t>(place));
    count[of_step.back()] += 1.0;
  }
}

StepLaw step_law(const double log_beta, const double length) {
  return step_law_of(std::expm1(log_beta), log_beta, length);
}

// The weighted squares are c0 - 2 c1 alpha + c2 alpha^2, and d0, d1 and d2 are the slopes of those
// coefficients in log(beta).
GivenBeta UnevenRates::given(const double log_beta) const {
  const double unit_pull = std::expm1(log_beta);
  const double beta = 1.0 + unit_pull;
  double c0 = 0.0;
  double c1 = 0.0;
  double c2 = 0.0;
  double d0 = 0.0;
  double d1 = 0.0;
  double d2 = 0.0;
  double variance_slopes = 0.0;
  for (std::size_t g = 0; g < groups->length.size(); ++g) {
    const double m = groups->length[g];
    const double* const own = &sums[kStepSums * g];
    const StepLaw law = step_law_of(unit_pull, log_beta, m);
    const double pull_slope = m * (1.0 + law.pull);
    // The slopes of log L and log V. The first has a series where its two terms cancel.
    const double l = std::max(m, 1.0) * std::abs(log_beta) < 1e-3
                         ? (m - 1.0) * (0.5 + (m + 1.0) * log_beta / 12.0)
                         : pull_slope / law.pull - beta / unit_pull;
    const double v = l + pull_slope / (2.0 + law.pull) - beta / (2.0 + unit_pull);
    const double left = own[kChanges] - law.pull * own[kLags];
    const double crossed = own[kProducts] - law.pull * own[kLagSquares];
    const double squares = own[kChangeSquares] - law.pull * (own[kProducts] + crossed);
    const double share = law.loading / law.variance;
    c0 += squares / law.variance;
    c1 += share * left;
    c2 += share * law.loading * groups->count[g];
    d0 -= (v * squares + 2.0 * pull_slope * crossed) / law.variance;
    d1 += share * ((l - v) * left - pull_slope * own[kLags]);
    d2 += share * law.loading * groups->count[g] * (2.0 * l - v);
    variance_slopes += groups->count[g] * v;
  }
  const double alpha = c1 / c2;
  const double squares = c0 - alpha * c1;
  const double slope = d0 + alpha * (alpha * d2 - 2.0 * d1);
  return {alpha - unit_pull * centre, c2, squares,
          -0.5 * (transitions() * slope / squares + variance_slopes)};
}

double UnevenRates::log_variances(const double log_beta) const {
  const double unit_pull = std::expm1(log_beta);
  double sum = 0.0;
  for (std::size_t g = 0; g < groups->length.size(); ++g) {
    sum +=
        groups->count[g] * std::log(step_law_of(unit_pull, log_beta, groups->length[g]).variance);
  }
  return sum;
}

// The curvature of the profile, and the way in which alpha and sigma1 follow beta along it, come
// from central differences.
RateRegression UnevenRates::fit() const {
  const double n = transitions();
  const auto [start, se] = rough_log_beta(*this);
  const auto descent = [this](const double log_beta) { return -given(log_beta).score; };
  const double log_beta = rising_root(descent, start, se);
  if (!(log_beta > kLeastLogBeta)) {
    const GivenBeta line = given(start);
    return {line.alpha, 0.0, std::sqrt(line.squares / n), n, centre, 0.0, n};
  }
  const double step = 1e-4 * se;
  const GivenBeta line = given(log_beta);
  const GivenBeta below = given(log_beta - step);
  const GivenBeta above = given(log_beta + step);
  const double beta = std::exp(log_beta);
  const double width = 2.0 * step * beta;
  return {line.alpha,
          beta,
          std::sqrt(line.squares / n),
          n,
          (below.alpha - above.alpha) / width,
          line.squares / n * (below.score - above.score) / (width * beta),
          line.weight,
          (std::sqrt(above.squares / n) - std::sqrt(below.squares / n)) / width};
}

UnevenRates uneven_rates(const ConstSpan rates, const ConstSpan steps) {
  const double centre =
      std::accumulate(rates.begin(), rates.end(), 0.0) / static_cast<double>(rates.size);
  UnevenRates result{std::make_shared<const StepGroups>(steps), centre, {}};
  result.sums.resize(kStepSums * result.groups->length.size());
  for (std::size_t i = 0; i < steps.size; ++i) {
    double* const sums = &result.sums[kStepSums * result.groups->of_step[i]];
    const double lag = rates[i] - centre;
    const double change = rates[i + 1] - rates[i];
    sums[kLags] += lag;
    sums[kChanges] += change;
    sums[kLagSquares] += lag * lag;
    sums[kProducts] += lag * change;
    sums[kChangeSquares] += change * change;
  }
  return result;
}

// The cells are equal in z, where beta = estimate + se sinh(z), and so reach the heavy tails that
// a short history has.
BetaQuantiles::BetaQuantiles(const UnevenRates& rates, const RateRegression& fit)
    : centre_(fit.beta),
      scale_(std::min(fit.sigma1 / std::sqrt(fit.lag_squares), 1.0)),
      first_(std::max(std::asinh(-centre_ / scale_), -7.0)),
      width_((7.0 - first_) / 1024.0),
      below_(1025, -HUGE_VAL) {
  for (std::size_t i = 1; i < below_.size(); ++i) {
    const double beta = beta_at(static_cast<double>(i) - 0.5);
    const GivenBeta line = rates.given(std::log(beta));
    const double log_density = -0.5 * (rates.log_variances(std::log(beta)) + std::log(line.weight) +
                                       (rates.transitions() - 1.0) * std::log(line.squares));
    if (std::isfinite(log_density)) {
      below_[i] = log_density + std::log(std::hypot(scale_, beta - centre_));
    }
  }
  const double peak = *std::max_element(below_.begin(), below_.end());
  double mass = 0.0;
  for (double& value : below_) {
    mass += std::exp(value - peak);
    value = mass;
  }
}

double BetaQuantiles::beta_at(const double cells) const {
  return centre_ + scale_ * std::sinh(first_ + width_ * cells);
}

double BetaQuantiles::operator()(const double probability) const {
  const double mass = probability * below_.back();
  const auto above = std::lower_bound(below_.begin() + 1, below_.end() - 1, mass);
  const double share = (*above - mass) / (*above - *(above - 1));
  return beta_at(static_cast<double>(above - below_.begin()) - share);
}

}  // namespace estrisk
