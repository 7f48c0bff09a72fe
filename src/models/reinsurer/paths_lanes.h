// Kernels of paths.h.

struct RatePath {
  Lane last;
  Lane integral;
};

// Ninomiya and Victoir's splitting, which is of second order and stays positive (Alfonsi 2010).
// It needs v^2 <= 4 inflow. Other rates sit at zero so often that they get exact transitions.
class RateStepper {
 public:
  explicit RateStepper(const ReinsurerPaths& paths)
      : rate_(paths.rate),
        steps_(paths.steps),
        dt_(paths.maturity / static_cast<double>(steps_)),
        decay_(std::exp(-0.5 * rate_.speed * dt_)),
        span_(-std::expm1(-0.5 * rate_.speed * dt_) / rate_.speed),
        weight_(std::tanh(0.5 * rate_.speed * dt_) / rate_.speed) {}

  RatePath run(Stream& stream) const {
    const double quarter = 0.25 * rate_.volatility * rate_.volatility;
    const RatePath sums = quarter <= rate_.inflow ? split(stream, quarter) : exact(stream, quarter);
    // The trapezoid rule, with weights that make the mean exact.
    const double rest = static_cast<double>(steps_) * (dt_ - 2.0 * weight_) / rate_.speed;
    return {sums.last,
            weight_ * (rate_.start + 2.0 * sums.integral - sums.last) + rest * rate_.inflow};
  }

 private:
  RatePath split(Stream& stream, const double quarter) const {
    const double drift = (rate_.inflow - quarter) * span_;
    const double shock = std::sqrt(quarter * dt_);
    std::array<Lane, 12> normals{};
    RatePath path{splat(rate_.start), Lane{}};
    for (std::size_t done = 0; done < steps_; done += normals.size()) {
      stream.normals(normals);
      for (std::size_t i = 0; i < std::min(normals.size(), steps_ - done); ++i) {
        const Lane root = sqrt(drift + decay_ * path.last) + shock * normals[i];
        path.last = decay_ * root * root + drift;
        path.integral += path.last;
      }
    }
    return path;
  }

  RatePath exact(Stream& stream, const double quarter) const {
    const double scale = 2.0 * quarter * span_ * (1.0 + decay_);
    RatePath path{splat(rate_.start), Lane{}};
    for (std::size_t i = 0; i < steps_; ++i) {
      const Lane shape = 0.5 * rate_.inflow / quarter +
                         poisson_variate(stream, decay_ * decay_ / scale * path.last);
      path.last = scale * gamma_variate(stream, max(shape, splat(1e-100)));
      path.integral += path.last;
    }
    return path;
  }

  CirRate rate_;
  std::size_t steps_;
  double dt_;
  double decay_;
  double span_;
  double weight_;
};

// The item's mean at maturity given the rates. The rate's equation gives v times its noise.
ESTRISK_INLINE Lane forward_value(const ReinsurerPaths& paths, const BalanceItem& item,
                                  const RatePath& path) {
  const CirRate& rate = paths.rate;
  const Lane noise =
      path.last - rate.start - rate.inflow * paths.maturity + rate.speed * path.integral;
  const double exposure = item.elasticity * rate.volatility;
  return item.start *
         exp((1.0 - 0.5 * exposure * exposure) * path.integral + item.elasticity * noise);
}

ESTRISK_INLINE Lane own_shock(const ReinsurerPaths& paths, const BalanceItem& item, const Lane z) {
  const double sd = item.volatility * std::sqrt(paths.maturity);
  return exp(sd * (z - 0.5 * sd));
}

