// Defines what hmm.h declares.

#include "models/hmm/hmm.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>

#include "numerics/special.h"

namespace estrisk {
namespace {

// Both matrices have a column a state, and rows to spare after the last observation.
struct HmmPass {
  const HmmParameters& model;
  ConstSpan x;
  Matrix alpha;
  Matrix density;
};

double hmm_log_height(const double sd) { return -std::log(sd) - kLogRootTwoPi; }

double hmm_row_sum(const Matrix values, const std::size_t row) {
  double sum = 0.0;
  for (std::size_t i = 0; i < values.columns; ++i) {
    sum += values(row, i);
  }
  return sum;
}

}  // namespace
}  // namespace estrisk

#define ESTRISK_LANES_FILE "models/hmm/hmm_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {
namespace {

using HmmLogs = std::array<double, kMaxHmmStates>;

// The model on the log scale, which is slower but exact however unlikely a state is.
class HmmInLogs {
 public:
  explicit HmmInLogs(const HmmParameters& model) : model_(model), moves_(model.transition) {
    for (double& move : moves_) {
      move = std::log(move);
    }
    for (std::size_t i = 0; i < model.states(); ++i) {
      heights_[i] = hmm_log_height(model.sd[i]);
    }
  }
  double move(const std::size_t from, const std::size_t to) const {
    return moves_[from * model_.states() + to];
  }
  double density(const std::size_t state, const double x) const {
    const double z = (x - model_.mean[state]) / model_.sd[state];
    return heights_[state] - 0.5 * z * z;
  }
  // The log of the sum of the exponentials.
  double sum(const HmmLogs& terms) const {
    const double largest = *std::max_element(terms.begin(), terms.begin() + model_.states());
    double scaled = 0.0;
    for (std::size_t i = 0; i < model_.states(); ++i) {
      scaled += std::exp(terms[i] - largest);
    }
    return std::isinf(largest) ? largest : largest + std::log(scaled);
  }

 private:
  const HmmParameters& model_;
  std::vector<double> moves_;
  HmmLogs heights_{};
};

// Leaves the logs of the filtered probabilities in `alpha`, and of the predicted in `density`.
double hmm_forward_in_logs(const HmmPass& pass) {
  const HmmInLogs logs(pass.model);
  const std::size_t states = pass.model.states();
  HmmLogs joint{};
  HmmLogs terms{};
  double log_lik = 0.0;
  for (std::size_t t = 0; t < pass.x.size; ++t) {
    for (std::size_t j = 0; j < states; ++j) {
      for (std::size_t i = 0; t > 0 && i < states; ++i) {
        terms[i] = pass.alpha(t - 1, i) + logs.move(i, j);
      }
      pass.density(t, j) = t == 0 ? std::log(pass.model.initial[j]) : logs.sum(terms);
      joint[j] = pass.density(t, j) + logs.density(j, pass.x[t]);
    }
    const double step = logs.sum(joint);
    log_lik += step;
    for (std::size_t j = 0; j < states; ++j) {
      pass.alpha(t, j) = joint[j] - step;
    }
  }
  return log_lik;
}

// P(i at t, j at t + 1) = filtered(i) A(i, j) / predicted(j) x smoothed(j at t + 1).
void hmm_backward_in_logs(const HmmPass& pass, HmmCounts& counts, const Matrix smoothed) {
  const HmmInLogs logs(pass.model);
  const std::size_t states = pass.model.states();
  HmmLogs later{};
  for (std::size_t t = pass.x.size; t-- > 0;) {
    HmmLogs weight{};
    for (std::size_t i = 0; i < states; ++i) {
      weight[i] = t + 1 == pass.x.size ? std::exp(pass.alpha(t, i)) : 0.0;
      for (std::size_t j = 0; j < states; ++j) {
        if (later[j] > 0.0) {
          const double move =
              later[j] * std::exp(pass.alpha(t, i) + logs.move(i, j) - pass.density(t + 1, j));
          counts.moves[i * states + j] += move;
          weight[i] += move;
        }
      }
      const double gap = pass.x[t] - pass.model.mean[i];
      counts.first[i] += t == 0 ? weight[i] : 0.0;
      counts.visits[i] += weight[i];
      counts.sums[i] += weight[i] * gap;
      counts.squares[i] += weight[i] * gap * gap;
      if (t < smoothed.rows) {
        smoothed(t, i) = weight[i];
      }
    }
    later = weight;
  }
}

}  // namespace

