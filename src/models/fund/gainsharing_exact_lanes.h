// One year of sharing without smoothing, by quadrature, with one node of the other classes a lane.

inline void integrate_sharing_year(const SharingQuadrature& job, const std::size_t column,
                                   const Span moments) {
  const std::size_t fund = column / job.hurdle.size;
  const double hurdle = job.hurdle[column % job.hurdle.size];
  const double share = job.share[column % job.hurdle.size];
  const std::size_t last = job.funds.shape.rows - 1;
  const double amplitude = job.funds.amplitude(last, fund);
  const double shape = job.funds.shape(last, fund);
  const double power = 1.0 / job.years;
  // The square of a lognormal moves the integrand's peak by twice its shape.
  const Lane reach = splat(8.5 + 2.0 * std::abs(shape));
  const double peak_density = 1.0 / std::sqrt(2.0 * kPi);
  std::array<Lane, kSharingMoments> sums{};

  for (std::size_t node = 0; node < job.weights.size; node += kLanes) {
    const Lane weight = load_or(job.weights, node, 0.0);
    Lane rest = splat(job.funds.offset[fund]);
    for (std::size_t i = 0; i < last; ++i) {
      rest += job.funds.amplitude(i, fund) *
              lognormal_excess(job.funds.shape(i, fund), load(job.scores.column(i), node));
    }
    const Lane centre = load(job.scores.column(last), node);
    // The return rises with the last score. These are where it reaches -1 and the hurdle.
    std::array<Lane, 3> edges{splat(-1.0), splat(hurdle), reach};
    for (std::size_t i = 0; i < 2; ++i) {
      const Lane excess = max((edges[i] - rest) / amplitude, splat(-1.0));
      edges[i] = (log1p(excess) / shape + 0.5 * shape - centre) / job.last_sd;
    }
    const Lane ruin = weight * normal_cdf(max(splat(-kInfinity), edges[0]));
    edges[0] = min(max(-reach, edges[0]), reach);
    edges[1] = min(max(edges[0], edges[1]), reach);
    for (std::size_t i = 0; i < 5; ++i) {
      sums[i] -= ruin;
    }
    sums[6] += ruin;

    for (std::size_t step = 0; step < 2 * job.legendre.rows; ++step) {
      const std::size_t piece = step / job.legendre.rows;
      const double t = job.legendre(step % job.legendre.rows, 0);
      // Squaring the node smooths the root's singularity at a total loss.
      const double place = piece == 0 ? t * t : t;
      const double slope = (piece == 0 ? 2.0 * t : 1.0) * job.legendre(step % job.legendre.rows, 1);
      const Lane width = edges[piece + 1] - edges[piece];
      const Lane z = edges[piece] + place * width;
      const Lane mass = peak_density * slope * weight * width * exp(-0.5 * z * z);
      const Lane value =
          max(rest + amplitude * lognormal_excess(shape, centre + job.last_sd * z), splat(-1.0));
      const Lane payout = share * max(value - hurdle, Lane{});
      const Lane a = expm1(power * log1p(value));
      const Lane b = piece == 0 ? a : expm1(power * log1p(value - payout));
      sums[0] += mass * a;
      sums[1] += mass * b;
      sums[2] += mass * (a + a + a * a);
      sums[3] += mass * (b + b + b * b);
      sums[4] += mass * (a + b + a * b);
      sums[5] += mass * payout;
    }
  }
  for (std::size_t i = 0; i < kSharingMoments; ++i) {
    moments[i] = total(sums[i]);
  }
}
