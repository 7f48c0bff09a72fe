// Bonds and credit default swaps in the Black-Cox model with stochastic recovery.
#pragma once

#include <string_view>

#include "models/credit/passage.h"

namespace estrisk {

struct CreditContract {
  double maturity;
  double quote;         // a coupon, a premium or a recovery, as the figure needs
  double senior_quote;  // for ratios, in which `quote` is the junior debt's
  double accrual;
  double frequency;  // infinite for a premium paid continuously
};

using CreditFigure = double (*)(const Firm&, const CreditContract&);

// Throws if there is none of that name.
CreditFigure credit_figure(std::string_view name);

}  // namespace estrisk
