// The lane types, and the few operations that need an intrinsic.

constexpr std::size_t kLanes = ESTRISK_LANES;
constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kNan = std::numeric_limits<double>::quiet_NaN();
constexpr std::uint64_t kSignBit = std::uint64_t{1} << 63U;
constexpr std::uint64_t kLow32 = 0xFFFFFFFFU;

using Lane = double __attribute__((vector_size(8 * ESTRISK_LANES)));
using Bits = std::uint64_t __attribute__((vector_size(8 * ESTRISK_LANES)));
// What a comparison gives: all ones where it holds. `mask ? a : b` chooses lane by lane.
using Mask = decltype(Lane{} < Lane{});

// A call would end the overlap of neighbouring computations, which is most of the speed.
#define ESTRISK_INLINE inline __attribute__((always_inline))

ESTRISK_INLINE Lane splat(const double x) { return x - Lane{}; }
ESTRISK_INLINE Bits to_bits(const Lane x) { return reinterpret_cast<Bits>(x); }
ESTRISK_INLINE Lane from_bits(const Bits x) { return reinterpret_cast<Lane>(x); }
ESTRISK_INLINE Lane abs(const Lane x) { return from_bits(to_bits(x) & ~kSignBit); }
// Both give x when either is NaN.
ESTRISK_INLINE Lane max(const Lane x, const Lane y) { return y > x ? y : x; }
ESTRISK_INLINE Lane min(const Lane x, const Lane y) { return y < x ? y : x; }

ESTRISK_INLINE bool any(const Mask mask) {
#if ESTRISK_LANES == 8
  return _mm512_movepi64_mask(reinterpret_cast<__m512i>(mask)) != 0;
#elif ESTRISK_LANES == 4
  return _mm256_movemask_pd(reinterpret_cast<__m256d>(mask)) != 0;
#else
  return (mask[0] | mask[1]) != 0;
#endif
}

// The AVX-512 forms below are the masked ones because GCC 12 warns inside the plain ones.
ESTRISK_INLINE Lane sqrt(const Lane x) {
#if ESTRISK_LANES == 8
  return _mm512_maskz_sqrt_pd(0xFF, x);
#elif ESTRISK_LANES == 4
  return _mm256_sqrt_pd(x);
#elif defined(__x86_64__)
  return _mm_sqrt_pd(x);
#else
  return Lane{std::sqrt(x[0]), std::sqrt(x[1])};
#endif
}

// The 64-bit product of the low 32 bits of x and y.
ESTRISK_INLINE Bits multiply_low(const Bits x, const Bits y) {
#if ESTRISK_LANES == 8
  return reinterpret_cast<Bits>(
      _mm512_maskz_mul_epu32(0xFF, reinterpret_cast<__m512i>(x), reinterpret_cast<__m512i>(y)));
#elif ESTRISK_LANES == 4
  return reinterpret_cast<Bits>(
      _mm256_mul_epu32(reinterpret_cast<__m256i>(x), reinterpret_cast<__m256i>(y)));
#elif defined(__x86_64__)
  return reinterpret_cast<Bits>(
      _mm_mul_epu32(reinterpret_cast<__m128i>(x), reinterpret_cast<__m128i>(y)));
#else
  return (x & kLow32) * (y & kLow32);
#endif
}

ESTRISK_INLINE double total(const Lane x) {
  double sum = 0.0;
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    sum += x[lane];
  }
  return sum;
}

// Reads from `index` on. Lanes past the end hold `filler`.
template <typename Value>
ESTRISK_INLINE Lane load_or(const SpanOf<Value> values, const std::size_t index,
                            const double filler) {
  Lane x = splat(filler);
  if (index + kLanes <= values.size) {
    std::memcpy(&x, values.data + index, sizeof x);
    return x;
  }
  for (std::size_t lane = 0; index + lane < values.size; ++lane) {
    x[lane] = values[index + lane];
  }
  return x;
}

// Lanes past the end repeat the last value: they stay valid input, and one value is recycled.
// Elsewhere the last value is left unread, since another thread may be writing it.
template <typename Value>
ESTRISK_INLINE Lane load(const SpanOf<Value> values, const std::size_t index) {
  return load_or(values, index, index + kLanes <= values.size ? 0.0 : values[values.size - 1]);
}

// Writes from `index` on. Lanes past the end are dropped.
ESTRISK_INLINE void store(const Span values, const std::size_t index, const Lane x) {
  if (index + kLanes <= values.size) {
    std::memcpy(values.data + index, &x, sizeof x);
    return;
  }
  for (std::size_t lane = 0; index + lane < values.size; ++lane) {
    values[index + lane] = x[lane];
  }
}

// Writes the chosen lanes side by side and returns their number. It may overwrite kLanes places.
ESTRISK_INLINE std::size_t store_where(double* const target, const Lane x, const Mask chosen) {
#if ESTRISK_LANES == 8
  const __mmask8 bits = _mm512_movepi64_mask(reinterpret_cast<__m512i>(chosen));
  _mm512_storeu_pd(target, _mm512_maskz_compress_pd(bits, x));
  return static_cast<std::size_t>(__builtin_popcount(bits));
#else
  std::size_t count = 0;
#pragma GCC unroll 4
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    target[count] = x[lane];
    count += static_cast<std::size_t>(-chosen[lane]);
  }
  return count;
#endif
}

// Scratch space for a number of lanes known only at run time. A std::vector<Lane> would pass
// lanes through library code built for another instruction set.
class LaneBuffer {
 public:
  explicit LaneBuffer(const std::size_t size) : values_(size * kLanes) {}
  ESTRISK_INLINE Lane operator[](const std::size_t index) const {
    Lane x;
    std::memcpy(&x, &values_[index * kLanes], sizeof x);
    return x;
  }
  ESTRISK_INLINE void set(const std::size_t index, const Lane x) {
    std::memcpy(&values_[index * kLanes], &x, sizeof x);
  }

 private:
  std::vector<double> values_;
};
