// The lane functions applied to whole vectors, which is how their accuracy is tested.
#pragma once

#include <array>
#include <cstdint>

#include "engine/matrix.h"
#include "engine/parallel.h"

namespace estrisk {

enum class MathFunction { exp, log, log1p, expm1, normal_cdf, normal_quantile };

struct VectorMathJob {
  MathFunction function;
  ConstSpan x;
  Span result;
};

void vector_math(const Execution& execution, const VectorMathJob& job);

// One block of Philox4x32-10.
std::array<std::uint32_t, 4> philox_block(Simd simd, const std::array<std::uint32_t, 4>& counter,
                                          std::uint64_t key);

}  // namespace estrisk
