// Sobol's points from Boost's tables, in several independent scramblings.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "engine/simd.h"

namespace estrisk {

// Coordinates are held with their 32 bits reversed, as the scrambling in sobol_lanes.h needs them.
class SobolPoints {
 public:
  SobolPoints(std::size_t dimensions, std::size_t scramblings, Simd simd, std::uint64_t seed);

  struct Dimension {
    std::array<std::uint32_t, 32> directions;
    std::array<std::uint64_t, kMaxLanes> first_points;
  };
  const Dimension& dimension(const std::size_t index) const { return dimensions_[index]; }
  // Two words that choose the scrambling of one dimension.
  std::array<std::uint64_t, 2> keys(const std::size_t scrambling, const std::size_t index) const {
    const std::size_t place = 2 * (scrambling * dimensions_.size() + index);
    return {keys_[place], keys_[place + 1]};
  }

 private:
  std::vector<Dimension> dimensions_;
  std::vector<std::uint32_t> keys_;
};

}  // namespace estrisk
