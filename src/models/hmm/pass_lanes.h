// What the passes over lanes of time share with those over lanes of models.

#ifndef ESTRISK_HMM_PASS_LANES
#if ESTRISK_LANES == ESTRISK_WIDEST
#define ESTRISK_HMM_PASS_LANES
#endif

// Underflow loses under 1e-304, and rescaling magnifies that by at most 1 / kHmmLeastPrior.
constexpr double kHmmLeastPrior = 1e-140;

template <std::size_t Fixed>
constexpr std::size_t kHmmRoom = Fixed == 0 ? kMaxHmmStates : Fixed;

ESTRISK_INLINE Lane hmm_read(const double* const source) {
  Lane x;
  std::memcpy(&x, source, sizeof x);
  return x;
}

#endif
