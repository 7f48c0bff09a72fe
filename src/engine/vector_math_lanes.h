// Kernels of vector_math.h.

inline Lane apply(const MathFunction function, const Lane x) {
  switch (function) {
    case MathFunction::exp:
      return exp(x);
    case MathFunction::log:
      return log(x);
    case MathFunction::log1p:
      return log1p(x);
    case MathFunction::expm1:
      return expm1(x);
    case MathFunction::normal_cdf:
      return normal_cdf(x);
    case MathFunction::normal_quantile:
      break;
  }
  return normal_quantile(x);
}

inline void apply_to_block(const VectorMathJob& job, const Range block) {
  for (std::size_t i = block.begin; i < block.end; i += kLanes) {
    store(job.result, i, apply(job.function, load(job.x, i)));
  }
}

inline std::array<std::uint32_t, 4> philox_words(const std::array<std::uint32_t, 4>& counter,
                                                 const std::uint64_t key) {
  std::array<Bits, 4> words{};
  std::array<std::uint32_t, 4> result{};
  for (std::size_t i = 0; i < 4; ++i) {
    words[i] += counter[i];
  }
  philox(words, key);
  for (std::size_t i = 0; i < 4; ++i) {
    result[i] = static_cast<std::uint32_t>(words[i][0]);
  }
  return result;
}
