// Kernels of quantiles.h.

inline void fill_quantiles(const double origin, const double scale, const double shape,
                           const Span hazards) {
  const bool exponential = std::abs(shape) < 1e-150;
  for (std::size_t i = 0; i < hazards.size; i += kLanes) {
    const Lane hazard = load(hazards, i);
    store(hazards, i,
          origin + scale * (exponential ? hazard : expm1(shape * hazard) * (1.0 / shape)));
  }
}

inline void fill_lognormal(const double meanlog, const double sdlog, const double start,
                           const double spent, const Span hazards) {
  for (std::size_t i = 0; i < hazards.size; i += kLanes) {
    const Lane hazard = load(hazards, i) + spent;
    const Lane score = normal_quantile(hazard < 0.69 ? -expm1(-hazard) : exp(-hazard));
    store(hazards, i, max(exp(meanlog + sdlog * (hazard < 0.69 ? score : -score)), splat(start)));
  }
}
