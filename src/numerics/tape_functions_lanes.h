// The functions of a tape over lanes, with R's answers at the edges of their domains.

template <double (*Function)(double)>
ESTRISK_INLINE Lane lane_by_lane(const Lane x) {
  Lane result{};
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    result[lane] = Function(x[lane]);
  }
  return result;
}

// `result`, with the function's own value where x is not a positive number of ordinary size.
template <double (*Function)(double)>
ESTRISK_INLINE Lane unless_extreme(const Lane x, const Lane result) {
  const Lane size = x > 1e-100 ? x : splat(kInfinity);
  return any(size > 1e100) ? (size > 1e100 ? lane_by_lane<Function>(x) : result) : result;
}

// A comparison with a missing value is missing.
ESTRISK_INLINE Lane truth(const Mask holds, const Lane x, const Lane y) {
  const Lane fails = abs(x) + abs(y) >= 0.0 ? Lane{} : splat(kNan);
  return holds ? splat(1.0) : fails;
}

// A product that is 0 if either factor is, whatever the other.
ESTRISK_INLINE Lane gate(const Lane x, const Lane y) {
  return (x == 0.0 ? Lane{} : y) * (y == 0.0 ? Lane{} : x);
}

inline double edge_power(const double x, const double y) {
  if (x == 0.0 && y < 0.0) {
    return kInfinity;
  }
  const bool fractional = x == -kInfinity && y != std::floor(y);
  return fractional || (x < 0.0 && std::isinf(y)) ? kNan : std::pow(x, y);
}

ESTRISK_INLINE Lane power(const Lane x, const Lane y, const Lane log_x) {
  const Lane exponent = y * log_x;
  Lane result = exp(exponent);
  if (any(0.0 * exponent != 0.0)) {
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      if (!std::isfinite(exponent[lane])) {
        result[lane] = edge_power(x[lane], y[lane]);
      }
    }
  }
  return result;
}

// The series of log Gamma and its derivatives are exact to rounding from here up.
constexpr double kStirlingFrom = 10.0;

// log Gamma(x) less Stirling's formula.
ESTRISK_INLINE Lane stirling_rest(const Lane x) {
  constexpr std::array<double, 7> kSeries{1.0 / 12,   -1.0 / 360,        1.0 / 1260, -1.0 / 1680,
                                          1.0 / 1188, -691.0 / 360360.0, 1.0 / 156};
  const Lane inverse = 1.0 / x;
  return inverse * polynomial(inverse * inverse, kSeries);
}

// x (x + 1) ... (x + 9), and its first two derivatives.
struct RisingProduct {
  Lane value;
  Lane slope;
  Lane bend;
};

ESTRISK_INLINE RisingProduct rising_product(const Lane x) {
  RisingProduct product{x, splat(1.0), Lane{}};
  for (int step = 1; step < 10; ++step) {
    const Lane factor = x + static_cast<double>(step);
    product = {product.value * factor, product.slope * factor + product.value,
               product.bend * factor + 2.0 * product.slope};
  }
  return product;
}

inline Lane log_gamma_lanes(const Lane x) {
  const Lane y = x < kStirlingFrom ? x + kStirlingFrom : x;
  Lane result = (y - 0.5) * log(y) - y + kLogRootTwoPi + stirling_rest(y);
  if (any(x < kStirlingFrom)) {
    result -= x < kStirlingFrom ? log(rising_product(x).value) : Lane{};
    result = abs(x - 1.5) == 0.5 ? Lane{} : result;
  }
  return unless_extreme<log_abs_gamma>(x, result);
}

ESTRISK_INLINE Lane digamma_lanes(const Lane x) {
  constexpr std::array<double, 7> kSeries{1.0 / 12,  -1.0 / 120,     1.0 / 252, -1.0 / 240,
                                          1.0 / 132, -691.0 / 32760, 1.0 / 12};
  const Lane y = x < kStirlingFrom ? x + kStirlingFrom : x;
  const Lane inverse = 1.0 / y;
  const Lane square = inverse * inverse;
  const RisingProduct product = rising_product(min(x, splat(kStirlingFrom)));
  const Lane steps = x < kStirlingFrom ? product.slope / product.value : Lane{};
  return unless_extreme<digamma_of>(
      x, log(y) - 0.5 * inverse - square * polynomial(square, kSeries) - steps);
}

ESTRISK_INLINE Lane trigamma_lanes(const Lane x) {
  constexpr std::array<double, 8> kSeries{1.0,       1.0 / 6,  -1.0 / 30,     1.0 / 42,
                                          -1.0 / 30, 5.0 / 66, -691.0 / 2730, 7.0 / 6};
  const Lane inverse = 1.0 / (x < kStirlingFrom ? x + kStirlingFrom : x);
  const Lane square = inverse * inverse;
  const RisingProduct product = rising_product(min(x, splat(kStirlingFrom)));
  const Lane share = 1.0 / product.value;
  const Lane slope = product.slope * share;
  const Lane steps = x < kStirlingFrom ? slope * slope - product.bend * share : Lane{};
  return unless_extreme<trigamma_of>(x,
                                     0.5 * square + inverse * polynomial(square, kSeries) + steps);
}

// log Gamma(x + rise) - log Gamma(x) for rise >= 0, which keeps its digits however large x is.
ESTRISK_INLINE Lane log_rise(const Lane x, const Lane rise) {
  const Lane top = x + rise;
  Lane result{};
  if (any(x >= kStirlingFrom)) {
    result = (x - 0.5) * log1p(rise / x) + rise * (log(top) - 1.0) +
             (stirling_rest(top) - stirling_rest(x));
  }
  if (any(~(x >= kStirlingFrom))) {
    result = x >= kStirlingFrom ? result : log_gamma_lanes(top) - log_gamma_lanes(x);
  }
  return result;
}

ESTRISK_INLINE Lane log_normal_cdf(const Lane x) {
  const Lane tail = normal_cdf(-abs(x));
  const Lane whole = 1.0 - tail;
  // As in log1p(), the last term puts back what rounding took from 1 - tail.
  Lane result = log(x > 0.0 ? whole : tail) + (x > 0.0 ? ((1.0 - whole) - tail) / whole : Lane{});
  if (any(x < -36.0)) {
    constexpr std::array<double, 7> kMills{1.0, -1.0, 3.0, -15.0, 105.0, -945.0, 10395.0};
    const Lane far = -0.5 * x * x - kLogRootTwoPi + log(polynomial(1.0 / (x * x), kMills) / -x);
    result = x < -36.0 ? far : result;
  }
  return result;
}
