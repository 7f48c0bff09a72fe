// Finds the risk-neutral drift a* at which the model gives a portfolio its market value.

class Calibration {
 public:
  explicit Calibration(const BondPositions& bonds)
      : bonds_(bonds), gap_(bonds.value.size), slope_(bonds.value.size) {
    double gross = 0.0;
    for (const double value : bonds.value) {
      gross += std::abs(value);
      long_and_short_ = long_and_short_ || (value > 0.0) != (bonds.value[0] > 0.0);
    }
    for (const double value : bonds.value) {
      share_.push_back(std::abs(value) / gross);
    }
  }

  bool long_and_short() const { return long_and_short_; }

  // ln(model price / market price) of a bond under the drift last imposed or solved for.
  ESTRISK_INLINE Lane gap(const std::size_t bond) const { return gap_[bond]; }

  ESTRISK_INLINE Lane impose(const Vasicek& model, const Lane r0, const Lane drift) {
    for (std::size_t j = 0; j < size(); ++j) {
      const BondLoadings loadings = bond_loadings(model.k, bonds_.maturity[j]);
      gap_.set(j, log_bond_price(loadings, r0, drift, model.sigma) - bonds_.log_price[j]);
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
  LaneBuffer slope_;           // -d gap / d drift
  std::vector<double> share_;  // of the gross value
  bool long_and_short_ = false;
};
