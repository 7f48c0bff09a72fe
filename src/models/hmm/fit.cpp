// Defines what fit.h declares.

#include "models/hmm/fit.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "numerics/special.h"

namespace estrisk {
namespace {

// That of a normal law.
constexpr double kSdOverMedianDistance = 1.4826;

double hmm_upper_median(std::vector<double>& values) {
  const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

// Counts in proportion. Without any, the likelihood does not depend on the row, and it stays.
void hmm_shares(const double* const counts, const std::size_t size, double* const shares) {
  const double sum = std::accumulate(counts, counts + size, 0.0);
  for (std::size_t j = 0; sum > 0.0 && j < size; ++j) {
    shares[j] = counts[j] / sum;
  }
}

// The M step.
void hmm_maximise(const HmmCounts& counts, HmmFloor& floor, HmmParameters& model) {
  const std::size_t states = model.states();
  hmm_shares(counts.first.data(), states, model.initial.data());
  for (std::size_t i = 0; i < states; ++i) {
    hmm_shares(&counts.moves[i * states], states, &model.transition[i * states]);
    if (counts.visits[i] > 1e-200) {
      const double shift = counts.sums[i] / counts.visits[i];
      const double variance = counts.squares[i] / counts.visits[i] - shift * shift;
      model.mean[i] += shift;
      model.sd[i] = floor.raise(std::sqrt(std::max(variance, 0.0)));
    }
  }
}

HmmParameters hmm_in_order(const HmmParameters& model, const std::vector<std::size_t>& order) {
  const std::size_t states = model.states();
  HmmParameters ordered = model;
  for (std::size_t i = 0; i < states; ++i) {
    ordered.initial[i] = model.initial[order[i]];
    ordered.mean[i] = model.mean[order[i]];
    ordered.sd[i] = model.sd[order[i]];
    for (std::size_t j = 0; j < states; ++j) {
      ordered.transition[i * states + j] = model.transition[order[i] * states + order[j]];
    }
  }
  return ordered;
}

HmmParameters hmm_sorted(const HmmParameters& model) {
  std::vector<std::size_t> order(model.states());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](const std::size_t a, const std::size_t b) {
    return std::pair(model.sd[a], model.mean[a]) < std::pair(model.sd[b], model.mean[b]);
  });
  return hmm_in_order(model, order);
}

}  // namespace

double hmm_spread(const HmmSequences& sequences) {
  std::vector<double> values;
  for (const ConstSpan x : sequences) {
    values.insert(values.end(), x.begin(), x.end());
  }
  const double median = hmm_upper_median(values);
  for (double& value : values) {
    value = std::abs(value - median);
  }
  values.erase(std::remove(values.begin(), values.end(), 0.0), values.end());
  return values.empty() ? 0.0 : kSdOverMedianDistance * hmm_upper_median(values);
}

HmmParameters hmm_start(const HmmSequences& sequences, const std::size_t states) {
  double size = 0.0;
  double sum = 0.0;
  for (const ConstSpan x : sequences) {
    size += static_cast<double>(x.size);
    sum = std::accumulate(x.begin(), x.end(), sum);
  }
  const double mean = sum / size;
  double squares = 0.0;
  for (const ConstSpan x : sequences) {
    for (const double value : x) {
      squares += (value - mean) * (value - mean);
    }
  }
  const double sd = std::sqrt(squares / (size - 1.0));
  if (states == 1) {
    return {{1.0}, {1.0}, {mean}, {sd}};
  }
  const auto others = static_cast<double>(states - 1);
  HmmParameters start{std::vector<double>(states, 1.0 / (others + 1.0)),
                      std::vector<double>(states * states, 0.1 / others),
                      std::vector<double>(states, mean), std::vector<double>(states)};
  for (std::size_t i = 0; i < states; ++i) {
    start.transition[i * states + i] = 0.9;
    start.sd[i] = sd * std::exp2(2.0 * static_cast<double>(i) / others - 1.0);
  }
  return start;
}

HmmParameters hmm_off_boundary(HmmParameters model) {
  const double equal = 1.0 / static_cast<double>(model.states());
  model.initial.assign(model.states(), equal);
  for (double& move : model.transition) {
    move = 0.98 * move + 0.02 * equal;
  }
  return model;
}

