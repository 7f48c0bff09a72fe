// One credit figure for every firm and maturity.
#pragma once

#include <string_view>

#include "engine/matrix.h"
#include "engine/parallel.h"

namespace estrisk {

struct CreditJob {
  std::string_view figure;  // see credit_figure()
  ConstMatrix firms;        // columns in the order of Firm; a row of NaN gives NaN
  ConstSpan maturity;
  ConstMatrix quote;  // one row or one a firm, and one column or one a maturity
  ConstMatrix senior_quote;
  double accrual;
  double frequency;
  Matrix values;  // firms by maturities
};

void credit_table(const Execution& execution, const CreditJob& job);

}  // namespace estrisk
