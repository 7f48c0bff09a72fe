// The payments of a mixed compound Poisson model, described by how many exceed each amount.
#pragma once

#include <algorithm>
#include <complex>
#include <cstddef>
#include <memory>

#include "engine/matrix.h"
#include "models/law/figures.h"
#include "models/law/quantile_table.h"

namespace estrisk {

enum class MixingLaw { gamma, inverse_gaussian };

// The random factor C on the mean count, which has mean 1.
struct Mixing {
  MixingLaw law;
  double variance;

  // log E exp(z C) and its derivative, for z with no positive real part to speak of. The first has
  // its complex form in spectrum_lanes.h.
  double cumulant(double z) const;
  std::complex<double> cumulant_slope(std::complex<double> z) const;
};

// A loss X above `floor` pays min(X - deductible, limit) if that is positive. `frequency` is the
// mean number of losses above severity.above. Every column has one row for each parameter set.
struct CompoundModels {
  LossModels severity;
  ConstSpan frequency;
  ConstSpan contagion;
  MixingLaw mixing;
  double floor;
  double deductible;
  double limit;
};

// Nothing here divides by the number of payments, which is infinite on some edges of a family.
class Claims {
 public:
  Claims(const CompoundModels& models, std::size_t row);

  bool exists() const { return law_ != nullptr; }
  bool is_tabulated() const { return table_ != nullptr; }
  const Mixing& mixing() const { return mixing_; }

  // The mean number of payments above an amount from 0 up to top(), and its logarithm.
  double log_count_above(double amount) const;
  double count_above(double amount) const;

  // The largest payment, and the mean number of payments of exactly that size.
  double top() const { return top_; }
  double count_at_top() const { return count_at_top_; }

  // The payment that is exceeded `count` times on average, or a smaller count's if that is as
  // many as half of them.
  double size_exceeded(double count) const;

  // The integral of count_above() in closed form. From 0 to Inf it is the mean total.
  double mean_between(double lower, double upper) const;

  // The law of a loss that pays, and what it pays. The law is null if there is none.
  std::unique_ptr<LossLaw> paying_law() const { return law_above(start_); }
  double payment(const double loss) const {
    return std::clamp(severity_.shift + loss - deductible_, 0.0, top_);
  }

 private:
  std::unique_ptr<LossLaw> law_above(double loss) const;
  double count_of_losses(double loss) const;

  LossModels severity_;
  std::shared_ptr<const QuantileTable> table_;
  LawParameters parameters_;
  std::unique_ptr<LossLaw> law_;
  Mixing mixing_;
  double log_frequency_;
  double deductible_;
  double start_;
  double top_ = 0.0;
  double count_at_top_ = 0.0;
  bool constant_ = false;
};

}  // namespace estrisk