// The distance is the sum of the Kullback-Leibler divergences both ways, up to constants.
HmmParameters hmm_matched(const HmmParameters& model, const HmmParameters& target) {
  std::vector<std::size_t> order(model.states());
  std::iota(order.begin(), order.end(), 0);
  const auto distance = [&](const std::size_t place, const std::size_t label) {
    const double own = model.sd[order[place]] * model.sd[order[place]];
    const double other = target.sd[label] * target.sd[label];
    const double gap = model.mean[order[place]] - target.mean[label];
    return (own + gap * gap) / other + (other + gap * gap) / own;
  };
  for (bool swapped = true; swapped;) {
    swapped = false;
    for (std::size_t a = 0; a < order.size(); ++a) {
      for (std::size_t b = 0; b < a; ++b) {
        if (distance(a, b) + distance(b, a) < (1.0 - 1e-12) * (distance(a, a) + distance(b, b))) {
          std::swap(order[a], order[b]);
          swapped = true;
        }
      }
    }
  }
  return hmm_in_order(model, order);
}

// No distance from the median exceeds the range.
HmmFloor::HmmFloor(const double share, const HmmSequences& sequences)
    : share_(share), pending_(&sequences) {
  double lowest = sequences[0][0];
  double highest = lowest;
  for (const ConstSpan x : sequences) {
    for (const double value : x) {
      lowest = std::min(lowest, value);
      highest = std::max(highest, value);
    }
  }
  bound_ = share * (kSdOverMedianDistance * (highest - lowest));
}

bool HmmFloor::holds(const double sd) {
  if (pending_ != nullptr && !(sd > bound_)) {
    bound_ = share_ * hmm_spread(*std::exchange(pending_, nullptr));
  }
  return sd <= bound_;
}

double HmmFloor::raise(const double sd) { return holds(sd) || std::isnan(sd) ? bound_ : sd; }

BaumWelch::BaumWelch(HmmParameters start, const HmmSettings& settings, const HmmFloor& floor)
    : fit_{std::move(start), kNotANumber, 0, false, false, false},
      settings_(settings),
      floor_(floor) {}

std::optional<HmmFit> BaumWelch::advance(const double log_lik, const HmmCounts& counts) {
  fit_.converged = std::abs(log_lik - fit_.log_lik) < settings_.tolerance;
  fit_.log_lik = log_lik;
  if (!fit_.converged && fit_.iterations < settings_.max_iterations && std::isfinite(log_lik)) {
    hmm_maximise(counts, floor_, fit_.model);
    ++fit_.iterations;
    return std::nullopt;
  }
  HmmFit fit = fit_;
  for (std::size_t i = 0; i < fit.model.states(); ++i) {
    fit.floored_visits += floor_.holds(fit.model.sd[i]) ? counts.visits[i] : 0.0;
  }
  fit.model = hmm_sorted(fit.model);
  fit.floored = floor_.holds(fit.model.sd[0]);
  fit.empty = *std::min_element(counts.visits.begin(), counts.visits.end()) < 0.5;
  return fit;
}

HmmFit baum_welch(HmmSmoother& smoother, const HmmSequences& sequences, BaumWelch climb,
                  const std::function<void(std::size_t)>& after_iteration) {
  HmmCounts counts;
  while (true) {
    const double log_lik = smoother.count(climb.model(), sequences, counts);
    if (std::optional<HmmFit> fit = climb.advance(log_lik, counts)) {
      return *std::move(fit);
    }
    if (after_iteration) {
      after_iteration(climb.iterations());
    }
  }
}

// By Fisher's identity it is the expected score of the data with their states.
std::vector<double> hmm_score(HmmSmoother& smoother, const HmmSequences& sequences,
                              const HmmParameters& model) {
  const std::size_t states = model.states();
  HmmCounts counts;
  smoother.count(model, sequences, counts);
  std::vector<double> score(2 * states);
  for (std::size_t i = 0; i < states; ++i) {
    const double variance = model.sd[i] * model.sd[i];
    score[i] = counts.sums[i] / variance;
    score[states + i] = counts.squares[i] / variance - counts.visits[i];
    const double* const moves = &counts.moves[i * states];
    const double departures = std::accumulate(moves, moves + states, 0.0);
    for (std::size_t j = 0; j < states; ++j) {
      if (j != i) {
        score.push_back(moves[j] - departures * model.transition[i * states + j]);
      }
    }
  }
  return score;
}

}  // namespace estrisk
