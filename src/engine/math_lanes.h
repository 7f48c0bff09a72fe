// Exponentials, logarithms and their kin over lanes, to a few units in the last place everywhere.

// ln 2 in two parts. The first has 21 trailing zero bits, so its multiples are exact.
constexpr double kLn2High = 0x1.62e42feep-1;
constexpr double kLn2Low = 0x1.a39ef35793c76p-33;
constexpr double kPi = 3.14159265358979323846;
// Adding this rounds to a whole number, which then stands in the low bits.
constexpr double kRounder = 0x1.8p52;

// Coefficients run from the constant term up. Splitting them in halves (Estrin's scheme) makes
// the chain of dependent operations logarithmic in the degree.
template <std::size_t First, std::size_t Count, std::size_t Size>
ESTRISK_INLINE Lane polynomial_part(const Lane x, const std::array<double, Size>& coefficients) {
  if constexpr (Count == 1) {
    return splat(std::get<First>(coefficients));
  } else {
    constexpr unsigned kSquarings = 63 - __builtin_clzll(Count - 1);
    constexpr std::size_t kHalf = std::size_t{1} << kSquarings;
    Lane power = x;
#pragma GCC unroll 8
    for (unsigned i = 1; i <= kSquarings; ++i) {
      power *= power;
    }
    return polynomial_part<First, kHalf>(x, coefficients) +
           power * polynomial_part<First + kHalf, Count - kHalf>(x, coefficients);
  }
}

template <std::size_t Size>
ESTRISK_INLINE Lane polynomial(const Lane x, const std::array<double, Size>& coefficients) {
  return polynomial_part<0, Size>(x, coefficients);
}

// 1 / first!, 1 / (first + step)!, ...: the Taylor coefficients of exp, sin and cos.
template <std::size_t Size>
constexpr std::array<double, Size> inverse_factorials(const std::size_t first,
                                                      const std::size_t step) {
  std::array<double, Size> coefficients{};
  for (std::size_t i = 0; i < Size; ++i) {
    double factorial = 1.0;
    for (std::size_t n = 2; n <= first + i * step; ++n) {
      factorial *= static_cast<double>(n);
    }
    coefficients[i] = 1.0 / factorial;
  }
  return coefficients;
}

// For |x| < 2^51.
ESTRISK_INLINE Lane round(const Lane x) { return (x + kRounder) - kRounder; }
ESTRISK_INLINE Lane floor(const Lane x) {
  const Lane nearest = round(x);
  return nearest > x ? nearest - 1.0 : nearest;
}

// For whole n from -1022 to 1023.
ESTRISK_INLINE Lane power_of_two(const Lane n) {
  return from_bits(to_bits(n + (kRounder + 1023.0)) << 52U);
}

// For |x| up to kSmallExponent, just above ln(2) / 2.
constexpr double kSmallExponent = 0.347;
ESTRISK_INLINE Lane expm1_small(const Lane x) {
  constexpr auto kSeries = inverse_factorials<12>(2, 1);
  return x + x * x * polynomial(x, kSeries);
}

// e^x = 2^n (1 + excess). The power is kept as two factors, so that neither overflows early and
// results may be subnormal.
struct ExpParts {
  Lane excess;
  Lane scale;
  Lane other_scale;
};

ESTRISK_INLINE ExpParts exp_parts(const Lane x) {
  const Lane bounded = min(max(x, splat(-750.0)), splat(710.0));
  const Lane n = round(bounded * (1.0 / (kLn2High + kLn2Low)));
  const Lane r = (bounded - n * kLn2High) - n * kLn2Low;
  const Lane half = round(0.5 * n);
  return {expm1_small(r), power_of_two(half), power_of_two(n - half)};
}

ESTRISK_INLINE Lane exp(const Lane x) {
  const ExpParts parts = exp_parts(x);
  return (1.0 + parts.excess) * parts.scale * parts.other_scale;
}

ESTRISK_INLINE Lane expm1(const Lane x) {
  const ExpParts parts = exp_parts(x);
  const Lane scale = parts.scale * parts.other_scale;
  return x > 40.0 ? (1.0 + parts.excess) * parts.scale * parts.other_scale
                  : parts.excess * scale + (scale - 1.0);
}

// log(x 2^shift) for finite, positive x that is not subnormal.
ESTRISK_INLINE Lane log_unchecked(const Lane x, const Lane shift = Lane{}) {
  // With x = 2^n (1 + f), 1 + f in [sqrt(1/2), sqrt(2)) and s = f / (2 + f):
  // log(1 + f) = 2 atanh(s) = f - s (f - 2 s^2 / 3 - 2 s^4 / 5 - ...).
  constexpr std::array<double, 10> kSeries{2.0 / 3,  2.0 / 5,  2.0 / 7,  2.0 / 9,  2.0 / 11,
                                           2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19, 2.0 / 21};
  constexpr std::uint64_t kOne = 0x3FF0000000000000U;
  constexpr std::uint64_t kRootHalf = 0x3FE6A09E667F3BCDU;
  constexpr std::uint64_t kMantissa = (std::uint64_t{1} << 52U) - 1;
  const Bits moved = to_bits(x) + (kOne - kRootHalf);
  const Lane n = from_bits((moved >> 52U) | to_bits(splat(0x1p52))) - (0x1p52 + 1023.0 - shift);
  const Lane f = from_bits((moved & kMantissa) + kRootHalf) - 1.0;
  const Lane s = f / (2.0 + f);
  const Lane square = s * s;
  return n * kLn2High + (f - (s * (f - square * polynomial(square, kSeries)) - n * kLn2Low));
}

ESTRISK_INLINE Lane log(const Lane x) {
  const Lane ordinary =
      log_unchecked(x < 0x1p-1022 ? x * 0x1p54 : x, x < 0x1p-1022 ? splat(-54.0) : Lane{});
  const Lane not_positive = x == 0.0 ? splat(-kInfinity) : splat(kNan);
  const Lane finite = x > 0.0 ? ordinary : not_positive;
  return x < kInfinity ? finite : x;
}

ESTRISK_INLINE Lane log1p(const Lane x) {
  // The second term puts back what rounding took from 1 + x.
  const Lane sum = 1.0 + x;
  const Lane rounded = log(sum);
  return abs(rounded) < kInfinity ? rounded + (x - (sum - 1.0)) / sum : rounded;
}

struct LanePair {
  Lane first;
  Lane second;
};

// cos(2 pi u) and sin(2 pi u) for u in [0, 1].
ESTRISK_INLINE LanePair unit_circle(const Lane u) {
  constexpr auto kSine = inverse_factorials<7>(3, 2);
  constexpr auto kCosine = inverse_factorials<8>(2, 2);
  const Lane rounded = 4.0 * u + kRounder;
  const Bits quadrant = to_bits(rounded);
  const Lane angle = (4.0 * u - (rounded - kRounder)) * (kPi / 2);
  const Lane square = -angle * angle;
  const Bits sine = to_bits(angle + angle * square * polynomial(square, kSine));
  const Bits cosine = to_bits(1.0 + square * polynomial(square, kCosine));
  const Bits swap = (sine ^ cosine) & -(quadrant & 1U);
  return {from_bits(cosine ^ swap ^ (((quadrant + 1U) << 62U) & kSignBit)),
          from_bits(sine ^ swap ^ ((quadrant << 62U) & kSignBit))};
}
