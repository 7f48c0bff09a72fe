// Kernels of gp_profile.h, over y = (value - origin) / unit.

inline double largest_value(const ConstSpan values) {
  Lane largest = splat(-kInfinity);
  for (std::size_t i = 0; i < values.size; i += kLanes) {
    largest = max(largest, load(values, i));
  }
  for (std::size_t lane = 1; lane < kLanes; ++lane) {
    largest[0] = std::max(largest[0], largest[lane]);
  }
  return largest[0];
}

// The sums of y, ..., y^6, the sum of 1 / y over positive y, and the number of those.
inline std::array<double, 8> excess_sums(const ConstSpan values, const double origin,
                                         const double unit) {
  std::array<Lane, 8> sums{};
  for (std::size_t i = 0; i < values.size; i += kLanes) {
    const Lane y = (load_or(values, i, origin) - origin) / unit;
    Lane power = y;
#pragma GCC unroll 6
    for (std::size_t j = 0; j < 6; ++j) {
      sums[j] += power;
      power *= y;
    }
    sums[6] += y > 0.0 ? 1.0 / y : Lane{};
    sums[7] += y > 0.0 ? splat(1.0) : Lane{};
  }
  std::array<double, 8> totals{};
  for (std::size_t j = 0; j < totals.size(); ++j) {
    totals[j] = total(sums[j]);
  }
  return totals;
}

// The sums of log(1 + ratio y) and of its derivative in the ratio.
inline std::array<double, 2> log_sums(const ConstSpan values, const double origin,
                                      const double unit, const double ratio) {
  const double inverse_unit = 1.0 / unit;
  Lane logs{};
  Lane slopes{};
  // Several factors share one logarithm, unless their product could overflow or cancel.
  const std::size_t run = ratio > -0.7 && ratio < 1e30 ? (ratio > 0.0 ? 8 : 4) * kLanes : kLanes;
  for (std::size_t first = 0; first < values.size; first += run) {
    Lane excess{};  // the product less 1
    for (std::size_t i = first; i < std::min(first + run, values.size); i += kLanes) {
      const Lane y = (load_or(values, i, origin) - origin) * inverse_unit;
      const Lane z = ratio * y;
      excess = excess * (1.0 + z) + z;
      slopes += y / (1.0 + z);
    }
    const Lane product = 1.0 + excess;
    logs += log_unchecked(product) + (excess - (product - 1.0)) / product;
  }
  return {total(logs), total(slopes)};
}
