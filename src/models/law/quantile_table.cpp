// Defines what quantile_table.h declares.

#include "models/law/quantile_table.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numerics/special.h"

namespace estrisk {
namespace {

// Hermite's cubic from 0 to 1. It rises if both slopes lie from 0 to 3.
double unit_cubic(const double u, const double left, const double right) {
  const double from = left < 3.0 ? left : 3.0;
  const double to = right < 3.0 ? right : 3.0;
  return u * (u * (3.0 - 2.0 * u) + (1.0 - u) * (from * (1.0 - u) - to * u));
}

double log_survival_of_odds(const double odds) { return -std::log1p(std::exp(odds)); }

class TabulatedLaw final : public LossLaw {
 public:
  TabulatedLaw(std::shared_ptr<const QuantileTable> table, const double above)
      : table_(std::move(table)), above_(above), log_mass_(table_->log_survival(above)) {}

  double log_density(const double x) const override {
    const double step = 1e-6 * std::abs(x);
    const double fall = log_survival(x - step) - log_survival(x + step);
    return log_survival(x) + std::log(fall / (2.0 * step));
  }
  double log_survival(const double x) const override { return table_->log_survival(x) - log_mass_; }
  double quantile(const double log_survival) const override {
    return std::max(table_->quantile(log_survival + log_mass_), above_);
  }
  double tail_mean(const double x) const override { return table_->tail_mean(x); }

  double limited_mean(const double limit) const override {
    const double low = lowest();
    return limit > low ? low + area(low, limit) : limit;
  }
  double partial_mean(const double lower, const double upper) const override {
    return area(lower, upper) + lower * std::exp(log_survival(lower)) -
           upper * std::exp(log_survival(upper));
  }

 private:
  // The integral of the survival function.
  double area(const double lower, const double upper) const {
    const auto excess = [&](const double x) {
      return std::exp(log_survival(x)) * (tail_mean(x) - x);
    };
    const double whole = excess(lower);
    const double closed = whole - (log_survival(upper) > -kInf ? excess(upper) : 0.0);
    if (upper == kInf || whole < 10.0 * closed) {
      return upper == kInf ? whole : closed;
    }
    // Simpson's rule, on pieces that grow with their distance from the lower end.
    constexpr int kPieces = 400;
    const double unit =
        std::min(upper - lower, quantile(log_survival(lower) - 0.01) - lower + 1e-300);
    const double step = std::asinh((upper - lower) / unit) / kPieces;
    double sum = 0.0;
    for (int i = 0; i <= kPieces; ++i) {
      const double weight = i == 0 || i == kPieces ? 1.0 : 2.0 + 2.0 * (i % 2);
      const double x = lower + unit * std::sinh(i * step);
      sum += weight * std::cosh(i * step) * std::exp(log_survival(x));
    }
    return sum * unit * step / 3.0;
  }

