// Kernels of sample_summary.h.

// The sums of (x - centre)^0, ^1 and ^2 over the values that are not NaN.
inline std::array<double, 3> power_sums(const ConstSpan values, const double centre) {
  Lane count{};
  Lane sum{};
  Lane squares{};
  for (std::size_t i = 0; i < values.size; i += kLanes) {
    const Lane x = load_or(values, i, kNan) - centre;
    const Lane present = abs(x) <= kInfinity ? x : Lane{};
    count += abs(x) <= kInfinity ? splat(1.0) : Lane{};
    sum += present;
    squares += present * present;
  }
  return {total(count), total(sum), total(squares)};
}

// Copies the values in [lower, upper] to `found`, which needs kLanes spare places, and returns
// their number. Adds the number of smaller values to `below`.
inline std::size_t copy_between(const ConstSpan values, const double lower, const double upper,
                                double* const found, std::size_t& below) {
  Lane smaller{};
  std::size_t count = 0;
  for (std::size_t i = 0; i < values.size; i += kLanes) {
    const Lane x = load_or(values, i, kNan);
    smaller += x < lower ? splat(1.0) : Lane{};
    const Lane candidate = x < lower ? splat(kNan) : x;
    count += store_where(found + count, x, candidate <= upper);
  }
  below += static_cast<std::size_t>(total(smaller));
  return count;
}
