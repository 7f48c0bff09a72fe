// Whole vectors of random variates. A longer request begins with the values of a shorter one.
#pragma once

#include <functional>

#include "engine/matrix.h"
#include "engine/parallel.h"
#include "engine/stream_key.h"

namespace estrisk {

enum class Law { uniform, normal, exponential, gamma, poisson };

struct VariatesJob {
  Law law;
  ConstSpan parameter;  // gamma shapes or Poisson means: one, or one a variate
  StreamKey key;
  Span result;
};

// Throws std::domain_error, naming the first variate whose parameter is out of range.
void draw_variates(const Execution& execution, const VariatesJob& job);

// The many uniforms, normals or exponentials of one item, on the calling thread. They come from the
// replicates whose upper 32 bits are the item's number. A sample can be drawn in parts, each from
// its `first` value on, which must be a multiple of 128.
void draw_sample(Simd simd, Law law, const StreamKey& key, std::size_t item, Span sample,
                 std::size_t first = 0);

// The block size for items that each draw and fit a sample of this size.
inline std::size_t samples_per_block(const std::size_t size) { return 1 + 2000 / (size + 1); }

// Turns uniforms into the exponentials that the same stream would have given.
void to_exponentials(Simd simd, Span uniforms);

// Row i of the result is mean + factor z, with z standard normal from replicate i.
struct MultinormalJob {
  ConstSpan mean;
  ConstMatrix factor;  // lower triangular
  StreamKey key;
  Matrix result;
};

// `finish` gets each block of rows as soon as it is drawn, which spares a second pass.
void draw_multinormal(const Execution& execution, const MultinormalJob& job,
                      const std::function<void(Range)>& finish = nullptr);

}  // namespace estrisk