  std::shared_ptr<const QuantileTable> table_;
  double above_;
  double log_mass_;
};

}  // namespace

QuantileTable::QuantileTable(const ConstMatrix tables, const std::size_t row)
    : first_(tables(row, 0)), step_(tables(row, 1)), unit_(tables(row, 2)) {
  for (std::size_t j = 3; j < tables.columns; ++j) {
    const double value = tables(row, j);
    if (!std::isfinite(value)) {
      return;
    }
    values_.push_back(values_.empty() ? value : std::max(value, values_.back()));
  }
  exists_ = true;
  const std::size_t end = values_.size() - 1;
  for (std::size_t i = 0; i <= end; ++i) {
    const std::size_t left = i > 0 ? i - 1 : 0;
    const std::size_t right = std::min(i + 1, end);
    const double near = (values_[right] - values_[left]) / static_cast<double>(right - left);
    const double far = i >= 2 && i + 2 <= end ? (values_[i + 2] - values_[i - 2]) / 4.0 : near;
    slopes_.push_back(std::max((4.0 * near - far) / 3.0, 0.0));
  }
  fit_tail();
  beyond_.assign(end + 1, kInf);
  if (shape_ < 1.0) {
    beyond_[end] = std::exp(log_last_) * (last_ + scale_ / (1.0 - shape_));
  }
  for (std::size_t i = end; i-- > 0;) {
    beyond_[i] = beyond_[i + 1] + partial_mean(odds_at(i), odds_at(i + 1));
  }
}

// Through the last knot and those 2 and 4 log odds before it.
void QuantileTable::fit_tail() {
  constexpr double kSpan = 2.0;
  const double odds = odds_at(values_.size() - 1);
  last_ = loss_at(odds);
  log_last_ = log_survival_of_odds(odds);
  const double rise = last_ - loss_at(odds - kSpan);
  const double earlier = loss_at(odds - kSpan) - loss_at(odds - 2.0 * kSpan);
  if (rise > 0.0 && earlier > 0.0) {
    shape_ = std::log(rise / earlier) / kSpan;
    // The marks cannot tell a shape just under 1 from one of 1, which has no mean.
    shape_ = std::abs(shape_ - 1.0) < 1e-4 ? 1.0 : shape_;
    scale_ = rise / scaled_expm1(-shape_, kSpan);
  }
}

double QuantileTable::loss_at(const double odds) const {
  const auto end = static_cast<double>(values_.size() - 1);
  const double place = std::clamp((odds - first_) / step_, 0.0, end);
  const auto i = static_cast<std::size_t>(std::min(place, end - 1.0));
  const double rise = values_[i + 1] - values_[i];
  const double share =
      unit_cubic(place - static_cast<double>(i), slopes_[i] / rise, slopes_[i + 1] / rise);
  return unit_ * std::sinh(values_[i] + rise * share);
}

// For a loss from the first knot to the last.
double QuantileTable::odds_of(const double x) const {
  const double value = std::asinh(x / unit_);
  const auto after = std::upper_bound(values_.begin() + 1, values_.end() - 1, value);
  const auto i = static_cast<std::size_t>(after - values_.begin()) - 1;
  const double rise = values_[i + 1] - values_[i];
  const double u = rise > 0.0 ? std::clamp((value - values_[i]) / rise, 0.0, 1.0) : 1.0;
  return odds_at(i) + step_ * unit_cubic(u, rise / slopes_[i], rise / slopes_[i + 1]);
}

// By Gauss and Legendre's rule of three points.
double QuantileTable::partial_mean(const double lower, const double upper) const {
  const auto weighted = [&](const double node) {
    const double odds = lower + (upper - lower) * node;
    return loss_at(odds) / (2.0 + 2.0 * std::cosh(odds));
  };
  constexpr double kNode = 0.1127016653792583;
  return (upper - lower) * (5.0 * (weighted(kNode) + weighted(1.0 - kNode)) + 8.0 * weighted(0.5)) /
         18.0;
}

double QuantileTable::log_survival(const double x) const {
  if (x < last_) {
    return x < unit_ * std::sinh(values_.front()) ? 0.0 : log_survival_of_odds(odds_of(x));
  }
  const bool inside = x < kInf && scale_ + shape_ * (x - last_) > 0.0;
  return inside ? log_last_ - scaled_log1p(shape_, (x - last_) / scale_) : -kInf;
}

double QuantileTable::quantile(const double log_survival) const {
  if (log_survival >= log_last_) {
    return loss_at(log1m_exp(std::min(log_survival, 0.0)) - log_survival);
  }
  return scale_ > 0.0 ? last_ + scale_ * scaled_expm1(shape_, log_last_ - log_survival) : last_;
}

double QuantileTable::tail_mean(const double x) const {
  if (x >= last_) {
    return shape_ < 1.0 ? x + std::max(scale_ + shape_ * (x - last_), 0.0) / (1.0 - shape_) : kInf;
  }
  const double lowest = unit_ * std::sinh(values_.front());
  if (x <= lowest) {
    return beyond_.front() - lowest * std::expm1(log_survival_of_odds(first_));
  }
  const double odds = odds_of(x);
  const auto next =
      std::min(static_cast<std::size_t>((odds - first_) / step_) + 1, values_.size() - 1);
  return (beyond_[next] + partial_mean(odds, odds_at(next))) / std::exp(log_survival_of_odds(odds));
}

std::unique_ptr<LossLaw> make_law(const std::shared_ptr<const QuantileTable>& table,
                                  const double above) {
  if (!table->exists() || table->log_survival(above) == -kInf) {
    return nullptr;
  }
  return std::make_unique<TabulatedLaw>(table, above);
}

}  // namespace estrisk
