// Kernel of gp_quantiles.h.

inline void fill_quantiles(const double origin, const double scale, const double shape,
                           const Span hazards) {
  const bool exponential = std::abs(shape) < 1e-150;
  for (std::size_t i = 0; i < hazards.size; i += kLanes) {
    const Lane hazard = load(hazards, i);
    store(hazards, i,
          origin + scale * (exponential ? hazard : expm1(shape * hazard) * (1.0 / shape)));
  }
}
