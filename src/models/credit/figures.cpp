// Defines what figures.h declares.

#include "models/credit/figures.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "numerics/special.h"

namespace estrisk {
namespace {

using Contract = CreditContract;

DefaultEvent any_default(const Firm& firm, const Contract& contract) {
  return {firm, std::max(firm.face, firm.barrier), contract.maturity};
}

DefaultEvent barrier_default(const Firm& firm, const Contract& contract) {
  return {firm, firm.barrier, contract.maturity};
}

Firm black_cox(Firm firm) {
  firm.recovery = firm.assets;
  firm.gamma = 1.0;
  return firm;
}

double log_probability(const Firm& firm, const Contract& contract) {
  return any_default(firm, contract).log_probability(0.0);
}

double log_barrier_probability(const Firm& firm, const Contract& contract) {
  return barrier_default(firm, contract).log_probability(0.0);
}

template <CreditFigure LogFigure>
double exp_of(const Firm& firm, const Contract& contract) {
  return std::exp(LogFigure(firm, contract));
}

// F_gamma: the share of today's recoverable value that the bondholders will get.
double recovered_share(const Firm& firm, const Contract& contract) {
  if (std::isfinite(contract.maturity)) {
    return std::exp(any_default(firm, contract).log_probability(firm.gamma));
  }
  if (firm.barrier == 0.0 || firm.in_default()) {
    return firm.in_default() ? 1.0 : 0.0;
  }
  const double kappa = 2.0 * firm.rate / firm.volatility / firm.volatility + 2.0 * firm.gamma - 1.0;
  return std::exp(-log_quotient(firm.assets, firm.barrier) * std::max(kappa, 0.0));
}

double face_value(const Firm& firm, const Contract& contract) {
  return firm.face *
         std::exp(any_default(firm, contract).log_survival(0.0) - firm.rate * contract.maturity);
}

double price(const Firm& firm, const Contract& contract) {
  const double coupon = contract.quote;
  return firm.recovery * recovered_share(firm, contract) +
         (std::isfinite(contract.maturity) ? face_value(firm, contract) : 0.0) +
         (coupon > 0.0 ? coupon * risky_annuity(firm, contract.maturity) : 0.0);
}

// log(R exp(r T) / N).
double log_forward_recovery(const Firm& firm, const Contract& contract) {
  return log_quotient(firm.recovery, firm.face) + firm.rate * contract.maturity;
}

double loss_given_default(const Firm& firm, const Contract& contract) {
  return -std::expm1(log_forward_recovery(firm, contract) +
                     any_default(firm, contract).log_tilt(firm.gamma));
}

double spread(const Firm& firm, const Contract& contract) {
  const DefaultEvent event = any_default(firm, contract);
  const double loss = std::exp(event.log_probability(0.0)) * loss_given_default(firm, contract);
  if (std::abs(loss) < 0.5) {
    return -std::log1p(-loss) / contract.maturity;
  }
  const double recovered = log_forward_recovery(firm, contract) + event.log_probability(firm.gamma);
  return -log_add(event.log_survival(0.0), recovered) / contract.maturity;
}

double risk_in_price(const Firm& firm, const Contract& contract) {
  return firm.recovery * recovered_share(firm, contract) -
         firm.assets * recovered_share(black_cox(firm), contract);
}

double risk_in_spread(const Firm& firm, const Contract& contract) {
  return spread(firm, contract) - spread(black_cox(firm), contract);
}

// The protection leg's parts, given default, so that their ratios outlive its probability.
struct Protection {
  double log_probability;
  double discount;  // E(exp(-r tau) | default)
  double tilt;      // F_gamma / F_0

