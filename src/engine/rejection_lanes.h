// Gamma and Poisson variates. Each call takes two positions of the stream, whatever happens.

// Marsaglia and Tsang (2000), for a finite, positive shape and unit scale.
inline Lane gamma_variate(Stream& stream, const Lane shape) {
  const std::uint32_t position = stream.take_position();
  const std::uint32_t boost_position = stream.take_position();
  const Lane d = (shape < 1.0 ? shape + 1.0 : shape) - 1.0 / 3;
  const Lane c = 1.0 / sqrt(9.0 * d);
  Lane value = splat(-1.0);
  for (std::uint32_t attempt = 0; any(value < 0.0); ++attempt) {
    const LanePair uniform = stream.uniform_pair(position, attempt);
    const Lane z = normal_quantile(uniform.first);
    const Lane t = c * z;
    // d (1 - v + log v) with v = (1 + t)^3, in a form that survives a large d. NaN for t < -1.
    const Lane bound = 0.5 * z * z + d * (3.0 * (log1p(t) - t) - t * t * (3.0 + t));
    const Lane proposal = d * (1.0 + t) * (1.0 + t) * (1.0 + t);
    const Lane outcome = log_unchecked(uniform.second) < bound ? proposal : value;
    value = value < 0.0 ? outcome : value;
  }
  if (any(shape < 1.0)) {
    const Lane boost = exp(log_unchecked(stream.uniform_pair(boost_position, 0).first) / shape);
    value = shape < 1.0 ? value * boost : value;
  }
  return value;
}

// For a whole count >= 0 and a positive mean.
inline Lane poisson_log_probability(const Lane count, const Lane mean) {
  // Stirling's series, merged with count log(mean) - mean so that large terms do not cancel.
  constexpr std::array<double, 5> kStirling{1.0 / 12, -1.0 / 360, 1.0 / 1260, -1.0 / 1680,
                                            1.0 / 1188};
  constexpr double kSeriesFrom = 10.0;
  const Lane inverse = 1.0 / count;
  const Lane large = count * log1p((mean - count) * inverse) + (count - mean) -
                     0.5 * log(2.0 * kPi * count) -
                     inverse * polynomial(inverse * inverse, kStirling);
  if (!any(count < kSeriesFrom)) {
    return large;
  }
  Lane ratio = splat(1.0);
  for (int i = 1; i < kSeriesFrom; ++i) {
    const auto factor = static_cast<double>(i);
    ratio = count >= factor ? ratio * (mean / factor) : ratio;
  }
  return count < kSeriesFrom ? log(ratio) - mean : large;
}

inline Lane poisson_by_inversion(const Lane uniform, const Lane mean) {
  Lane probability = exp(-mean);
  Lane left = uniform - probability;
  Lane count{};
  // The limit ends the search when rounding keeps the probabilities from adding up to 1.
  for (int i = 1; i < 64 && any(left > 0.0); ++i) {
    count = left > 0.0 ? count + 1.0 : count;
    probability *= mean / static_cast<double>(i);
    left -= probability;
  }
  return count;
}

// Hoermann's (1993) transformed rejection, for means from 10 up.
inline Lane poisson_by_rejection(const Stream& stream, const std::uint32_t position,
                                 const Lane mean) {
  const Lane b = 0.931 + 2.53 * sqrt(mean);
  const Lane a = -0.059 + 0.02483 * b;
  const Lane hat_scale = 1.1239 + 1.1328 / (b - 3.4);
  Lane value = splat(-1.0);
  for (std::uint32_t attempt = 0; any(value < 0.0); ++attempt) {
    const LanePair uniform = stream.uniform_pair(position, attempt);
    const Lane centred = uniform.first - 0.5;
    const Lane edge = 0.5 - abs(centred);
    const Lane count = floor((2.0 * a / edge + b) * centred + mean + 0.43);
    const Lane height = log(uniform.second * hat_scale / (a / (edge * edge) + b));
    // A negative count is rejected by staying negative.
    const Lane outcome =
        height <= poisson_log_probability(max(count, Lane{}), mean) ? count : value;
    value = value < 0.0 ? outcome : value;
  }
  return value;
}

// For means from 0 to 1e15.
inline Lane poisson_variate(Stream& stream, const Lane mean) {
  constexpr double kRejectionFrom = 10.0;
  const std::uint32_t small_position = stream.take_position();
  const std::uint32_t large_position = stream.take_position();
  Lane small{};
  Lane large{};
  if (any(mean < kRejectionFrom)) {
    small = poisson_by_inversion(stream.uniform_pair(small_position, 0).first,
                                 mean < kRejectionFrom ? mean : Lane{});
  }
  if (any(mean >= kRejectionFrom)) {
    large = poisson_by_rejection(stream, large_position, max(mean, splat(kRejectionFrom)));
  }
  return mean < kRejectionFrom ? small : large;
}
