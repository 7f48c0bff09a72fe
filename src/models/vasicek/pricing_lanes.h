// Kernels of pricing.h.

#include "models/vasicek/vasicek_lanes.h"
#include "models/vasicek/calibration_lanes.h"

inline void fill_prices(const VasicekPriceJob& job, const Range block) {
  for (std::size_t row = block.begin; row < block.end; row += kLanes) {
    const Vasicek model = load_vasicek(job.models.parameters, row);
    const Lane r0 = load(job.models.r0, row);
    const Lane drift = model.a - model.sigma * load(job.lambda, row);
    for (std::size_t j = 0; j < job.maturity.size; ++j) {
      const BondLoadings loadings = bond_loadings(model.k, job.maturity[j]);
      store(job.prices.column(j), row, exp(log_bond_price(loadings, r0, drift, model.sigma)));
    }
  }
}

inline void fill_lambda(const VasicekLambdaJob& job, const Range block) {
  Calibration calibration(job.bonds);
  for (std::size_t row = block.begin; row < block.end; row += kLanes) {
    const Vasicek model = load_vasicek(job.models.parameters, row);
    const Lane drift = calibration.solve(model, load(job.models.r0, row));
    store(job.lambda, row, (model.a - drift) / model.sigma);
  }
}

// The portfolio's discounted value in a year: the sum of value exp(centre + spread Z) over its
// bonds, for one standard normal Z that rises as the short rate falls.
class HorizonValue {
 public:
  explicit HorizonValue(const ConstSpan value)
      : value_(value), centre_(value.size), spread_(value.size) {}

  ESTRISK_INLINE void set(const std::size_t bond, const Lane centre, const Lane spread) {
    centre_.set(bond, centre);
    spread_.set(bond, spread);
  }

  // Positions of one sign move together, so the quantile of the sum is the sum of quantiles.
  ESTRISK_INLINE Lane comonotone_quantile(const double score) const {
    const double z = value_[0] > 0.0 ? score : -score;
    Lane sum{};
    for (std::size_t j = 0; j < value_.size; ++j) {
      sum += value_[j] * exp(centre_[j] + z * spread_[j]);
    }
    return sum;
  }

  // The lognormal with the same mean and variance, the bonds' correlation being 1.
  Lane fenton_wilkinson_quantile(const double score) const {
    LaneBuffer means(value_.size);
    Lane mean{};
    for (std::size_t j = 0; j < value_.size; ++j) {
      means.set(j, value_[j] * exp(centre_[j] + 0.5 * spread_[j] * spread_[j]));
      mean += means[j];
    }
    Lane relative_variance{};
    for (std::size_t i = 0; i < value_.size; ++i) {
      for (std::size_t j = 0; j < value_.size; ++j) {
        relative_variance += (means[i] / mean) * (means[j] / mean) * expm1(spread_[i] * spread_[j]);
      }
    }
    const Lane log_variance = log1p(relative_variance);
    const double z = value_[0] > 0.0 ? score : -score;
    return mean * exp(z * sqrt(log_variance) - 0.5 * log_variance);
  }

  Lane general_quantile(const double score, const std::size_t lanes) const {
    Lane quantile{};
    ExponentialSum sum(value_.size);
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      for (std::size_t j = 0; j < value_.size; ++j) {
        sum[j] = term_of(value_[j], centre_[j][lane], spread_[j][lane]);
      }
      quantile[lane] = quantile_at_normal(sum, score);
    }
    return quantile;
  }

 private:
  ConstSpan value_;
  LaneBuffer centre_;
  LaneBuffer spread_;
};

inline void fill_scr(const VasicekScrJob& job, const Range block) {
  Calibration calibration(job.bonds);
  HorizonValue value(job.bonds.value);
  const double market_value = job.bonds.market_value();
  for (std::size_t row = block.begin; row < block.end; row += kLanes) {
    const Vasicek model = load_vasicek(job.models.parameters, row);
    const Lane r0 = load(job.models.r0, row);
    const Lane drift =
        job.lambda.size > 0
            ? calibration.impose(model, r0, model.a - model.sigma * load(job.lambda, row))
            : calibration.solve(model, r0);

    YearAhead year(model, drift, job.risk_neutral_drift ? Lane{} : model.a - drift);
    if (job.spot) {
      year.discount_at(splat(*job.spot), r0);
    }
    for (std::size_t j = 0; j < job.bonds.value.size; ++j) {
      const LanePair bond = year.growth(job.bonds.maturity[j], calibration.gap(j));
      value.set(j, bond.first, bond.second);
    }

    for (std::size_t level = 0; level < job.score.size; ++level) {
      const double score = -job.score[level];
      const Lane quantile = calibration.long_and_short()
                                ? value.general_quantile(score, std::min(kLanes, block.end - row))
                            : job.fenton_wilkinson ? value.fenton_wilkinson_quantile(score)
                                                   : value.comonotone_quantile(score);
      store(job.scr.column(level), row, market_value - quantile);
    }
  }
}
