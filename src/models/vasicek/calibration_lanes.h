// Finds the risk-neutral drift a* at which the model gives a portfolio its market value, and how
// the bonds then move over a year.

#ifndef ESTRISK_VASICEK_CALIBRATION_LANES
#if ESTRISK_LANES == ESTRISK_WIDEST
#define ESTRISK_VASICEK_CALIBRATION_LANES
#endif

class Calibration {
 public:
  explicit Calibration(const BondPositions& bonds)
      : bonds_(bonds),
        gap_(bonds.value.size),
        slope_(bonds.value.size),
        log_price_(bonds.value.size),
        share_(bonds.value.size) {
    double gross = 0.0;
    for (const double value : bonds.value) {
      gross += std::abs(value);
      long_and_short_ = long_and_short_ || (value > 0.0) != (bonds.value[0] > 0.0);
    }
    for (std::size_t j = 0; j < size(); ++j) {
      log_price_.set(j, splat(bonds.log_price[j]));
      share_.set(j, splat(std::abs(bonds.value[j]) / gross));
    }
  }

  // Gives each lane its own prices for the same amounts, which must be of one sign.
  ESTRISK_INLINE void reprice(const ConstMatrix prices, const std::size_t row) {
    Lane gross{};
    for (std::size_t j = 0; j < size(); ++j) {
      log_price_.set(j, log(load(prices.column(j), row)));
      share_.set(j, std::abs(bonds_.value[j]) * exp(log_price_[j] - bonds_.log_price[j]));
      gross += share_[j];
    }
    for (std::size_t j = 0; j < size(); ++j) {
      share_.set(j, share_[j] / gross);
    }
  }

  ESTRISK_INLINE Lane share(const std::size_t bond) const { return share_[bond]; }

  bool long_and_short() const { return long_and_short_; }

  // ln(model price / market price) of a bond under the drift last imposed or solved for.
  ESTRISK_INLINE Lane gap(const std::size_t bond) const { return gap_[bond]; }

  ESTRISK_INLINE Lane impose(const Vasicek& model, const Lane r0, const Lane drift) {
    for (std::size_t j = 0; j < size(); ++j) {
      const BondLoadings loadings = bond_loadings(model.k, bonds_.maturity[j]);
      gap_.set(j, log_bond_price(loadings, r0, drift, model.sigma) - log_price_[j]);
      slope_.set(j, loadings.c);
    }
    return drift;
  }

  ESTRISK_INLINE Lane solve(const Vasicek& model, const Lane r0) {
    // Each gap is linear in the drift. Start where their weighted mean is 0: exact for one bond.
    impose(model, r0, Lane{});
    Lane mean_gap{};
    Lane mean_slope{};
    for (std::size_t j = 0; j < size(); ++j) {
      mean_gap += share_[j] * gap_[j];
      mean_slope += share_[j] * slope_[j];
    }
    Lane drift = move(mean_gap / mean_slope);
    if (size() == 1) {
      gap_.set(0, 0.0 * drift);
    } else {
      drift += match_gross_value();
    }
    return long_and_short_ ? drift + move(nearest_net_match()) : drift;
  }

 private:
  std::size_t size() const { return bonds_.value.size; }

  ESTRISK_INLINE Lane move(const Lane step) {
    for (std::size_t j = 0; j < size(); ++j) {
      gap_.set(j, gap_[j] - step * slope_[j]);
    }
    return step;
  }

  // Newton's method. A lane stops by itself, so that its neighbours do not change its digits.
  ESTRISK_INLINE Lane match_gross_value() {
    constexpr int kMaxSteps = 100;
    constexpr double kLastStep = 1e-8;  // leaves an error of its square
    Lane moved{};
    Lane last = splat(1.0);
    for (int i = 0; i < kMaxSteps && any(last > kLastStep); ++i) {
      const Lane step = move(last > kLastStep ? newton_step() : Lane{});
      moved += step;
      last = abs(step) * slope_[size() - 1];
    }
    return moved + move(last > kLastStep ? splat(kNan) : Lane{});
  }

