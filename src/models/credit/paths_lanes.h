// One path of a firm in each lane, exact in a single step.

struct FirmOutcome {
  Lane defaulted;
  Lane time;
  Lane assets;
  Lane recovery;
};

// The share of its length at which a Brownian bridge first meets a barrier, given that it does.
// `start` and `end` are its distances from the barrier in standard deviations. The odds
// share / (1 - share) are inverse Gaussian with mean start / |end| and shape start^2. This is the
// sampler of Michael, Schucany and Haas (1976) for their reciprocal, in which nothing cancels.
ESTRISK_INLINE Lane crossing_share(const Lane start, const Lane end, const Lane normal,
                                   const Lane uniform) {
  const Lane centre = abs(end) / start;
  const Lane spread = 0.5 * (normal / start) * (normal / start);
  const Lane root = centre + spread + sqrt(spread * (spread + 2.0 * centre));
  return 1.0 / (1.0 + (uniform * (root + centre) <= root ? root : centre * centre / root));
}

ESTRISK_INLINE FirmOutcome draw_firm(const CreditPathsJob& job, const std::size_t path) {
  const Lane assets = load(job.firms.column(0), path);
  const Lane recovery = load(job.firms.column(1), path);
  const Lane face = load(job.firms.column(2), path);
  const Lane barrier = load(job.firms.column(3), path);
  const Lane rate = load(job.firms.column(4), path);
  const Lane volatility = load(job.firms.column(5), path);
  const Lane gamma = load(job.firms.column(6), path);
  const Lane own = load(job.firms.column(7), path);

  Stream stream(job.key, path);
  std::array<Lane, 4> normal{};
  stream.normals(normal);
  const LanePair uniform = stream.uniform_pair(stream.take_position(), 0);

  const Lane drift = rate - 0.5 * volatility * volatility;
  const Lane deviation = volatility * std::sqrt(job.maturity);
  const Lane free_growth = drift * job.maturity + deviation * normal[0];
  const Lane distance = log1p((assets - barrier) / barrier);
  const Lane start = distance / deviation;
  const Lane end = (distance + free_growth) / deviation;
  // A bridge that ends above the barrier has met it with probability exp(-2 start end).
  const Mask crossed = log_unchecked(uniform.first) < -2.0 * start * end;
  const Mask at_once = assets <= barrier;

  const Lane share = crossed ? crossing_share(start, end, normal[1], uniform.second) : splat(1.0);
  const Lane time = at_once ? Lane{} : share * job.maturity;
  const Lane growth = at_once ? Lane{} : (crossed ? -distance : free_growth);
  const Lane last_assets = at_once ? assets : (crossed ? barrier : assets * exp(free_growth));

  // Equation (51), with the recovery's noise split into the assets' and its own.
  const Lane variance = gamma * gamma * volatility * volatility + own * own;
  const Lane noise = gamma * (growth - drift * time) + own * sqrt(time) * normal[2];
  return {(at_once | crossed | (last_assets < face)) ? splat(1.0) : Lane{}, time, last_assets,
          recovery * exp((rate - 0.5 * variance) * time + noise)};
}

inline void fill_firm_outcomes(const CreditPathsJob& job, const Range block,
                               const Matrix outcomes) {
  for (std::size_t path = block.begin; path < block.end; path += kLanes) {
    const FirmOutcome firm = draw_firm(job, path);
    const Lane paid = firm.defaulted > 0.0 ? firm.recovery : load(job.firms.column(2), path);
    store(outcomes.column(0), path, firm.defaulted);
    store(outcomes.column(1), path, firm.time);
    store(outcomes.column(2), path, firm.assets);
    store(outcomes.column(3), path, firm.recovery);
    store(outcomes.column(4), path, paid * exp(-load(job.firms.column(4), path) * firm.time));
  }
}

// For one firm.
inline void add_firm_losses(const CreditPathsJob& job, const Range block, const Span sums) {
  constexpr std::size_t kSize = kCreditLosses;
  const double face = job.firms(0, 2);
  const double rate = job.firms(0, 4);
  std::array<Lane, kSize * kSize> products{};
  for (std::size_t path = block.begin; path < block.end; path += kLanes) {
    const FirmOutcome firm = draw_firm(job, path);
    Mask counted = firm.defaulted > 0.0;
    for (std::size_t lane = block.end - path; lane < kLanes; ++lane) {
      counted[lane] = 0;
    }
    const Lane left = job.maturity - firm.time;
    const Lane discount = exp(-rate * firm.time);
    const Lane share = firm.recovery / face;
    const std::array<Lane, kSize> losses{
        splat(1.0), 1.0 - share * exp(rate * left),
        rate == 0.0 ? left : -discount * expm1(-rate * left) / rate, discount * (1.0 - share)};
    for (std::size_t i = 0; i < products.size(); ++i) {
      products[i] += counted ? losses[i / kSize] * losses[i % kSize] : Lane{};
    }
  }
  for (std::size_t i = 0; i < products.size(); ++i) {
    sums[i] = total(products[i]);
  }
}
