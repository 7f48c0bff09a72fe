// Defines what failure.h declares.

#include "models/severity/failure.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/variates.h"
#include "models/extremes/fit.h"
#include "models/severity/predictive.h"
#include "models/severity/fit.h"
#include "numerics/root.h"
#include "numerics/special.h"

namespace estrisk {
namespace {

bool is_extreme(const LossSetting& setting) { return setting.next.columns > 0; }

// The share matters unless the next loss is known to be an excess.
double share_used(const LossSetting& setting, const double share) {
  return setting.above == -kInf ? share : 1.0;
}

LawParameters extreme_law(const Family family, const double location, const double scale,
                          const double shape) {
  return family == Family::gev ? LawParameters{location, scale, shape}
                               : LawParameters{scale, shape, 0.0};
}

LawParameters next_parameters(const LossSetting& setting, const std::vector<double>& own) {
  if (!is_extreme(setting)) {
    return {own[0], own[1], own[2]};
  }
  const auto predictor = [&](const std::size_t j) {
    return std::inner_product(own.begin(), own.end(), setting.next.column(j).begin(), 0.0);
  };
  return extreme_law(setting.family, predictor(0), std::exp(predictor(1)), own.back());
}

// The law of the next loss under an estimate. All is NaN where it has none.
class NextLoss {
 public:
  NextLoss() = default;
  NextLoss(const LossSetting& setting, const LossEstimate& fit)
      : law_(fit.parameters.empty()
                 ? nullptr
                 : make_law(setting.family, next_parameters(setting, fit.parameters),
                            setting.above)),
        log_share_(std::log(share_used(setting, fit.share))) {}

  double quantile(const double log_failure) const {
    // As for the value at risk, a level typed as 1 - share may round to just below it.
    const double ratio = log_failure - log_share_;
    return law_ && ratio <= 1e-9 ? law_->quantile(std::min(ratio, 0.0)) : kNotANumber;
  }
  double survival(const double amount) const {
    if (!law_ || std::isnan(amount)) {
      return kNotANumber;
    }
    return amount == kInf ? 0.0 : std::exp(log_share_ + std::min(law_->log_survival(amount), 0.0));
  }

 private:
  std::unique_ptr<LossLaw> law_;
  double log_share_ = 0.0;
};

struct History {
  std::vector<double> values;
  double share;