  // The step towards sum of share (exp(gap) - 1) = 0. Small gaps, the usual case, need no
  // logarithm and only the series of exp.
  ESTRISK_INLINE Lane newton_step() const {
    Lane excess{};
    Lane derivative{};
    Lane widest{};
    for (std::size_t j = 0; j < size(); ++j) {
      const Lane term = share_[j] * expm1_small(gap_[j]);
      excess += term;
      derivative += (share_[j] + term) * slope_[j];
      widest = max(widest, abs(gap_[j]));
    }
    const Lane step = excess / derivative;
    if (any(widest > kSmallExponent)) {
      const Lane far = logarithmic_step();
      return widest > kSmallExponent ? far : step;
    }
    return step;
  }

  // The step on ln(sum of share exp(gap)), which is convex and falling: it converges from anywhere.
  Lane logarithmic_step() const {
    Lane largest = gap_[0];
    for (std::size_t j = 1; j < size(); ++j) {
      largest = max(largest, gap_[j]);
    }
    Lane sum{};
    Lane derivative{};
    for (std::size_t j = 0; j < size(); ++j) {
      const Lane term = share_[j] * exp(gap_[j] - largest);
      sum += term;
      derivative += term * slope_[j];
    }
    return (log_unchecked(sum) + largest) * (sum / derivative);
  }

  // With short positions the net value may be matched by several drifts or by none. Take the
  // one nearest to the match of the gross value, where the bonds' own prices fit best.
  Lane nearest_net_match() const {
    Lane steps{};
    const double market_value = bonds_.market_value();
    ExponentialSum mismatch;
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      mismatch.clear();
      if (market_value != 0.0) {
        mismatch.push_back(term_of(-market_value, 0.0, 0.0));
      }
      for (std::size_t j = 0; j < size(); ++j) {
        mismatch.push_back(term_of(bonds_.value[j], gap_[j][lane], slope_[j][lane]));
      }
      steps[lane] = -nearest_sign_change(mismatch, kReach / slope_[size() - 1][lane]);
    }
    return steps;
  }

  // The search ends where the longest bond's price is off by a factor of exp(kReach).
  static constexpr double kReach = 10.0;

  BondPositions bonds_;
  LaneBuffer gap_;
  LaneBuffer slope_;  // -d gap / d drift
  LaneBuffer log_price_;
  LaneBuffer share_;  // of the gross value
  bool long_and_short_ = false;
};

// A bond's price in a year is its forward price P(T) / P(1) times exp(-s^2 / 2 - B (r1 - f)),
// where B = B(T - 1), s = B sd(r1) and f is the mean of r1 under the one-year forward measure.
// Unlike a fresh evaluation of ln P(T - 1), this does not cancel when k is well below 0.
class YearAhead {
 public:
  // `premium` is the drift of the rate less the risk-neutral `drift`.
  ESTRISK_INLINE YearAhead(const Vasicek& model, const Lane drift, const Lane premium)
      : model_(model),
        drift_(drift),
        year_(bond_loadings(model.k, 1.0)),
        rate_sd_(model.sigma * sqrt(year_.b * (1.0 - 0.5 * model.k * year_.b))),
        above_forward_(year_.b * (premium + 0.5 * model.sigma * model.sigma * year_.b)) {}

  // In place of the model's own one-year yield.
  ESTRISK_INLINE void discount_at(const Lane spot, const Lane r0) {
    carry_ = -log_bond_price(year_, r0, drift_, model_.sigma) - spot;
  }

  // The mean and the sd of ln(discounted price in a year / market price today).
  ESTRISK_INLINE LanePair growth(const double maturity, const Lane gap) const {
    const Lane loading = rate_loading(model_.k, maturity - 1.0);
    const Lane spread = loading * rate_sd_;
    return {gap + carry_ - loading * above_forward_ - 0.5 * spread * spread, spread};
  }

 private:
  Vasicek model_;
  Lane drift_;
  BondLoadings year_;
  Lane rate_sd_;
  Lane above_forward_;
  Lane carry_{};
};

#endif
