// Kernel of count_curve.h.

inline void fill_curve_counts(const CountPolynomial& piece, const Span amounts) {
  const double inverse = 1.0 / piece.middle;
  for (std::size_t i = 0; i < amounts.size; i += kLanes) {
    const Lane place = piece.rate * log_unchecked(load(amounts, i) * inverse);
    store(amounts, i, exp(polynomial(place, piece.powers)));
  }
}