  ConstSpan view() const { return {values.data(), values.size()}; }
};

// A binomial count from standard exponentials, as the spacings of `total` ordered ones.
std::size_t binomial_count(const ConstSpan spacings, const std::size_t total, const double share) {
  double room = -std::log1p(-share);
  std::size_t count = 0;
  for (; count < spacings.size; ++count) {
    room -= spacings[count] / static_cast<double>(total - count);
    if (room < 0.0) {
      break;
    }
  }
  return count;
}

void scale_extremes(const LossSetting& setting, const std::vector<double>& own, const Span values) {
  const bool maxima = setting.family == Family::gev;
  const auto predictor = [&](const std::size_t first, const ConstMatrix design,
                             const std::size_t row) {
    double sum = own[first];
    for (std::size_t j = 0; j < design.columns; ++j) {
      sum += own[first + 1 + j] * design(row, j);
    }
    return sum;
  };
  const std::size_t located = maxima ? 1 + setting.location_design.columns : 0;
  for (std::size_t i = 0; i < values.size; ++i) {
    values[i] *= std::exp(predictor(located, setting.scale_design, i));
    values[i] += maxima ? predictor(0, setting.location_design, i) : 0.0;
  }
}

History draw_history(const Simd simd, const LossSetting& setting, const LossEstimate& truth,
                     const StreamKey& key, const std::size_t item) {
  // A count passes this bound with a probability under 1e-20.
  const double mean = truth.share * static_cast<double>(setting.total);
  const std::size_t most =
      std::min(setting.total, static_cast<std::size_t>(mean + 10.0 * std::sqrt(mean) + 30.0));
  const std::size_t room = std::max(most, truth.count);
  History history{std::vector<double>(room + most), truth.share};
  std::vector<double>& values = history.values;
  draw_sample(simd, Law::exponential, key, item, {values.data(), values.size()});
  std::size_t count = truth.count;
  if (setting.total > 0) {
    const std::size_t found =
        binomial_count({values.data() + room, most}, setting.total, truth.share);
    history.share = static_cast<double>(found) / static_cast<double>(setting.total);
    count = setting.scale_design.columns == 0 ? found : count;  // covariates are held fixed
  }
  values.resize(count);
  const LawParameters law = is_extreme(setting)
                                ? extreme_law(setting.family, 0.0, 1.0, truth.parameters.back())
                                : next_parameters(setting, truth.parameters);
  make_law(setting.family, law, setting.truncation)->transform(simd, {values.data(), count});
  if (is_extreme(setting)) {
    scale_extremes(setting, truth.parameters, {values.data(), count});
  }
  return history;
}

constexpr std::size_t kFewest = 3;

// It has no parameters if there is no fit.
LossEstimate refit(const Execution& execution, const LossSetting& setting, const History& history) {
  LossEstimate fit{{}, history.share, history.values.size()};
  if (fit.count < kFewest) {
    return fit;
  }
  if (is_extreme(setting)) {
    fit.parameters = fit_extremes(execution, {setting.family == Family::gev, history.view(), 0.0,
                                              1.0, setting.location_design, setting.scale_design});
  } else {
    const LawParameters law =
        fit_severity(execution, {setting.family, history.view(), 0.0, setting.truncation});
    fit.parameters.assign(law.begin(), law.end());
  }
  if (std::any_of(fit.parameters.begin(), fit.parameters.end(),
                  [](const double x) { return std::isnan(x); })) {
    fit.parameters.clear();
  }
  return fit;
}

// An estimated share enters by its posterior mean under Jeffreys's prior.
double predictive_capital(const LossSetting& setting, const ConstSpan values, const double share,
                          const double failure) {
  if (values.size < kFewest) {
    return kNotANumber;
  }
  const auto total = static_cast<double>(setting.total);
  const double mean = setting.total > 0 ? (share * total + 0.5) / (total + 1.0) : share;
  return predictive_quantile({setting.family, values, setting.truncation, setting.above,
                              failure / share_used(setting, mean)});
}

LossCapital bootstrap_capital(const Execution& execution, const LossSetting& setting,
                              const LossEstimate& fit, const LossCapitalRule& rule,
                              const StreamKey& key) {
  if (fit.parameters.empty()) {
    return {kNotANumber, kNotANumber};
  }
  const NextLoss truth(setting, fit);
  const Execution alone = on_one_thread(execution);
  std::vector<NextLoss> refits(rule.draws);
  parallel_for(execution, rule.draws, samples_per_block(fit.count), [&](const Range block) {
    for (std::size_t i = block.begin; i < block.end; ++i) {
      refits[i] = {setting, refit(alone, setting, draw_history(alone.simd, setting, fit, key, i))};
    }
  });
  // The mean failure probability at the level 1 - exp(-exp(t)), and its standard error.
  const auto failure_at = [&](const double t) {
    std::array<double, 3> sums{};
    for (const NextLoss& used : refits) {
      if (const double p = truth.survival(used.quantile(-std::exp(t))); !std::isnan(p)) {
        sums = {sums[0] + 1.0, sums[1] + p, sums[2] + p * p};
      }
    }
    const double mean = sums[1] / sums[0];
    return std::pair{mean, std::sqrt((sums[2] / sums[0] - mean * mean) / (sums[0] - 1.0))};
  };
  const auto margin = [&](const double t) {
    return std::log(rule.failure / std::max(failure_at(t).first, 1e-300));
  };
  const auto capital_at = [&](const double t) { return truth.quantile(-std::exp(t)); };
  constexpr double kStrictest = 6.5;  // the level is then 1 - 1e-289
  if (!(margin(kStrictest) > 0.0)) {
    // No level is enough, so the capital is all that can be lost, if that is finite.
    const double end = truth.quantile(-kInf);
    return {end < kInf ? end : kNotANumber, 0.0};
  }
  const double t = rising_root([&](const double x) { return margin(std::min(x, kStrictest)); },
                               std::log(-std::log(rule.failure)), 0.1);
  constexpr double kStep = 1e-5;
  const auto [failure, error] = failure_at(t);
  const double slope =
      (capital_at(t + kStep) - capital_at(t)) / (failure - failure_at(t + kStep).first);
  return {capital_at(t), error * slope};
}

}  // namespace

LossCapital calibrate_loss(const Execution& execution, const LossSetting& setting,
                           const LossEstimate& fit, const ConstSpan values,
                           const LossCapitalRule& rule, const std::uint64_t seed) {
  if (rule.rule == CapitalRule::predictive) {
    return {predictive_capital(setting, values, fit.share, rule.failure), 0.0};
  }
  return bootstrap_capital(execution, setting, fit, rule, {seed, Purpose::data, 0});
}

void loss_failures(const Execution& execution, const LossSetting& setting,
                   const LossEstimate& truth, const LossCapitalRule& rule, const StreamKey& key,
                   const Span failures) {
  const NextLoss next(setting, truth);
  const Execution alone = on_one_thread(execution);
  const auto capital_of = [&](const std::size_t row) {
    const History history = draw_history(alone.simd, setting, truth, key, row);
    if (rule.rule == CapitalRule::predictive) {
      return predictive_capital(setting, history.view(), history.share, rule.failure);
    }
    const LossEstimate fit = refit(alone, setting, history);
    if (rule.rule == CapitalRule::plugin) {
      return NextLoss(setting, fit).quantile(std::log(rule.failure));
    }
    const StreamKey own{key.seed, Purpose::nested, (key.first_replicate + row) * rule.draws};
    return bootstrap_capital(alone, setting, fit, rule, own).amount;
  };
  const std::size_t size = rule.rule == CapitalRule::plugin ? samples_per_block(truth.count) : 1;
  parallel_for(execution, failures.size, size, [&](const Range block) {
    for (std::size_t row = block.begin; row < block.end; ++row) {
      failures[row] = next.survival(capital_of(row));
    }
  });
}

}  // namespace estrisk
