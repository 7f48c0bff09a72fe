// The quantities of passage.h straight from their formulas, with one firm a lane.

// NaN where the quotient is infinite although neither amount is 0.
ESTRISK_INLINE Lane log_quotient(const Lane x, const Lane y) {
  const Lane size = log1p(abs(x - y) / min(x, y));
  const Lane checked = size * min(x, y) == kInfinity ? splat(kNan) : size;
  return x < y ? -checked : checked;
}

// F_a in the units of DefaultEvent, or NaN where (K / A)^kappa would magnify an underflow.
ESTRISK_INLINE Lane default_share(const Lane level, const Lane barrier, const Lane drift) {
  const Lane d = level + drift;
  const Lane exponent = barrier == kInfinity ? splat(-kInfinity) : -2.0 * barrier * drift;
  const Lane reflection = exp(exponent) * normal_cdf(d - 2.0 * barrier);
  return exponent < 200.0 ? normal_cdf(-d) + reflection : splat(kNan);
}

// Firms at one time. `drift` and `barrier` are those of DefaultEvent.
struct Horizon {
  double time;
  Lane growth;  // r T
  Lane deviation;
  Lane inverse;  // of the deviation
  Lane drift;
  Lane barrier;
};

// `distance` is log(A / K).
ESTRISK_INLINE Horizon horizon_at(const Lane distance, const Lane rate, const Lane volatility,
                                  const double time) {
  const Lane growth = rate * time;
  const Lane deviation = volatility * std::sqrt(time);
  const Lane inverse = deviation < kLeastDeviation ? splat(kNan) : 1.0 / deviation;
  return {time, growth, deviation, inverse, growth * inverse - 0.5 * deviation, distance * inverse};
}

// The barrier's hitting time tau, up to a horizon.
struct Hit {
  Lane probability;
  Lane discounted;  // E(exp(-r tau); tau <= time)
};

// `cover` is A / K.
ESTRISK_INLINE Hit hit_by(const Horizon& at, const Lane cover) {
  const Lane probability = default_share(at.barrier, at.barrier, at.drift);
  const Lane tilted = default_share(at.barrier, at.barrier, at.drift + at.deviation);
  const Lane discounted = cover < 1e80 ? cover * tilted : splat(kNan);
  return {at.barrier == kInfinity ? Lane{} : probability,
          at.barrier == kInfinity ? Lane{} : discounted};
}

// A sum whose terms may cancel. Its error is that of rounding `gross`, the sum of their sizes.
struct NetSum {
  Lane net;
  Lane gross;
};

// DefaultEvent::hitting_moment(), times the time.
ESTRISK_INLINE NetSum hitting_moment(const Horizon& at, const Lane q_time) {
  const Lane u = at.barrier;
  const Lane m = sqrt(max(at.drift * at.drift + 2.0 * q_time, Lane{}));
  const Lane exponent = u * (m - at.drift);
  const Lane direct = exp(-u * (m + at.drift)) * normal_cdf(m - u);
  const Lane mirrored = exp(exponent) * normal_cdf(-m - u);
  const Lane factor = exponent < 200.0 ? at.time * u / m : splat(kNan);
  return {u == kInfinity ? Lane{} : factor * (direct - mirrored),
          u == kInfinity ? Lane{} : factor * direct};
}

// The value of 1 a year without default.
ESTRISK_INLINE Lane certain_annuity(const Horizon& at) {
  return at.time * (abs(at.growth) < 1e-100 ? splat(1.0) : -expm1(-at.growth) / at.growth);
}

// Survivors get the certain annuity, and the others E((1 - exp(-r tau)) / r; tau <= time). Where
// that cancels, it is the mean of the hitting moment over q from 0 to r.
ESTRISK_INLINE NetSum risky_annuity(const Horizon& at, const Hit& hit) {
  const Lane certain = certain_annuity(at);
  const Lane survivors = certain * (1.0 - hit.probability);
  const Lane years = hit.probability == 0.0 ? Lane{} : at.time / at.growth;
  NetSum early{(hit.probability - hit.discounted) * years, hit.probability * abs(years)};
  const Lane excess = early.gross < 16.0 * at.time ? Lane{} : splat(1.0);
  const Mask cancels = (abs(at.growth) < 0.1 ? excess : Lane{}) > 0.0;
  if (any(cancels)) {
    NetSum mean{};
    for (const auto& [share, weight] : kGaussRule) {
      const NetSum moment = hitting_moment(at, share * at.growth);
      mean.net += weight * moment.net;
      mean.gross += weight * moment.gross;
    }
    early = {cancels ? mean.net : early.net, cancels ? mean.gross : early.gross};
  }
  return {survivors + early.net, certain + early.gross};
}

// As in passage.h, with `distance` and `cover` as above.
inline NetSum scheduled_annuity(const Lane distance, const Lane cover, const Lane rate,
                                const Lane volatility, const double time, const double frequency) {
  Lane value{};
  double start = 0.0;
  Lane hit_by_start{};
  for (std::size_t left = count_payments(time, frequency); left-- > 0;) {
    const double end = time - static_cast<double>(left) / frequency;
    const Horizon at = horizon_at(distance, rate, volatility, end);
    const Hit hit = hit_by(at, cover);
    value += (end - start) * (1.0 - hit.probability) * exp(-at.growth) -
             start * (hit.discounted - hit_by_start);
    start = end;
    hit_by_start = hit.discounted;
  }
  const Horizon at = horizon_at(distance, rate, volatility, time);
  const NetSum accrued = hitting_moment(at, at.growth);
  return {value + accrued.net, certain_annuity(at) + time * hit_by_start + accrued.gross};
}
