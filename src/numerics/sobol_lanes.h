// One coordinate of consecutive points of sobol.h.

// Owen's nested scrambling by a hash in which each bit depends only on those below it (Burley 2020,
// with Vegdahl's multipliers). `first` must be a multiple of kLanes.
ESTRISK_INLINE Lane sobol_uniform(const SobolPoints& points, const std::size_t scrambling,
                                  const std::size_t index, const std::size_t first) {
  const SobolPoints::Dimension& dimension = points.dimension(index);
  Bits x{};
  std::memcpy(&x, dimension.first_points.data(), sizeof x);
  std::uint64_t high = 0;
  for (std::size_t rest = first; rest != 0; rest &= rest - 1) {
    high ^= dimension.directions[static_cast<std::size_t>(__builtin_ctzll(rest))];
  }
  x ^= high;
  const auto [shift, multiplier] = points.keys(scrambling, index);
  x ^= multiply_low(x, Bits{} + 0x3D20ADEAU);
  x = multiply_low(x + shift, Bits{} + (multiplier | 1U));
  x ^= multiply_low(x, Bits{} + 0x05526C56U);
  x ^= multiply_low(x, Bits{} + 0x53A22864U);
  constexpr std::array<std::uint64_t, 5> kHalves{0x55555555U, 0x33333333U, 0x0F0F0F0FU, 0x00FF00FFU,
                                                 0x0000FFFFU};
#pragma GCC unroll 5
  for (unsigned step = 0; step < kHalves.size(); ++step) {
    x = ((x >> (1U << step)) & kHalves[step]) | ((x & kHalves[step]) << (1U << step));
  }
  return to_uniform(x, Bits{} + 0x80000U);
}
