// Totals of a compound loss, claim by claim.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "engine/parallel.h"
#include "models/compound/claims.h"

namespace estrisk {

// The mean number of payments must be finite.
class CompoundSampler {
 public:
  CompoundSampler(const Claims& claims, std::uint64_t seed);

  // The paths of a block share one stream of payments, so blocks must be of this size.
  std::size_t block_size() const { return block_size_; }
  void fill(Simd simd, std::size_t first_path, Span totals) const;

 private:
  const Claims& claims_;
  std::unique_ptr<LossLaw> law_;
  std::uint64_t seed_;
  double count_;
  std::size_t block_size_;
};

}  // namespace estrisk
