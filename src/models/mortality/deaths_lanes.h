// The ages at death in a simulated history, with one death a lane.

ESTRISK_INLINE Lane scaled_log1p(const Lane shape, const Lane x) {
  return abs(shape) < 1e-150 ? x : log1p(max(shape * x, splat(-1.0))) / shape;
}

ESTRISK_INLINE Lane scaled_expm1(const Lane shape, const Lane x) {
  return abs(shape) < 1e-150 ? x : expm1(shape * x) / shape;
}

// The years, within `most`, over which the hazard adds up to `target`. It starts at m + (1 - m c)
// w.
ESTRISK_INLINE Lane years_until(const double m, const double c, const Lane slope, const Lane w,
                                const Lane target, const Lane most) {
  if (m == 0.0) {
    const Lane growth = (c == 0.0 ? target : scaled_expm1(c * slope, target)) / w;
    return min(most, scaled_log1p(slope, growth));
  }
  // Newton's method, which bisects when it leaves the bracket or is slow.
  const double share = 1.0 - m * c;
  Lane lower{};
  Lane upper = most;
  Lane years = min(target / (m + share * w), most);
  Lane found = splat(-1.0);
  for (int i = 0; i < 100 && any(found < 0.0); ++i) {
    const Lane aged = w * scaled_expm1(slope, years);
    const Lane excess =
        m * years + share * (c == 0.0 ? aged : scaled_log1p(c * slope, aged)) - target;
    const Lane next = years - excess / (m + share * (w + slope * aged) / (1.0 + c * slope * aged));
    const Lane settled = abs(next - years) < 1e-8 * years ? min(next, most) : found;
    found = found < 0.0 ? settled : found;
    lower = excess < 0.0 ? years : lower;
    upper = excess < 0.0 ? upper : years;
    const Lane middle = 0.5 * (lower + upper);
    const Lane inside = min(next - lower, upper - next) > 0.0 ? next : middle;
    years = excess < target ? inside : middle;
  }
  return found < 0.0 ? years : found;
}

inline void place_deaths(const DeathsJob& job) {
  const Records& plan = job.plan;
  for (std::size_t first = 0; first < job.dead.size; first += kLanes) {
    Lane slope{};
    Lane w{};
    Lane target{};
    Lane enter{};
    Lane leave{};
#pragma GCC unroll 8
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      const std::size_t i = job.dead[std::min(first + lane, job.dead.size - 1)];
      slope[lane] = job.laws[static_cast<std::size_t>(plan.cell[i] - 1)].slope;
      w[lane] = job.ageing[i];
      target[lane] = job.exit[i];
      enter[lane] = plan.enter[i];
      leave[lane] = plan.exit[i];
    }
    const Lane years = years_until(job.laws[0].m, job.laws[0].c, slope, w, target, leave - enter);
    // Rounding must not leave a record without exposure.
    const Lane exit = min(max(enter + years, from_bits(to_bits(abs(enter)) + 1U)), leave);
    for (std::size_t lane = 0; lane < std::min(kLanes, job.dead.size - first); ++lane) {
      job.exit[job.dead[first + lane]] = exit[lane];
    }
  }
}
