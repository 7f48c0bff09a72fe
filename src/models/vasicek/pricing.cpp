// Defines what pricing.h declares.

#include "models/vasicek/pricing.h"

#include "numerics/exponential_sum.h"

#define ESTRISK_LANES_FILE "models/vasicek/pricing_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {
namespace {

// Long and short positions need root searches, and Fenton-Wilkinson a double sum.
std::size_t portfolio_block_size(const BondPositions& bonds, const std::size_t levels) {
  const auto [lowest, highest] = std::minmax_element(bonds.value.begin(), bonds.value.end());
  const auto size = static_cast<double>(bonds.value.size);
  const double per_pair = *lowest < 0.0 && *highest > 0.0 ? 500.0 : 2.0;
  return block_size_for(size * (10.0 + per_pair * size * static_cast<double>(levels)));
}

}  // namespace

void vasicek_bond_prices(const Execution& execution, const VasicekPriceJob& job) {
  parallel_for(execution, job.prices.rows,
               block_size_for(6.0 * static_cast<double>(job.maturity.size)),
               ESTRISK_KERNEL(execution.simd, fill_prices), job);
}

void vasicek_lambda(const Execution& execution, const VasicekLambdaJob& job) {
  parallel_for(execution, job.lambda.size, portfolio_block_size(job.bonds, 1),
               ESTRISK_KERNEL(execution.simd, fill_lambda), job);
}

void vasicek_scr(const Execution& execution, const VasicekScrJob& job) {
  parallel_for(execution, job.scr.rows, portfolio_block_size(job.bonds, job.score.size),
               ESTRISK_KERNEL(execution.simd, fill_scr), job);
}

}  // namespace estrisk
