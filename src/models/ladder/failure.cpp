// Defines what failure.h declares.

#include "models/ladder/failure.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "models/ladder/sampling.h"
#include "numerics/root.h"
#include "numerics/special.h"

namespace estrisk {
namespace {

// Whether amounts that fell to 0 have left no estimate of a step that is still to be taken.
bool has_lost_step(const Ladder& history, const Ladder& truth) {
  bool needed = false;
  for (std::size_t j = 0; j < truth.steps.size(); ++j) {
    needed = needed || history.due[j] > 0.0;
    if (needed && truth.steps[j].known && !history.steps[j].known) {
      return true;
    }
  }
  return false;
}

// Visits those of `count` simulated triangles that have a fit.
void for_each_history(const Execution& execution, const Ladder& truth, const StreamKey& key,
                      const std::size_t count, const std::size_t block_size,
                      const std::function<void(std::size_t, const Ladder&)>& visit) {
  const Execution inner = on_one_thread(execution);
  const ConstMatrix shape = truth.triangle;
  const ConstSpan factors{truth.factors.data(), truth.factors.size()};
  const ConstSpan sigmas{truth.sigmas.data(), truth.sigmas.size()};
  parallel_for(execution, count, block_size, [&](const Range block) {
    const std::size_t rows = block.end - block.begin;
    std::vector<double> cells(shape.rows * shape.columns);
    std::vector<double> drawn(rows * cells.size());
    const StreamKey own{key.seed, key.purpose, key.first_replicate + block.begin};
    draw_triangles(inner, {shape, factors, sigmas, own}, {drawn.data(), rows, cells.size()});
    for (std::size_t row = 0; row < rows; ++row) {
      for (std::size_t cell = 0; cell < cells.size(); ++cell) {
        cells[cell] = drawn[cell * rows + row];
      }
      const Ladder history({cells.data(), shape.rows, shape.columns}, truth.year);
      if (!has_lost_step(history, truth)) {
        visit(block.begin + row, history);
      }
    }
  });
}

// A history's loss as its own estimates give it, and as it is.
struct Case {
  ThreeMomentLaw used{kNotANumber, kNotANumber, kNotANumber};
  ThreeMomentLaw real{};
};

// The failure probability of the plug-in capital over refits, as a function of its score.
class Refits {
 public:
  Refits(const Execution& execution, const Ladder& ladder, const std::size_t draws,
         const StreamKey& key)
      : cases_(draws) {
    for_each_history(execution, ladder, key, draws, 4 * kMaxLanes,
                     [&](const std::size_t row, const Ladder& history) {
                       cases_[row] = {loss_law(history, history), loss_law(history, ladder)};
                     });
    const auto is_missing = [](const Case& one) { return std::isnan(one.used.mean); };
    cases_.erase(std::remove_if(cases_.begin(), cases_.end(), is_missing), cases_.end());
    // A minority of survivors would not stand for the triangle.
    usable_ = 2 * cases_.size() > draws;
  }

  struct Point {
    double mean;
    double mc_se;
  };

  Point at(const double score) const {
    double sum = 0.0;
    double squares = 0.0;
    for (const Case& one : cases_) {
      const double failure = one.real.survival(one.used.at_score(score));
      sum += failure;
      squares += failure * failure;
    }
    const auto count = static_cast<double>(cases_.size());
    const double spread = std::max(squares - sum * sum / count, 0.0);
    return {sum / count, std::sqrt(spread / (count * (count - 1.0)))};
  }

  // NaN if no score is enough.
  double solve(const double failure) const {
    if (!usable_ || !(failure > 0.0 && failure < 1.0)) {
      return kNotANumber;
    }
    const auto margin = [&](const double score) {
      return std::log(failure / std::max(at(score).mean, 1e-300));
    };
    return rising_root(margin, normal_upper_quantile(std::log(failure)), 1.0);
  }

 private:
  std::vector<Case> cases_;
  bool usable_ = false;
};

// The k-th largest of n draws is exceeded with probability k / (n + 1), so few draws add no bias.
double predictive_capital(const Execution& execution, const Ladder& ladder, const LadderRule& rule,
                          const StreamKey& key) {
  std::vector<double> outcomes(rule.draws);
  const ChainLadderPosterior posterior(ladder.triangle, rule.prior_bound);
  draw_one_year(execution, {posterior,
                            ladder.steps,
                            {ladder.due.data(), ladder.due.size()},
                            ladder.year,
                            false,
                            key,
                            {outcomes.data(), outcomes.size()}});
  const double rank = rule.failure * static_cast<double>(rule.draws + 1);
  const auto next = outcomes.begin() + static_cast<std::ptrdiff_t>(rank);
  std::nth_element(outcomes.begin(), next, outcomes.end(), std::greater<>());
  const double above = *std::min_element(outcomes.begin(), next);
  return above + (rank - std::floor(rank)) * (*next - above) - ladder.reserve();
}

double capital_by(const Execution& execution, const Ladder& ladder, const LadderRule& rule,
                  const StreamKey& key) {
  if (rule.estimator == CapitalRule::plugin) {
    return plugin_capital(ladder, rule.failure);
  }
  if (rule.estimator == CapitalRule::predictive) {
    return predictive_capital(execution, ladder, rule, key);
  }
  const ThreeMomentLaw law = loss_law(ladder, ladder);
  return law.sd == 0.0
             ? 0.0
             : law.at_score(Refits(execution, ladder, rule.draws, key).solve(rule.failure));
}

}  // namespace

double plugin_capital(const Ladder& ladder, const double failure) {
  return loss_law(ladder, ladder).at_score(normal_upper_quantile(std::log(failure)));
}

LadderCapital bootstrap_capital(const Execution& execution, const Ladder& ladder,
                                const LadderRule& rule, const StreamKey& key) {
  const Refits refits(execution, ladder, rule.draws, key);
  const double score = refits.solve(rule.failure);
  if (std::isnan(score)) {
    return {kNotANumber, kNotANumber};
  }
  // The curve can be all but a staircase, so its slope would not give the error.
  const double error = refits.at(score).mc_se;
  const ThreeMomentLaw law = loss_law(ladder, ladder);
  const double above = law.at_score(refits.solve(rule.failure - error));
  const double below = law.at_score(refits.solve(rule.failure + error));
  return {law.at_score(score), 0.5 * (above - below)};
}

void ladder_failures(const Execution& execution, const Ladder& truth, const LadderRule& rule,
                     const StreamKey& key, const Span failures) {
  // A dear capital deserves more paths for its failure probability.
  const bool plugin = rule.estimator == CapitalRule::plugin;
  const std::size_t paths = plugin ? 16 : 256;
  const std::size_t for_breach = breach_streams(truth, paths);
  const std::size_t streams = for_breach + (plugin ? 0 : rule.draws);
  const Execution inner = on_one_thread(execution);
  std::fill(failures.begin(), failures.end(), kNotANumber);
  for_each_history(execution, truth, key, failures.size, plugin ? kMaxLanes : 1,
                   [&](const std::size_t row, const Ladder& history) {
                     const std::uint64_t first = (key.first_replicate + row) * streams;
                     const double capital = capital_by(
                         inner, history, rule, {key.seed, Purpose::nested, first + for_breach});
                     if (!std::isnan(capital)) {
                       failures[row] =
                           breach_probability(inner, history, truth, capital,
                                              {key.seed, Purpose::nested, first}, paths);
                     }
                   });
}

}  // namespace estrisk
