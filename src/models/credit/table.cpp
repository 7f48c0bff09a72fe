// Defines what table.h declares.

#include "models/credit/table.h"

#include <algorithm>
#include <cmath>

#include "models/credit/figures.h"
#include "numerics/special.h"

namespace estrisk {
namespace {

double recycled(const ConstMatrix values, const std::size_t row, const std::size_t column) {
  return values(std::min(row, values.rows - 1), std::min(column, values.columns - 1));
}

void fill_cell(const CreditJob& job, const CreditFigure figure, const std::size_t row,
               const std::size_t column) {
  const auto at = [&](const std::size_t parameter) { return job.firms(row, parameter); };
  const Firm firm{at(0), at(1), at(2), at(3), at(4), at(5), at(6)};
  const CreditContract contract{job.maturity[column], recycled(job.quote, row, column),
                                recycled(job.senior_quote, row, column), job.accrual,
                                job.frequency};
  job.values(row, column) = std::isnan(firm.assets) ? kNotANumber : figure(firm, contract);
}

// The firms of one maturity are taken kMaxLanes at a time.
std::size_t groups_of(const CreditJob& job) { return (job.firms.rows + kMaxLanes - 1) / kMaxLanes; }

}  // namespace
}  // namespace estrisk

#define ESTRISK_LANES_FILE "models/credit/table_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {

void credit_table(const Execution& execution, const CreditJob& job) {
  const double longest = *std::max_element(job.maturity.begin(), job.maturity.end());
  const double payments = std::isfinite(job.frequency) ? longest * job.frequency : 0.0;
  const bool zero_coupon =
      job.figure == "price" && job.quote.rows * job.quote.columns == 1 && job.quote(0, 0) == 0.0;
  if (zero_coupon || job.figure == "premium" || job.figure == "probability" ||
      job.figure == "barrier_probability") {
    parallel_for(execution, groups_of(job) * job.maturity.size,
                 block_size_for(200.0 * (1.0 + payments)),
                 ESTRISK_KERNEL(execution.simd, fill_credit_groups), job);
    return;
  }
  const CreditFigure figure = credit_figure(job.figure);
  const std::size_t rows = job.firms.rows;
  parallel_for(execution, rows * job.maturity.size, block_size_for(500.0 * (1.0 + payments)),
               [&](const Range block) {
                 for (std::size_t cell = block.begin; cell < block.end; ++cell) {
                   fill_cell(job, figure, cell % rows, cell / rows);
                 }
               });
}

}  // namespace estrisk