  double loss(const double recovery_rate) const { return discount - recovery_rate * tilt; }
};

Protection protection(const Firm& firm, const Contract& contract) {
  if (firm.in_default()) {
    return {0.0, 1.0, 1.0};
  }
  const DefaultEvent event = any_default(firm, contract);
  const double log_any = event.log_probability(0.0);
  const double growth = firm.rate * contract.maturity;
  const double tilt = std::exp(event.log_tilt(firm.gamma));
  if (firm.barrier == 0.0) {
    return {log_any, std::exp(-growth), tilt};
  }
  const DefaultEvent hit = barrier_default(firm, contract);
  const double log_share = std::min(hit.log_probability(0.0) - log_any, 0.0);
  const double early = log_share + log_quotient(firm.assets, firm.barrier) + hit.log_tilt(1.0);
  return {log_any, std::exp(early) + std::exp(log1m_exp(log_share) - growth), tilt};
}

// The value of a premium of 1 a year.
double premium_leg(const Firm& firm, const Contract& contract, const Protection& cover) {
  if (std::isfinite(contract.frequency)) {
    return scheduled_annuity(firm, contract.maturity, contract.frequency);
  }
  return risky_annuity(firm, contract.maturity) +
         contract.accrual * cover.discount * std::exp(cover.log_probability);
}

double premium(const Firm& firm, const Contract& contract) {
  const Protection cover = protection(firm, contract);
  return cover.loss(firm.recovery / firm.face) / premium_leg(firm, contract, cover) *
         std::exp(cover.log_probability);
}

double implied_recovery(const Firm& firm, const Contract& contract) {
  const Protection cover = protection(firm, contract);
  const double leg = premium_leg(firm, contract, cover);
  const double paid = std::exp(std::log(std::abs(contract.quote) * leg) - cover.log_probability);
  // Without a premium leg, a quote says nothing.
  return leg > 0.0 ? (cover.discount - std::copysign(paid, contract.quote)) / cover.tilt
                   : kNotANumber;
}

double recovery_ratio(const Firm& firm, const Contract& contract) {
  Contract senior = contract;
  senior.quote = contract.senior_quote;
  return implied_recovery(firm, contract) / implied_recovery(firm, senior);
}

double premium_ratio(const Firm& firm, const Contract& contract) {
  const Protection cover = protection(firm, contract);
  return cover.loss(contract.quote / firm.face) / cover.loss(contract.senior_quote / firm.face);
}

// A unit of currency in which no step overflows on the way to a finite slope.
double slope_unit(const Firm& firm) {
  return std::max(firm.recovery, firm.face) > 0x1p500 ? 0x1p500 : 1.0;
}

// The slope of the zero-coupon price through F_0 and F_gamma, in that unit.
double price_slope(const Firm& firm, const Contract& contract,
                   double DefaultEvent::Slopes::*const slope) {
  const DefaultEvent event = any_default(firm, contract);
  const double unit = slope_unit(firm);
  return firm.recovery / unit * (event.slopes(firm.gamma).*slope) -
         firm.face / unit * std::exp(-firm.rate * contract.maturity) * (event.slopes(0.0).*slope);
}

double by_assets(const Firm& firm, const Contract& contract) {
  return price_slope(firm, contract, &DefaultEvent::Slopes::log_assets) / firm.assets *
         slope_unit(firm);
}

double by_gamma(const Firm& firm, const Contract& contract) {
  return 2.0 * any_default(firm, contract).slopes(firm.gamma).kappa * firm.recovery;
}

// Through kappa alone, which holds 2 r / sigma^2, and in the slopes' unit.
double by_drift(const Firm& firm, const Contract& contract) {
  return 2.0 * price_slope(firm, contract, &DefaultEvent::Slopes::kappa) / firm.volatility /
         firm.volatility;
}

double by_rate(const Firm& firm, const Contract& contract) {
  const double unit = slope_unit(firm);
  return (by_drift(firm, contract) - face_value(firm, contract) / unit * contract.maturity) * unit;
}

double by_volatility(const Firm& firm, const Contract& contract) {
  return (price_slope(firm, contract, &DefaultEvent::Slopes::log_deviation) -
          2.0 * firm.rate * by_drift(firm, contract)) /
         firm.volatility * slope_unit(firm);
}

// Markov's inequality. The most that money can grow before default is max(1, exp(r T)).
double markov_bound(const double log_value_over_level, const double growth) {
  return std::exp(std::min(log_value_over_level + std::max(growth, 0.0), 0.0));
}

double bound_above_barrier(const Firm& firm, const Contract& contract) {
  if (firm.barrier == 0.0) {
    return 0.0;
  }
  return markov_bound(log_quotient(firm.recovery, firm.barrier) +
                          barrier_default(firm, contract).log_probability(firm.gamma),
                      firm.rate * contract.maturity);
}

double bound_above_face(const Firm& firm, const Contract& contract) {
  return markov_bound(log_quotient(firm.recovery, firm.face), firm.rate * contract.maturity);
}

}  // namespace

CreditFigure credit_figure(const std::string_view name) {
  constexpr std::array<std::pair<std::string_view, CreditFigure>, 20> kFigures{{
      {"price", price},
      {"probability", exp_of<log_probability>},
      {"barrier_probability", exp_of<log_barrier_probability>},
      {"log_probability", log_probability},
      {"log_barrier_probability", log_barrier_probability},
      {"loss_given_default", loss_given_default},
      {"spread", spread},
      {"risk_in_price", risk_in_price},
      {"risk_in_spread", risk_in_spread},
      {"premium", premium},
      {"implied_recovery", implied_recovery},
      {"recovery_ratio", recovery_ratio},
      {"premium_ratio", premium_ratio},
      {"by_assets", by_assets},
      {"by_recovery", recovered_share},
      {"by_rate", by_rate},
      {"by_volatility", by_volatility},
      {"by_gamma", by_gamma},
      {"above_barrier", bound_above_barrier},
      {"above_face", bound_above_face},
  }};
  for (const auto& [label, figure] : kFigures) {
    if (label == name) {
      return figure;
    }
  }
  throw std::invalid_argument("Unknown credit figure.");
}

}  // namespace estrisk