inline void add_payoffs(const ReinsurerPaths& paths, const Layers& layers, const std::size_t first,
                        const ConstSpan losses, const Span sums) {
  const std::size_t groups = (losses.size + kLanes - 1) / kLanes;
  const RateStepper stepper(paths);
  LaneBuffer state(4 * groups);
  for (std::size_t i = 0; i < groups; ++i) {
    Stream stream({paths.seed, Purpose::market_paths, first}, i * kLanes);
    const LanePair z = stream.normal_pair();
    const RatePath path = stepper.run(stream);
    state.set(4 * i, load_or(losses, i * kLanes, 0.0));
    state.set(4 * i + 1, exp(-path.integral));
    state.set(4 * i + 2,
              forward_value(paths, paths.assets, path) * own_shock(paths, paths.assets, z.first));
    state.set(4 * i + 3, forward_value(paths, paths.liabilities, path) *
                             own_shock(paths, paths.liabilities, z.second));
  }
  for (std::size_t layer = 0; layer < layers.cap.size; ++layer) {
    const double attachment = layers.attachment[layer];
    const Lane width = splat(layers.cap[layer] - attachment);
    std::array<Lane, 5> totals{};
    for (std::size_t i = 0; i < groups; ++i) {
      const Lane claim = min(max(state[4 * i] - attachment, Lane{}), width);
      const Lane value = claim * state[4 * i + 1];
      const Lane debts = state[4 * i + 3] + claim;
      const Lane lost =
          state[4 * i + 2] < debts ? value - value * state[4 * i + 2] / debts : Lane{};
      totals[0] += value;
      totals[1] += lost;
      totals[2] += value * value;
      totals[3] += lost * lost;
      totals[4] += value * lost;
    }
    for (std::size_t j = 0; j < totals.size(); ++j) {
      sums[totals.size() * layer + j] = total(totals[j]);
    }
  }
}

// E (1 - V / debts)^+ for a lognormal V with this ratio of its mean to the debts: a put.
ESTRISK_INLINE Lane lost_share(const Lane cover, const double sd) {
  const Lane score = log(cover) / sd + 0.5 * sd;
  return cover < 1e100 ? normal_cdf(sd - score) - cover * normal_cdf(-score) : Lane{};
}

inline void add_default_shares(const DefaultCurveJob& job, const Range block, const Span sums) {
  constexpr std::size_t kStrata = 8;
  constexpr std::size_t kFirstClaim = 4;
  const ReinsurerPaths& paths = job.paths;
  const std::size_t size = kFirstClaim + job.claims.size;
  const std::size_t groups = (block.end - block.begin + kLanes - 1) / kLanes;
  const bool simulated = job.shocks.rows == 0;
  const double sd = std::max(paths.assets.volatility * std::sqrt(paths.maturity), 1e-100);
  const RateStepper stepper(paths);
  const std::vector<double> ones(block.end - block.begin, 1.0);
  LaneBuffer values(size * groups);
  for (std::size_t i = 0; i < groups; ++i) {
    Stream stream({paths.seed, Purpose::market_paths, block.begin}, i * kLanes);
    const Lane uniform = stream.uniform_pair(stream.take_position(), 0).first;
    const RatePath path = stepper.run(stream);
    const Lane counted = load_or(ConstSpan{ones.data(), ones.size()}, i * kLanes, 0.0);
    const Lane discount = exp(-path.integral);
    values.set(i, counted);
    values.set(groups + i, counted * (discount - job.control_means[0]));
    values.set(2 * groups + i, counted * (path.last - job.control_means[1]));
    values.set(3 * groups + i, counted * (path.integral - job.control_means[2]));
    const Lane assets = forward_value(paths, paths.assets, path);
    const Lane liabilities = forward_value(paths, paths.liabilities, path);
    for (std::size_t node = 0; node < (simulated ? kStrata : job.shocks.rows); ++node) {
      const Lane z = simulated ? normal_quantile((static_cast<double>(node) + uniform) / kStrata)
                               : splat(job.shocks(node, 0));
      const Lane weight = counted * discount * (simulated ? 1.0 / kStrata : job.shocks(node, 1));
      const Lane owed = liabilities * own_shock(paths, paths.liabilities, z);
      for (std::size_t k = 0; k < job.claims.size; ++k) {
        const std::size_t place = (kFirstClaim + k) * groups + i;
        values.set(place, values[place] + weight * lost_share(assets / (owed + job.claims[k]), sd));
      }
    }
  }
  std::fill(sums.begin(), sums.end(), 0.0);
  for (std::size_t column = 0; column < size; ++column) {
    for (std::size_t row = 0; row <= column; ++row) {
      Lane sum{};
      for (std::size_t i = 0; i < groups; ++i) {
        sum += values[row * groups + i] * values[column * groups + i];
      }
      sums[column * size + row] = total(sum);
    }
  }
}
