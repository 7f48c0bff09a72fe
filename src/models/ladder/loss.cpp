// Defines what loss.h declares.

#include "models/ladder/loss.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/variates.h"
#include "models/ladder/sampling.h"
#include "numerics/special.h"

namespace estrisk {
namespace {

// Wilson and Hilferty's cubed normal stands for a gamma law from these shapes up. The first keeps
// its error near that of matching three moments, and the second makes it negligible.
constexpr double kRoughShape = 0.5;
constexpr double kFineShape = 1e5;

// Beyond so many standard deviations from the mean.
double cubed_normal_survival(const double distance, const double skewness) {
  const double root = std::cbrt(1.0 + 0.5 * skewness * distance);
  const double score = 3.0 * distance / (root * root + root + 1.0) + skewness / 6.0;
  return 0.5 * std::erfc(score / std::sqrt(2.0));
}

double gamma_survival(const double distance, const double skewness, const double cubed_from) {
  const double shape = 4.0 / (skewness * skewness);
  if (shape >= cubed_from) {
    return cubed_normal_survival(distance, skewness);
  }
  const double value = shape + distance * std::sqrt(shape);
  return value > 0.0 ? std::exp(gamma_log_survival(shape, value)) : 1.0;
}

// If the amounts due grow by E more than is estimated, the factor moves by weight E, and the loss D
// carried from earlier steps becomes D (factor + weight E) + gain E.
struct LossStep {
  double factor;
  double weight;
  double gain;
  double bias;      // the mean of E
  double sd;        // its standard deviation
  double skewness;  // 0 if it is certain

  double carry(const double loss, const double excess) const {
    return loss * (factor + weight * excess) + gain * excess;
  }
};

template <typename Visit>
void for_each_loss_step(const Ladder& seen, const Ladder& truth, const Visit& visit) {
  double projected = 0.0;
  for (std::size_t j = 0; j < seen.due.size(); ++j) {
    const double due = seen.due[j];
    const double factor = seen.factors[j];
    const double weight = due > 0.0 ? 1.0 / (seen.steps[j].volume + due) : 0.0;
    const double variation = due > 0.0 ? truth.sigmas[j] / std::sqrt(due) : 0.0;
    visit(LossStep{factor, weight, 1.0 + weight * projected, due * (truth.factors[j] - factor),
                   due * truth.factors[j] * variation, 2.0 * variation});
    projected = (projected + due) * factor;
  }
}

// The step that adds most to the variance, to first order.
std::size_t leading_step(const std::vector<LossStep>& steps) {
  std::size_t leader = 0;
  double largest = 0.0;
  for (std::size_t j = 0; j < steps.size(); ++j) {
    largest *= steps[j].factor;
    if (steps[j].gain * steps[j].sd > largest) {
      largest = steps[j].gain * steps[j].sd;
      leader = j;
    }
  }
  return leader;
}

// Standardised gamma variates, step by step within each path.
std::vector<double> draw_shocks(const Execution& execution, const std::vector<LossStep>& steps,
                                const StreamKey& key, const std::size_t paths) {
  std::vector<double> shapes(paths * steps.size());
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    const double skewness = steps[i % steps.size()].skewness;
    shapes[i] = skewness > 0.0 ? std::max(4.0 / (skewness * skewness), 1e-300) : 1.0;
  }
  std::vector<double> shocks(shapes.size());
  draw_variates(execution,
                {Law::gamma, {shapes.data(), shapes.size()}, key, {shocks.data(), shocks.size()}});
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    shocks[i] = (shocks[i] - shapes[i]) / std::sqrt(shapes[i]);
  }
  return shocks;
}

