// Zero-coupon bonds under the Vasicek model: prices, the market price of risk and the SCR.
#pragma once

#include <numeric>
#include <optional>

#include "engine/matrix.h"
#include "engine/parallel.h"

namespace estrisk {

struct VasicekModels {
  ConstMatrix parameters;  // k, a = k theta, sigma
  ConstSpan r0;            // one, or one a model
};

struct VasicekPriceJob {
  VasicekModels models;
  ConstSpan maturity;
  ConstSpan lambda;  // one, or one a model
  Matrix prices;     // models by maturities
};

void vasicek_bond_prices(const Execution& execution, const VasicekPriceJob& job);

// Today's market value of each position, negative if short and never 0, by rising maturity.
struct BondPositions {
  ConstSpan maturity;
  ConstSpan log_price;
  ConstSpan value;

  double market_value() const { return std::accumulate(value.begin(), value.end(), 0.0); }
};

// The lambda at which the model gives the positions their market value, or NaN if there is none.
struct VasicekLambdaJob {
  VasicekModels models;
  BondPositions bonds;
  Span lambda;
};

void vasicek_lambda(const Execution& execution, const VasicekLambdaJob& job);

struct VasicekScrJob {
  VasicekModels models;
  BondPositions bonds;         // no maturity below 1
  ConstSpan score;             // the standard normal quantile of each level
  std::optional<double> spot;  // by default the model's own
  ConstSpan lambda;            // one, one a model, or none for that which matches the market value
  bool risk_neutral_drift;
  bool fenton_wilkinson;  // for positions of one sign
  Matrix scr;             // models by levels
};

void vasicek_scr(const Execution& execution, const VasicekScrJob& job);

}  // namespace estrisk