void HmmCounts::clear(const std::size_t states) {
  for (auto* const part : {&first, &visits, &sums, &squares}) {
    part->assign(states, 0.0);
  }
  moves.assign(states * states, 0.0);
}

double HmmSmoother::forward(const HmmParameters& model, const ConstSpan x) {
  const std::size_t states = model.states();
  const std::size_t rows = (x.size / kMaxLanes + 2) * kMaxLanes;
  if (memory_.size() < 2 * rows * states) {
    memory_.resize(2 * rows * states);
  }
  alpha_ = {memory_.data(), rows, states};
  density_ = {memory_.data() + rows * states, rows, states};
  const HmmPass pass{model, x, alpha_, density_};
  const double log_lik = ESTRISK_KERNEL(simd_, hmm_forward)(pass);
  in_logs_ = std::isnan(log_lik);
  return in_logs_ ? hmm_forward_in_logs(pass) : log_lik;
}

void HmmSmoother::backward(const HmmParameters& model, const ConstSpan x, HmmCounts& counts,
                           const Matrix smoothed) {
  const HmmPass pass{model, x, alpha_, density_};
  if (in_logs_) {
    hmm_backward_in_logs(pass, counts, smoothed);
    return;
  }
  for (std::size_t i = 0; i < model.states(); ++i) {
    std::fill(&alpha_(x.size, i), alpha_.column(i).end(), 0.0);
    std::fill(&density_(x.size, i), density_.column(i).end(), 0.0);
  }
  ESTRISK_KERNEL(simd_, hmm_backward)(pass, counts, smoothed);
}

double HmmSmoother::log_likelihood(const HmmParameters& model, const ConstSpan x) {
  return forward(model, x);
}

double HmmSmoother::log_likelihood(const HmmParameters& model, const HmmSequences& sequences) {
  double log_lik = 0.0;
  for (const ConstSpan x : sequences) {
    log_lik += forward(model, x);
  }
  return log_lik;
}

double HmmSmoother::filter(const HmmParameters& model, const ConstSpan x, const Matrix result) {
  const double log_lik = forward(model, x);
  for (std::size_t row = 0; row < result.rows; ++row) {
    const std::size_t t = x.size - result.rows + row;
    const double sum = hmm_row_sum(alpha_, t);
    for (std::size_t i = 0; i < model.states(); ++i) {
      result(row, i) = in_logs_ ? std::exp(alpha_(t, i)) : alpha_(t, i) / sum;
    }
  }
  return log_lik;
}

void HmmSmoother::smooth(const HmmParameters& model, const ConstSpan x, const Matrix result) {
  HmmCounts counts;
  counts.clear(model.states());
  forward(model, x);
  backward(model, x, counts, result);
}

double HmmSmoother::count(const HmmParameters& model, const HmmSequences& sequences,
                          HmmCounts& counts) {
  counts.clear(model.states());
  double log_lik = 0.0;
  for (const ConstSpan x : sequences) {
    log_lik += forward(model, x);
    backward(model, x, counts, {});
  }
  return log_lik;
}

double hmm_viterbi(const HmmParameters& model, const ConstSpan x, const SpanOf<int> path) {
  const HmmInLogs logs(model);
  const std::size_t states = model.states();
  std::vector<std::uint8_t> origin(x.size * states);
  HmmLogs best{};
  for (std::size_t j = 0; j < states; ++j) {
    best[j] = std::log(model.initial[j]) + logs.density(j, x[0]);
  }
  for (std::size_t t = 1; t < x.size; ++t) {
    const HmmLogs before = best;
    for (std::size_t j = 0; j < states; ++j) {
      std::size_t from = 0;
      for (std::size_t i = 1; i < states; ++i) {
        from = before[i] + logs.move(i, j) > before[from] + logs.move(from, j) ? i : from;
      }
      origin[t * states + j] = static_cast<std::uint8_t>(from);
      best[j] = before[from] + logs.move(from, j) + logs.density(j, x[t]);
    }
  }
  auto state = static_cast<std::size_t>(std::max_element(best.begin(), best.begin() + states) -
                                        best.begin());
  const double log_density = best[state];
  for (std::size_t t = x.size; t-- > 0;) {
    path[t] = static_cast<int>(state) + 1;
    state = origin[t * states + state];
  }
  return log_density;
}

}  // namespace estrisk
