// Kernel of sampling.h.

// Michael, Schucany and Haas (1976), for a mean of 1.
inline Lane inverse_gaussian_variate(Stream& stream, const double variance) {
  const LanePair uniform = stream.uniform_pair(stream.take_position(), 0);
  const Lane z = normal_quantile(uniform.first);
  const Lane half = 0.5 * variance * z * z;
  const Lane larger = 1.0 + half + sqrt(half * (2.0 + half));
  return uniform.second * (1.0 + larger) < 1.0 ? larger : 1.0 / larger;
}

inline void fill_counts(const Mixing& mixing, const double mean, const StreamKey& key,
                        const Span counts) {
  for (std::size_t i = 0; i < counts.size; i += kLanes) {
    Stream stream(key, i);
    Lane factor = splat(1.0);
    if (mixing.variance > 1e-30) {
      factor = mixing.law == MixingLaw::gamma
                   ? mixing.variance * gamma_variate(stream, splat(1.0 / mixing.variance))
                   : inverse_gaussian_variate(stream, mixing.variance);
    }
    store(counts, i, poisson_variate(stream, mean * factor));
  }
}