// The covariances after a step in which the developing slots grow by `factor`, and slot 0 becomes
// `own` times itself and `pull` times their sum.
void propagate(SlotCovariance& c, const std::size_t slots, const double factor, const double own,
               const double pull) {
  double developing = 0.0;
  for (std::size_t p = 1; p < slots; ++p) {
    developing += c.with_total(p) - c(p, 0);
  }
  c(0, 0) = own * own * c(0, 0) + 2.0 * own * pull * (c.with_total(0) - c(0, 0)) +
            pull * pull * developing;
  for (std::size_t p = 1; p < slots; ++p) {
    c(p, 0) = factor * (own * c(p, 0) + pull * (c.with_total(p) - c(p, 0)));
    c(0, p) = c(p, 0);
    for (std::size_t q = 1; q < slots; ++q) {
      c(p, q) *= factor * factor;
    }
  }
}

// Slot 0 holds A and the others W, which grows by E more than is estimated. The total then gains
// (1 + A / (S + W)) E. This is expanded about the mean path. The third moment has two sources: the
// skewness of E, and the rise of its variance with the amounts before it.
ThreeMomentLaw several_step_law(const Ladder& seen, const Ladder& truth, const double unit) {
  SlotAmounts mean;
  SlotCovariance covariance;
  double loss = 0.0;
  double third = 0.0;
  for (std::size_t j = 0; j < seen.due.size(); ++j) {
    const std::size_t slots = seen.year.slots(j);
    mean.next_step(slots, seen.due[j] / unit);
    covariance.next_step(slots);
    const double due = mean.developing();
    const double volume = seen.steps[j].volume / unit;
    const double weight = due > 0.0 ? 1.0 / (volume + due) : 0.0;
    const double share = mean.of[0] * weight;
    const double gain = 1.0 + share;
    const double factor = truth.factors[j];
    const double bias = factor - seen.factors[j];
    const double noise = factor * factor * truth.sigmas[j] * truth.sigmas[j] / unit;
    const double own = seen.factors[j] + bias * due * weight;

    const double before = covariance.total();
    const double with_projected = covariance.with_total(0);
    const double with_due = before - with_projected;
    propagate(covariance, slots, factor, own, share * bias * volume * weight);
    const double growth = before > 0.0 ? std::sqrt(covariance.total() / before) : factor;
    const double rise =
        gain * noise * (2.0 * due * weight * (with_projected - share * with_due) + gain * with_due);
    third = growth * (growth * growth * third + 3.0 * rise) +
            2.0 * gain * gain * gain * noise * noise * due / factor;

    covariance(0, 0) += share * share * noise * due;
    for (std::size_t p = 1; p < slots; ++p) {
      covariance(p, p) += noise * mean.of[p];
      covariance(p, 0) += share * noise * mean.of[p];
      covariance(0, p) = covariance(p, 0);
      mean.of[p] *= factor;
    }
    mean.of[0] *= own;
    loss = loss * seen.factors[j] + gain * bias * due;
  }
  const double second = covariance.total();
  const double sd = std::sqrt(second);
  return {unit * loss, unit * sd, second > 0.0 ? std::max(third, 0.0) / second / sd : 0.0};
}

double counted_breaches(const Execution& execution, const Ladder& seen, const Ladder& truth,
                        const double capital, const StreamKey& key, const std::size_t paths) {
  std::vector<double> outcomes(paths);
  const ChainLadderPosterior law(truth.triangle, std::nullopt);
  draw_one_year(execution, {law,
                            seen.steps,
                            {seen.due.data(), seen.due.size()},
                            seen.year,
                            true,
                            key,
                            {outcomes.data(), paths}});
  const double limit = seen.reserve() + capital;
  const auto breaches = std::count_if(outcomes.begin(), outcomes.end(),
                                      [limit](const double outcome) { return outcome > limit; });
  return static_cast<double>(breaches) / static_cast<double>(paths);
}

}  // namespace

Ladder::Ladder(const ConstMatrix cells, const DevelopmentYear development)
    : triangle(cells),
      year(development),
      steps(estimate_steps(cells)),
      factors(steps.size()),
      sigmas(steps.size()),
      due(steps.size()) {
  for (std::size_t j = 0; j < steps.size(); ++j) {
    factors[j] = steps[j].factor;
    sigmas[j] = steps[j].sigma;
  }
  for (std::size_t i = 0; i < cells.rows; ++i) {
    std::size_t age = steps.size();
    while (age > 0 && std::isnan(cells(i, age))) {
      --age;
    }
    if (age < steps.size() && cells(i, age) > 0.0) {
      due[age] += cells(i, age);
    }
  }
}

