// Kernels of lattice.cpp: complex functions of each point of a spectrum.

struct ComplexLane {
  Lane real;
  Lane imag;
};

// Lanes past the end hold 0.
ESTRISK_INLINE ComplexLane load_complex(const ConstSpan parts, const std::size_t point) {
  const Lane low = load_or(parts, 2 * point, 0.0);
  const Lane high = load_or(parts, 2 * point + kLanes, 0.0);
  ComplexLane z{};
#pragma GCC unroll 4
  for (std::size_t lane = 0; lane < kLanes / 2; ++lane) {
    z.real[lane] = low[2 * lane];
    z.imag[lane] = low[2 * lane + 1];
    z.real[lane + kLanes / 2] = high[2 * lane];
    z.imag[lane + kLanes / 2] = high[2 * lane + 1];
  }
  return z;
}

ESTRISK_INLINE void store_complex(const Span parts, const std::size_t point, const ComplexLane& z) {
  Lane low{};
  Lane high{};
#pragma GCC unroll 4
  for (std::size_t lane = 0; lane < kLanes / 2; ++lane) {
    low[2 * lane] = z.real[lane];
    low[2 * lane + 1] = z.imag[lane];
    high[2 * lane] = z.real[lane + kLanes / 2];
    high[2 * lane + 1] = z.imag[lane + kLanes / 2];
  }
  store(parts, 2 * point, low);
  store(parts, 2 * point + kLanes, high);
}

// The argument of x + i y. A turn by an eighth leaves a tangent of at most 0.415 for the series.
ESTRISK_INLINE Lane argument_of(const Lane x, const Lane y) {
  constexpr std::array<double, 20> kSeries{1.0,      1.0 / 3,  1.0 / 5,  1.0 / 7,  1.0 / 9,
                                           1.0 / 11, 1.0 / 13, 1.0 / 15, 1.0 / 17, 1.0 / 19,
                                           1.0 / 21, 1.0 / 23, 1.0 / 25, 1.0 / 27, 1.0 / 29,
                                           1.0 / 31, 1.0 / 33, 1.0 / 35, 1.0 / 37, 1.0 / 39};
  const Lane small = min(abs(x), abs(y));
  const Lane large = max(abs(x), abs(y));
  const Lane turn = small > 0.4142 * large ? splat(1.0) : Lane{};
  const Lane tangent = (small - turn * large) / (large + turn * small);
  const Lane octant = turn * (kPi / 4) + tangent * polynomial(-tangent * tangent, kSeries);
  const Lane quadrant = abs(y) > abs(x) ? kPi / 2 - octant : octant;
  const Lane half = x < 0.0 ? kPi - quadrant : quadrant;
  return y < 0.0 ? -half : half;
}

// The modulus, where its square may overflow.
ESTRISK_INLINE Lane modulus_of(const Lane x, const Lane y) {
  const Lane large = max(abs(x), abs(y));
  const Lane ratio = min(abs(x), abs(y)) / large;
  return large * sqrt(1.0 + ratio * ratio);
}

// -log1p(-c z) / c
ESTRISK_INLINE ComplexLane gamma_cumulant(const double variance, const ComplexLane& z) {
  const Lane x = -variance * z.real;
  const Lane y = -variance * z.imag;
  Lane log_modulus = 0.5 * log1p(x * (2.0 + x) + y * y);
  if (any(abs(x) + abs(y) >= 1e100)) {
    log_modulus = abs(x) + abs(y) < 1e100 ? log_modulus : log(modulus_of(x, y));
  }
  return {log_modulus / -variance, argument_of(1.0 + x, y) / -variance};
}

// 2 z / (1 + sqrt(1 - 2 c z))
ESTRISK_INLINE ComplexLane inverse_gaussian_cumulant(const double variance, const ComplexLane& z) {
  const Lane x = 1.0 - 2.0 * variance * z.real;
  const Lane y = -2.0 * variance * z.imag;
  const Lane root = sqrt(0.5 * (modulus_of(x, y) + x));
  const Lane ratio = 0.5 * y / (root * (1.0 + root));
  const Lane factor = 2.0 / ((1.0 + root) * (1.0 + ratio * ratio));
  return {factor * (z.real + ratio * z.imag), factor * (z.imag - ratio * z.real)};
}

// Adds log E exp(z C) for each z of `exponents`. Real and imaginary parts alternate.
inline void add_cumulants(const Mixing& mixing, const ConstSpan exponents, const Span sums) {
  for (std::size_t point = 0; 2 * point < sums.size; point += kLanes) {
    ComplexLane z = load_complex(exponents, point);
    if (mixing.variance > 0.0) {
      z = mixing.law == MixingLaw::gamma ? gamma_cumulant(mixing.variance, z)
                                         : inverse_gaussian_cumulant(mixing.variance, z);
    }
    const ComplexLane sum = load_complex({sums.data, sums.size}, point);
    store_complex(sums, point, {sum.real + z.real, sum.imag + z.imag});
  }
}

// exp(z) - 1, by the half angle, which keeps its digits near 0.
inline void replace_by_expm1(const Span parts) {
  for (std::size_t point = 0; 2 * point < parts.size; point += kLanes) {
    const ComplexLane z = load_complex({parts.data, parts.size}, point);
    const Lane growth = expm1(max(z.real, splat(-45.0)));
    const auto [cosine, sine] = unit_circle(z.real < -45.0 ? Lane{} : z.imag * (0.25 / kPi));
    const Lane twice = 2.0 * (1.0 + growth) * sine;
    store_complex(parts, point, {growth - twice * sine, twice * cosine});
  }
}
