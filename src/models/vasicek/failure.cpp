// Defines what failure.h declares.

#include "models/vasicek/failure.h"

#include <utility>

#include "models/vasicek/sampling.h"
#include "numerics/exponential_sum.h"
#include "numerics/root.h"
#include "numerics/special.h"

#define ESTRISK_LANES_FILE "models/vasicek/failure_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {
namespace {

class Table {
 public:
  Table(const std::size_t rows, const std::size_t columns)
      : rows_(rows), columns_(columns), values_(rows * columns) {}
  Matrix output() { return {values_.data(), rows_, columns_}; }
  ConstMatrix input() const { return {values_.data(), rows_, columns_}; }

 private:
  std::size_t rows_;
  std::size_t columns_;
  std::vector<double> values_;
};

struct Market {
  ConstSpan rate;
  ConstMatrix prices;
};

struct Horizon {
  Table centre;
  Table slope;
  Table lambda;
};

Market market_of(const RateSituation& today) {
  return {{&today.last_rate, 1}, {today.prices.data(), 1, today.prices.size()}};
}

Horizon horizon_of(const Execution& execution, const Table& parameters, const Market& market,
                   const BondPositions& bonds) {
  const std::size_t rows = std::max(parameters.input().rows, market.rate.size);
  const std::size_t size = bonds.value.size;
  Horizon horizon{{rows, size}, {rows, size}, {rows, 1}};
  parallel_for(execution, rows, block_size_for(20.0 * static_cast<double>(size)),
               ESTRISK_KERNEL(execution.simd, fill_horizon),
               HorizonJob{{parameters.input(), market.rate},
                          bonds,
                          market.prices,
                          horizon.centre.output(),
                          horizon.slope.output(),
                          horizon.lambda.output().column(0)});
  return horizon;
}

Table parameters_of(const Execution& execution, const RateSituation& today) {
  const std::array<double, 3> line{today.fit.alpha, today.fit.beta, today.fit.sigma1};
  Table parameters(1, 3);
  convert_vasicek(execution,
                  {{line.data(), 1, 3}, VasicekForm::regression, today.dt, parameters.output()});
  return parameters;
}

// Cases in which one model sets the capital and another gives the loss.
struct Cases {
  std::size_t count;
  Horizon truth;
  Horizon used;

  void breach(const Execution& execution, const ConstSpan score, const Span failures) const {
    const auto bonds = static_cast<double>(truth.slope.input().columns);
    parallel_for(execution, count, block_size_for(10.0 * bonds),
                 ESTRISK_KERNEL(execution.simd, fill_breaches),
                 BreachJob{truth.centre.input(), truth.slope.input(), used.centre.input(),
                           used.slope.input(), score, failures});
  }
};

// Histories from today's fit, each with the prices that the fit gives at its last rate.
class Histories {
 public:
  Histories(const Execution& execution, const RateSituation& today, const StreamKey& key,
            const std::size_t count)
      : today_(today),
        key_(key),
        truth_(parameters_of(execution, today)),
        refits_(count, 3),
        details_(count, kHistoryDetails),
        prices_(count, today.prices.size()) {
    bootstrap_vasicek(execution, {today.fit, today.uneven, today.first_rate, today.dt, key,
                                  refits_.output(), details_.output()});
    const Table lambda = horizon_of(execution, truth_, market_of(today), today.bonds).lambda;
    vasicek_bond_prices(execution, {{truth_.input(), market().rate},
                                    today.bonds.maturity,
                                    lambda.input().column(0),
                                    prices_.output()});
  }

  Cases cases(const Execution& execution) const {
    return {refits_.input().rows, horizon_of(execution, truth_, market(), today_.bonds),
            horizon_of(execution, refits_, market(), today_.bonds)};
  }

  RateSituation situation(const Execution& execution, const std::size_t row) const {
    const ConstMatrix details = details_.input();
    RateSituation then = today_;
    then.last_rate = details(row, 0);
    then.fit = {details(row, 1), details(row, 2), details(row, 3), today_.fit.transitions,
                details(row, 4), details(row, 5), details(row, 6), details(row, 7)};
    // The sums of every history would take too much memory, so this one is drawn again.
    if (today_.uneven) {
      Table refit(1, 3);
      const StreamKey own{key_.seed, key_.purpose, key_.first_replicate + row};
      then.uneven = first_history(execution, {today_.fit, today_.uneven, today_.first_rate,
                                              today_.dt, own, refit.output()});
    }
    for (std::size_t j = 0; j < then.prices.size(); ++j) {
      then.prices[j] = prices_.input()(row, j);
    }
    return then;
  }

