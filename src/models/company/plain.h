// The tail of a company's total by brute force.
#pragma once

#include <cstddef>
#include <cstdint>

#include "engine/parallel.h"
#include "models/company/company.h"

namespace estrisk {

struct PlainJob {
  const Company& company;
  BandedRows factor;  // the copula's lower Cholesky factor
  std::size_t paths;
  double count;  // of those in the tail
  std::uint64_t seed;
};

struct Quantile {
  double value;
  double error;
};

// With w a path's weight in the tail, fills a column for each risk and one for the total with the
// sums of w y and (w y)^2, where y is its value less its mean at the value at risk, and last that
// mean. Only the paths near the tail are kept, and they are drawn again for their risks.
Quantile sum_plain_tail(const Execution& execution, const PlainJob& job, Matrix sums);

// Fills a row for each path and a column for each risk.
void simulate_company(const Execution& execution, const PlainJob& job, Matrix losses);

// One risk at each of `scores`, in place. Not for a mixture.
void risk_values(Simd simd, const Marginal& risk, Span scores);

}  // namespace estrisk
