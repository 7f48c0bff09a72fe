// Defines what claims.h declares.

#include "models/compound/claims.h"

#include <algorithm>
#include <cmath>

#include "numerics/special.h"

namespace estrisk {

using Complex = std::complex<double>;

double Mixing::cumulant(const double z) const {
  if (variance == 0.0) {
    return z;
  }
  return law == MixingLaw::gamma ? std::log1p(-variance * z) / -variance
                                 : 2.0 * z / (1.0 + std::sqrt(1.0 - 2.0 * variance * z));
}

Complex Mixing::cumulant_slope(const Complex z) const {
  return 1.0 / (law == MixingLaw::gamma ? 1.0 - variance * z : std::sqrt(1.0 - 2.0 * variance * z));
}

Claims::Claims(const CompoundModels& models, const std::size_t row)
    : severity_(models.severity),
      table_(severity_.family == Family::table
                 ? std::make_shared<const QuantileTable>(severity_.parameters, row)
                 : nullptr),
      parameters_(table_ ? LawParameters{} : row_of(severity_.parameters, row)),
      law_(law_above(severity_.above)),
      mixing_{models.mixing, models.contagion[row]},
      log_frequency_(std::log(models.frequency[row])),
      deductible_(models.deductible),
      start_(std::max(models.floor, models.deductible)) {
  if (!(log_frequency_ < kInf && mixing_.variance >= 0.0)) {
    law_ = nullptr;
  }
  if (!law_) {
    return;
  }
  const double highest = severity_.shift + law_->quantile(-kInf);
  if (highest <= start_ || log_frequency_ == -kInf) {
    return;
  }
  constant_ = law_->lowest() == law_->quantile(-kInf);
  top_ = std::min(models.limit, highest - deductible_);
  if (constant_ || (top_ == models.limit && top_ < kInf)) {
    count_at_top_ = count_above(top_);
  }
}

std::unique_ptr<LossLaw> Claims::law_above(const double loss) const {
  const double above = loss - severity_.shift;
  return table_ ? make_law(table_, above) : make_law(severity_.family, parameters_, above);
}

double Claims::count_of_losses(const double loss) const {
  return std::exp(log_frequency_ + law_->log_survival(loss - severity_.shift));
}

double Claims::log_count_above(const double amount) const {
  if (top_ == 0.0) {
    return -kInf;
  }
  const double loss = std::max(amount + deductible_, start_);
  return log_frequency_ + (constant_ ? 0.0 : law_->log_survival(loss - severity_.shift));
}

double Claims::count_above(const double amount) const { return std::exp(log_count_above(amount)); }

double Claims::size_exceeded(const double count) const {
  const double half = std::min(log_count_above(0.0), log_frequency_) - std::log(2.0);
  return half > -kInf ? payment(law_->quantile(std::min(std::log(count), half) - log_frequency_))
                      : 0.0;
}

double Claims::mean_between(const double lower, const double upper) const {
  const double end = std::min(upper, top_);
  if (!(lower < end)) {
    return 0.0;
  }
  if (constant_) {
    return (end - lower) * count_at_top_;
  }
  double from = lower + deductible_;
  const double to = end + deductible_;
  double total = 0.0;
  if (from < start_) {
    total += (std::min(to, start_) - from) * count_of_losses(start_);
    from = start_;
  }
  // The unrecorded losses of a truncated fit, which has no shift.
  if (const double recorded = std::min(to, severity_.above); from < recorded) {
    total += std::exp(log_frequency_) * law_->partial_mean(from, recorded) +
             recorded * count_of_losses(recorded) -
             (from > 0.0 ? from * count_of_losses(from) : 0.0);
    from = recorded;
  }
  const double count = count_of_losses(from);
  const std::unique_ptr<LossLaw> beyond = from < to && count > 0.0 ? law_above(from) : nullptr;
  if (beyond) {
    const double mean = to == kInf ? beyond->tail_mean(beyond->lowest())
                                   : beyond->limited_mean(to - severity_.shift);
    total += count * (mean - (from - severity_.shift));
  }
  return total;
}

}  // namespace estrisk