 private:
  Market market() const { return {details_.input().column(0), prices_.input()}; }

  const RateSituation& today_;
  StreamKey key_;
  Table truth_;
  Table refits_;
  Table details_;
  Table prices_;
};

Cases posterior_cases(const Execution& execution, const RateSituation& today, const StreamKey& key,
                      const std::size_t count) {
  Table draws(count, 3);
  vasicek_posterior(execution,
                    {today.fit, today.uneven, today.first_rate, today.dt, key, draws.output()});
  const Market market = market_of(today);
  return {count, horizon_of(execution, draws, market, today.bonds),
          horizon_of(execution, parameters_of(execution, today), market, today.bonds)};
}

// The mean failure probability over the cases that have a model, as a function of the score.
class FailureCurve {
 public:
  FailureCurve(const Execution& execution, const RateSituation& today, const ScoreRule& rule,
               const StreamKey& key)
      : execution_(execution),
        cases_(rule.rule == CapitalRule::bootstrap
                   ? Histories(execution, today, key, rule.draws).cases(execution)
                   : posterior_cases(execution, today, key, rule.draws)),
        failures_(rule.draws) {}

  struct Point {
    double mean;
    double variance;  // of the mean
  };

  Point at(const double score) {
    cases_.breach(execution_, {&score, 1}, {failures_.data(), failures_.size()});
    double count = 0.0;
    double sum = 0.0;
    double squares = 0.0;
    for (const double failure : failures_) {
      if (!std::isnan(failure)) {
        count += 1.0;
        sum += failure;
        squares += failure * failure;
      }
    }
    return {sum / count, (squares - sum * sum / count) / (count * (count - 1.0))};
  }

  // Where no stress is enough, the capital is all that can be lost.
  double solve(const ScoreRule& rule) {
    constexpr double kEverything = 1e6;
    if (std::isnan(at(rule.plugin_score).mean)) {
      return kNotANumber;
    }
    const auto margin = [&](const double score) {
      return std::log(rule.failure / std::max(at(score).mean, 1e-300));
    };
    const double score = rising_root(margin, rule.plugin_score, 1.0);
    return std::isnan(score) ? kEverything : score;
  }

 private:
  const Execution& execution_;
  Cases cases_;
  std::vector<double> failures_;
};

}  // namespace

CalibratedScore calibrate_vasicek(const Execution& execution, const RateSituation& today,
                                  const ScoreRule& rule, const std::uint64_t seed) {
  constexpr double kStep = 1e-4;
  const Purpose purpose = rule.rule == CapitalRule::bootstrap ? Purpose::data : Purpose::posterior;
  FailureCurve curve(execution, today, rule, {seed, purpose, 0});
  const double score = curve.solve(rule);
  const FailureCurve::Point point = curve.at(score);
  const double fall = (point.mean - curve.at(score + kStep).mean) / kStep;
  return {score, std::sqrt(point.variance) / fall};
}

void vasicek_failures(const Execution& execution, const RateSituation& today, const ScoreRule& rule,
                      const StreamKey& key, const Span failures) {
  const Histories histories(execution, today, key, failures.size);
  std::vector<double> scores(failures.size, rule.plugin_score);
  if (rule.rule != CapitalRule::plugin) {
    const Execution inner = on_one_thread(execution);
    parallel_for(execution, failures.size, 1, [&](const Range block) {
      const std::size_t row = block.begin;
      const StreamKey own{key.seed, Purpose::nested, (key.first_replicate + row) * rule.draws};
      const RateSituation then = histories.situation(inner, row);
      scores[row] =
          then.fit.beta > 0.0 ? FailureCurve(inner, then, rule, own).solve(rule) : kNotANumber;
    });
  }
  histories.cases(execution).breach(execution, {scores.data(), scores.size()}, failures);
}

}  // namespace estrisk
