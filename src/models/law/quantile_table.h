// The law of a loss that is known only through a table of its quantiles.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "engine/matrix.h"
#include "models/law/law.h"

namespace estrisk {

// A row holds the log odds of the first knot, the step between knots, a unit, and then
// asinh(quantile / unit) at each knot. Monotone cubics join the knots. The little that lies below
// the first knot is put on it, and a generalised Pareto tail follows the last.
class QuantileTable {
 public:
  QuantileTable(ConstMatrix tables, std::size_t row);

  bool exists() const { return exists_; }
  double log_survival(double x) const;
  double quantile(double log_survival) const;
  double tail_mean(double x) const;

 private:
  double odds_of(double x) const;
  double odds_at(const std::size_t knot) const {
    return first_ + step_ * static_cast<double>(knot);
  }
  double loss_at(double odds) const;
  // The integral of the loss over the probabilities between two log odds of one cell.
  double partial_mean(double lower, double upper) const;
  void fit_tail();

  double first_;
  double step_;
  double unit_;
  std::vector<double> values_;
  std::vector<double> slopes_;  // for one step
  std::vector<double> beyond_;  // the integral of the loss over all probabilities above each knot
  bool exists_ = false;
  double last_ = 0.0;
  double log_last_ = 0.0;  // of the probability of exceeding the last knot
  double scale_ = 0.0;
  double shape_ = 0.0;
};

// Null if the table holds a NaN, or no loss can exceed `above`.
std::unique_ptr<LossLaw> make_law(const std::shared_ptr<const QuantileTable>& table, double above);

}  // namespace estrisk
