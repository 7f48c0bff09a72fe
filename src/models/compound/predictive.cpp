// Defines what predictive.h declares.

#include "models/compound/predictive.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <vector>

#include "engine/variates.h"
#include "models/compound/figures.h"
#include "models/severity/posterior_points.h"
#include "numerics/special.h"

namespace estrisk {
namespace {

// Of the difference between two grids, which overstates the error of a probability.
constexpr double kPointTolerance = 1e-2;
// All the grids of a mixture are in memory at once.
constexpr std::size_t kLargestGrid = 2048;

// The compound laws at the points of a shifted lattice in the posterior.
class CompoundMixture {
 public:
  CompoundMixture(const Execution& execution, const PredictiveRule& rule, const ConstSpan counts,
                  const ConstSpan losses, const std::array<double, 3>& shift,
                  Transforms& transforms) {
    std::optional<SeverityPosterior> severity;
    if (losses.size > 0) {
      severity.emplace(execution, SeverityData{rule.family, losses, 0.0, rule.truncation});
    }
    const CountPosterior frequency(counts, rule.exposures, rule.contagious);
    const std::size_t size = severity || rule.contagious ? rule.points : 1;
    const LawParameters given = row_of(rule.model.severity.parameters, 0);
    for (std::size_t i = 0; i < size; ++i) {
      const auto k = static_cast<double>(i);
      const double even = (k + shift[0]) / static_cast<double>(size);
      const double golden = std::fmod(shift[1] + k * 0.6180339887498949, 1.0);
      const double silver = std::fmod(shift[2] + k * 0.41421356237309503, 1.0);
      auto [parameters, log_weight] =
          severity ? severity->point(even, golden) : SeverityPosterior::Point{given, 0.0};
      CompoundModels model = rule.model;
      if (model.severity.family == Family::tail) {
        parameters[2] = given[2];
      }
      double mean = model.frequency[0];
      double variance = model.contagion[0];
      if (counts.size > 0) {
        const CountPosterior::Point own = frequency.point(severity ? silver : even);
        const double contagion = rule.contagious ? own.contagion : variance;
        // The doubt about lambda is a second factor on the mean count, and joins the first.
        mean = own.lambda * rule.exposure;
        variance = contagion + own.doubt * (1.0 + contagion);
        model.mixing = contagion > 0.0 ? model.mixing : MixingLaw::gamma;
        log_weight += own.log_weight;
      }
      model.severity.parameters = {parameters.data(), 1, parameters.size()};
      model.frequency = {&mean, 1};
      model.contagion = {&variance, 1};
      std::vector<Claims> claims;
      if (std::isfinite(log_weight) && claims.emplace_back(model, 0).exists()) {
        laws_.emplace_back(std::move(claims), transforms);
        weights_.push_back(log_weight);
      }
    }
    normalise();
  }

  // The least amount that is exceeded with no more than this probability.
  double quantile(const double tail) {
    if (laws_.size() < 2) {
      return laws_.empty() ? kNotANumber
                           : accepted(laws_[0].tail_figure(TailMeasure::quantile, tail));
    }
    if (survival(0.0) <= tail) {
      return 0.0;
    }
    const double start = first_guess(tail);
    if (start == kInf) {
      return kInf;
    }
    const auto excess = [&](const double amount) {
      return std::log(std::max(survival(amount), 1e-300) / tail);
    };
    // Each new doubling of the amount costs a grid at every point, so the first steps are short.
    Reading near{start, excess(start)};
    Reading far = near;
    for (double step = 0.1; (far.excess > 0.0) == (near.excess > 0.0); step *= 2.0) {
      if (step > 60.0 && far.excess > 0.0) {
        return kInf;
      }
      if (step > 60.0 || std::isnan(far.excess)) {
        return kNotANumber;
      }
      near = far;
      far.amount *= std::exp(near.excess > 0.0 ? step : -step);
      far.excess = excess(far.amount);
    }
    return near.excess > 0.0 ? narrow(excess, near, far) : narrow(excess, far, near);
  }

 private:
  struct Reading {
    double amount;
    double excess;
  };

  // The Illinois method. It returns the upper end, which covers any atom at the root.
  template <typename Function>
  static double narrow(const Function& excess, Reading low, Reading high) {
    double last = 0.0;
    while (high.amount - low.amount > 1e-7 * high.amount) {
      const double share = std::clamp(low.excess / (low.excess - high.excess), 0.01, 0.99);
      const double amount = low.amount + share * (high.amount - low.amount);
      const Reading next{amount, excess(amount)};
      if (std::isnan(next.excess) || std::isnan(amount)) {
        return kNotANumber;
      }
      const bool below = next.excess > 0.0;
      (below ? high : low).excess *= below == (last > 0.0) ? 0.5 : 1.0;
      (below ? low : high) = next;
      last = next.excess;
    }
    return high.amount;
  }

  void normalise() {
    const double largest =
        weights_.empty() ? 0.0 : *std::max_element(weights_.begin(), weights_.end());
    double total = 0.0;
    for (double& weight : weights_) {
      weight = std::exp(weight - largest);
      total += weight;
    }
    for (double& weight : weights_) {
      weight /= total;
    }
  }

  // A high one among the points' own quantiles.
  double first_guess(const double tail) {
    std::vector<double> guesses;
    for (std::size_t i = 0; i < laws_.size(); i += 1 + laws_.size() / 16) {
      const double guess = laws_[i].first_guess(tail);
      if (guess > 0.0) {
        guesses.push_back(guess);
      }
    }
    std::sort(guesses.begin(), guesses.end());
    return guesses.empty() ? 1.0 : guesses[2 * guesses.size() / 3];
  }

  double survival(const double amount) {
    double sum = 0.0;
    for (std::size_t i = 0; i < laws_.size(); ++i) {
      // No level can tell a point this light.
      if (weights_[i] > 1e-12) {
        sum += weights_[i] * laws_[i].survival(amount, kPointTolerance, kLargestGrid).value;
      }
    }
    return sum;
  }

  std::vector<AggregateLaw> laws_;
  std::vector<double> weights_;
};

}  // namespace

void predictive_capitals(const Execution& execution, const PredictiveRule& rule,
                         const CompoundPredictiveJob& job) {
  const std::unique_ptr<LossLaw> truth =
      job.losses.size > 0 ? make_law(rule.family, rule.fitted, rule.truncation) : nullptr;
  parallel_for(execution, job.capitals.size, 1, [&](const Range block) {
    const std::size_t row = block.begin;
    std::vector<double> losses(job.losses.begin(), job.losses.end());
    if (job.simulated && truth) {
      const Span sample{losses.data(), losses.size()};
      draw_sample(execution.simd, Law::exponential,
                  {job.loss_seed, Purpose::data, job.key.first_replicate}, row, sample);
      truth->transform(execution.simd, sample);
    }
    std::array<double, 3> shift{};
    draw_sample(execution.simd, Law::uniform, job.key, row, {shift.data(), shift.size()});
    Transforms transforms(execution.simd);
    job.capitals[row] = CompoundMixture(execution, rule, job.counts.column(job.simulated ? row : 0),
                                        {losses.data(), losses.size()}, shift, transforms)
                            .quantile(rule.tail);
  });
}

}  // namespace estrisk
