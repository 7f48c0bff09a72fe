// The kernels of quadrature.h, with one age a lane.

// A copy of a fixed size is one instruction.
ESTRISK_INLINE void copy_whole(void* const target, const void* const source,
                               const std::size_t count) {
  if (count == kLanes) {
    std::memcpy(target, source, kLanes * sizeof(int));
  } else {
    std::memcpy(target, source, count * sizeof(int));
  }
}

// Numbers each entry, and in the second column each exit, in the order of cell, band and kind.
inline void group_ends(const Records& records, const AgeBands& bands, const MatrixOf<int> groups) {
  using Whole = int __attribute__((vector_size(4 * ESTRISK_LANES)));
  const auto count = static_cast<int>(bands.count);
  const double inverse = 1.0 / bands.width;
  const Lane last = splat(count - 1);
  for (std::size_t first = 0; first < groups.rows; first += kLanes) {
    const Lane enter = min((load(records.enter, first) - bands.youngest) * inverse, last);
    const Lane exit = min((load(records.exit, first) - bands.youngest) * inverse, last);
    const Whole died = __builtin_convertvector(load(records.died, first), Whole);
    const std::size_t used = std::min(kLanes, groups.rows - first);
    Whole cell{};
    copy_whole(&cell, &records.cell[first], used);
    const Whole own = (cell - 1) * count;
    const Whole entries =
        (own + __builtin_convertvector(enter, Whole)) * int{kEndKinds} + int{kEntry};
    const Whole exits =
        (own + __builtin_convertvector(exit, Whole)) * int{kEndKinds} + int{kDeparture} + died;
    copy_whole(&groups(first, 0), &entries, used);
    copy_whole(&groups(first, 1), &exits, used);
  }
}

inline BandMoments band_moments(const ConstSpan ages, const double middle,
                                const double half_width) {
  Lane sums[kAgesInBand + 1] = {};  // NOLINT(*-avoid-c-arrays): see LaneBuffer
  for (std::size_t first = 0; first < ages.size; first += kLanes) {
    const Lane age = load_or(ages, first, kInfinity);
    Lane previous = age < kInfinity ? splat(1.0) : Lane{};
    Lane current = age < kInfinity ? (age - middle) * (1.0 / half_width) : Lane{};
    const Lane twice = 2.0 * current;
    sums[0] += previous;
#pragma GCC unroll 16
    for (std::size_t k = 1; k <= kAgesInBand; ++k) {
      sums[k] += current;
      const Lane next = twice * current - previous;
      previous = current;
      current = next;
    }
  }
  BandMoments moments{};
  for (std::size_t k = 0; k < moments.size(); ++k) {
    moments[k] = total(sums[k]);
  }
  return moments;
}