double Ladder::reserve() const {
  double sum = 0.0;
  double projected = 0.0;
  for (std::size_t j = 0; j < due.size(); ++j) {
    sum += (projected + due[j]) * (factors[j] - 1.0);
    projected = (projected + due[j]) * factors[j];
  }
  return sum;
}

double ThreeMomentLaw::at_score(const double score) const {
  const double shape = 4.0 / (skewness * skewness);
  if (shape < kRoughShape && !std::isnan(score)) {
    const double value = gamma_upper_quantile(shape, normal_log_survival(score));
    return mean + sd * (value - shape) / std::sqrt(shape);
  }
  const double shifted = score - skewness / 6.0;
  const double bend = shifted * skewness / 6.0;
  return mean + sd * shifted * (1.0 + bend + bend * bend / 3.0);
}

double ThreeMomentLaw::survival(const double loss) const {
  if (sd == 0.0) {
    return mean > loss ? 1.0 : 0.0;
  }
  return gamma_survival((loss - mean) / sd, skewness, kRoughShape);
}

// Central moments, whose terms are all positive. Their unit keeps the cubes in range.
ThreeMomentLaw loss_law(const Ladder& seen, const Ladder& truth) {
  const double unit = std::accumulate(truth.due.begin(), truth.due.end(), 0.0);
  if (!seen.year.is_one_step()) {
    return several_step_law(seen, truth, unit);
  }
  double mean = 0.0;
  double second = 0.0;
  double third = 0.0;
  for_each_loss_step(seen, truth, [&](const LossStep& step) {
    const double f = step.factor + step.weight * step.bias;
    const double moved = step.weight * step.sd;
    const double added = (step.gain + step.weight * mean) * step.sd / unit;
    third = third * (f * f * f + moved * moved * (3.0 * f + moved * step.skewness)) +
            3.0 * second * added * moved * (2.0 * f + moved * step.skewness) +
            added * added * added * step.skewness;
    second = second * (f * f + moved * moved) + added * added;
    mean = step.carry(mean, step.bias);
  });
  const double sd = std::sqrt(second);
  return {mean, unit * sd, second > 0.0 ? third / second / sd : 0.0};
}

std::size_t breach_streams(const Ladder& truth, const std::size_t paths) {
  return paths * (truth.year.is_one_step() ? truth.steps.size() : 4);
}

double breach_probability(const Execution& execution, const Ladder& seen, const Ladder& truth,
                          const double capital, const StreamKey& key, const std::size_t paths) {
  if (!seen.year.is_one_step()) {
    return counted_breaches(execution, seen, truth, capital, key, breach_streams(truth, paths));
  }
  std::vector<LossStep> steps;
  for_each_loss_step(seen, truth, [&](const LossStep& step) { steps.push_back(step); });
  const std::size_t leader = leading_step(steps);
  const std::vector<double> shocks = draw_shocks(execution, steps, key, paths);
  double sum = 0.0;
  for (std::size_t path = 0; path < paths; ++path) {
    // The loss is linear in the leader's shock.
    double loss = 0.0;
    double slope = 0.0;
    for (std::size_t j = 0; j < steps.size(); ++j) {
      const LossStep& step = steps[j];
      const double excess =
          step.bias + (j == leader ? 0.0 : step.sd * shocks[path * steps.size() + j]);
      slope = j == leader ? (step.gain + step.weight * loss) * step.sd
                          : slope * (step.factor + step.weight * excess);
      loss = step.carry(loss, excess);
    }
    if (slope > 0.0) {
      sum += gamma_survival((capital - loss) / slope, steps[leader].skewness, kFineShape);
    } else if (loss > capital) {
      sum += 1.0;
    }
  }
  return sum / static_cast<double>(paths);
}

}  // namespace estrisk
