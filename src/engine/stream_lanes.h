// Random streams, one replicate a lane.

// Philox4x32-10 (Salmon, Moraes, Dror and Shaw 2011) on several counters of four words at once,
// which hides the latency of its multiplications. Only the low half of a lane counts.
template <std::size_t Count>
ESTRISK_INLINE void philox(std::array<Bits, Count>& words, const std::uint64_t key) {
  Bits key0 = Bits{} + (key & kLow32);
  Bits key1 = Bits{} + (key >> 32U);
#pragma GCC unroll 10
  for (int step = 0; step < 10; ++step) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < Count; i += 4) {
      const Bits first = multiply_low(words[i], Bits{} + 0xD2511F53U);
      const Bits second = multiply_low(words[i + 2], Bits{} + 0xCD9E8D57U);
      words[i] = (second >> 32U) ^ (words[i + 1] ^ key0);
      words[i + 1] = second;
      words[i + 2] = (first >> 32U) ^ (words[i + 3] ^ key1);
      words[i + 3] = first;
    }
    key0 += 0x9E3779B9U;
    key1 += 0xBB67AE85U;
  }
}

// (m + 1/2) / 2^52, where m is the word `high` followed by the low 20 bits of `low`: never 0 or 1.
ESTRISK_INLINE Lane to_uniform(const Bits high, const Bits low) {
  const Bits mantissa = ((high & kLow32) << 20U) | (low & 0xFFFFFU);
  return from_bits(mantissa | to_bits(splat(1.0))) - (1.0 - 0x1p-53);
}

// How many variates a call of Stream::uniforms(), normals() or exponentials() gives.
constexpr std::size_t kBatch = 16;
using Batch = std::array<Lane, kBatch>;

// The counter is (position, replicate low, replicate high, purpose 2^16 + attempt). A position
// gives four words. A rejection sampler stays at its position and counts attempts, so a lane's
// numbers never depend on how long its neighbours take.
class Stream {
 public:
  ESTRISK_INLINE Stream(const StreamKey& key, const std::size_t first_item)
      : seed_(key.seed), purpose_(static_cast<std::uint32_t>(key.purpose) << 16U) {
    constexpr std::array<std::uint64_t, kMaxLanes> kOffsets{0, 1, 2, 3, 4, 5, 6, 7};
    std::memcpy(&replicate_, kOffsets.data(), sizeof replicate_);
    replicate_ += key.first_replicate + first_item;
  }

  // The streams of any items, one a lane.
  ESTRISK_INLINE Stream(const StreamKey& key, const Bits items)
      : replicate_(items + key.first_replicate),
        seed_(key.seed),
        purpose_(static_cast<std::uint32_t>(key.purpose) << 16U) {}

  ESTRISK_INLINE std::uint32_t take_position() { return position_++; }

  ESTRISK_INLINE LanePair uniform_pair(const std::uint32_t position,
                                       const std::uint32_t attempt) const {
    const auto words = words_at<4>(position, attempt);
    return {to_uniform(words[0], words[1]), to_uniform(words[2], words[3])};
  }

  ESTRISK_INLINE void uniforms(Batch& batch) {
    constexpr std::size_t kHalf = kBatch / 2;
    for (std::size_t first = 0; first < kBatch; first += kHalf) {
      const auto words = next_words<2 * kHalf>();
#pragma GCC unroll 8
      for (std::size_t i = 0; i < kHalf; ++i) {
        batch[first + i] = to_uniform(words[2 * i], words[2 * i + 1]);
      }
    }
  }

  ESTRISK_INLINE void exponentials(Batch& batch) {
    uniforms(batch);
    for (Lane& value : batch) {
      value = -log_unchecked(value);
    }
  }

  // Box-Muller has no branch and no rejection, which is what lanes need. A pair takes three
  // words: 52 bits for its radius and the other 44 for its direction. Short loops, one a stage,
  // let the CPU overlap the pairs.
  template <std::size_t Count>
  ESTRISK_INLINE void normals(std::array<Lane, Count>& batch) {
    const auto words = next_words<(3 * Count / 2 + 3) / 4 * 4>();
#pragma GCC unroll 8
    for (std::size_t i = 0; i < Count / 2; ++i) {
      batch[2 * i] = to_uniform(words[3 * i], words[3 * i + 1]);
      batch[2 * i + 1] = to_uniform(words[3 * i + 2], (words[3 * i + 1] >> 12U) & 0xFFF00U);
    }
    for (std::size_t i = 0; i < Count; i += 2) {
      batch[i] = log_unchecked(batch[i]);
    }
    for (std::size_t i = 0; i < Count; i += 2) {
      const Lane radius = sqrt(-2.0 * batch[i]);
      const LanePair direction = unit_circle(batch[i + 1]);
      batch[i] = radius * direction.first;
      batch[i + 1] = radius * direction.second;
    }
  }

  ESTRISK_INLINE LanePair normal_pair() {
    std::array<Lane, 2> pair{};
    normals(pair);
    return {pair[0], pair[1]};
  }

 private:
  template <std::size_t Count>
  ESTRISK_INLINE std::array<Bits, Count> words_at(const std::uint32_t position,
                                                  const std::uint32_t attempt) const {
    std::array<Bits, Count> words{};
#pragma GCC unroll 8
    for (std::size_t i = 0; i < Count; i += 4) {
      words[i] = Bits{} + (position + i / 4);
      words[i + 1] = replicate_;
      words[i + 2] = replicate_ >> 32U;
      words[i + 3] = Bits{} + (purpose_ + attempt);
    }
    philox(words, seed_);
    return words;
  }

  template <std::size_t Count>
  ESTRISK_INLINE std::array<Bits, Count> next_words() {
    const std::uint32_t first = position_;
    position_ += std::uint32_t{Count / 4};
    return words_at<Count>(first, 0);
  }

  Bits replicate_{};
  std::uint64_t seed_;
  std::uint32_t purpose_;
  std::uint32_t position_ = 0;
};
