// Defines what sobol.h declares.

#include "numerics/sobol.h"

#include <algorithm>
#include <boost/random/sobol.hpp>

#include "engine/variates.h"

namespace estrisk {
namespace {

std::uint32_t reversed(const std::uint32_t word) {
  std::uint32_t result = 0;
  for (unsigned bit = 0; bit < 32; ++bit) {
    result |= ((word >> bit) & 1U) << (31U - bit);
  }
  return result;
}

}  // namespace

SobolPoints::SobolPoints(const std::size_t dimensions, const std::size_t scramblings,
                         const Simd simd, const std::uint64_t seed)
    : dimensions_(dimensions), keys_(2 * dimensions * scramblings) {
  if (dimensions == 0) {
    return;
  }
  boost::random::sobol_engine<std::uint32_t, 32> engine(dimensions);
  for (unsigned bit = 0; bit < 31; ++bit) {
    // The engine leaves out the origin and runs in Gray's order, so this point is one direction.
    engine.seed((2U << bit) - 2U);
    for (Dimension& dimension : dimensions_) {
      const std::uint32_t direction = reversed(engine());
      dimension.directions[bit] = direction;
      for (std::size_t point = 0; point < kMaxLanes; ++point) {
        dimension.first_points[point] ^= ((point >> bit) & 1U) * direction;
      }
    }
  }
  std::vector<double> uniforms(keys_.size());
  draw_sample(simd, Law::uniform, {seed, Purpose::scrambling, 0}, 0,
              {uniforms.data(), uniforms.size()});
  std::transform(uniforms.begin(), uniforms.end(), keys_.begin(),
                 [](const double u) { return static_cast<std::uint32_t>(u * 0x1p32); });
}

}  // namespace estrisk
