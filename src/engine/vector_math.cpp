// Defines what vector_math.h declares.

#include "engine/vector_math.h"

#define ESTRISK_LANES_FILE "engine/vector_math_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {

void vector_math(const Execution& execution, const VectorMathJob& job) {
  parallel_for(execution, job.x.size, block_size_for(3.0),
               ESTRISK_KERNEL(execution.simd, apply_to_block), job);
}

std::array<std::uint32_t, 4> philox_block(const Simd simd,
                                          const std::array<std::uint32_t, 4>& counter,
                                          const std::uint64_t key) {
  return ESTRISK_KERNEL(simd, philox_words)(counter, key);
}

}  // namespace estrisk
