// Kernels of draws.h.

#include "models/company/ray_lanes.h"

// From probabilities of exceeding.
inline void replace_by_scores(const Span survivals) {
  for (std::size_t i = 0; i < survivals.size; i += kLanes) {
    store(survivals, i, -normal_quantile(load(survivals, i)));
  }
}

// From scores past the last knot of a table.
inline void replace_by_tail_values(const Marginal& risk, const Span scores) {
  for (std::size_t i = 0; i < scores.size; i += kLanes) {
    store(scores, i, table_tail(risk, score_survival(load(scores, i))));
  }
}

ESTRISK_INLINE Lane read_state(const Scenarios& scenarios, const std::size_t point,
                               const std::size_t column) {
  Lane x{};
  std::memcpy(&x, &scenarios.states[scenarios.place(point, column)], sizeof x);
  return x;
}

inline void add_formulas(const Scenarios& scenarios, DrawnTotal& drawn) {
  const Span straight{drawn.straight.data(), scenarios.size};
  LaneBuffer state(scenarios.width);
  for (const auto& [column, risk] : drawn.formulas) {
    for (std::size_t point = 0; point < scenarios.size; point += kLanes) {
      if (risk.kind == MarginalKind::mixture) {
        state.set(risk.slot, risk.extra * read_state(scenarios, point, risk.slot));
      }
      const Lane value = risk_value(risk, read_state(scenarios, point, column), state);
      store(straight, point, load(straight, point) + value);
    }
  }
}

// The total S at a threshold v.
struct TailReading {
  double beyond;     // P(S > v)
  double density;    // of S
  double change;     // the derivative of that
  double sharpness;  // the density again, with each point over its squared slope in T
  double excess;     // E max(S - v, 0), if a shortfall is wanted
};

// Reads the first `count` scenarios at one threshold after another.
class TailReader {
 public:
  TailReader(const DrawsJob& job, const Scenarios& scenarios, const DrawnTotal& drawn,
             const std::size_t count)
      : scenarios_(scenarios),
        drawn_(drawn),
        shortfall_(job.shortfall),
        count_(static_cast<double>(count)),
        ray_(drawn.ray, {drawn.direction.data(), drawn.direction.size()}),
        state_(drawn.ray.state_size),
        roots_(count / kLanes),
        slopes_(count / kLanes),
        rates_(count / kLanes),
        excesses_(job.shortfall ? count / kLanes : 0),
        open_(count / kLanes) {
    for (std::size_t group = 0; group < open_.size(); ++group) {
      open_[group] = group;
      roots_.set(group, splat(job.plan.start));
    }
  }

  TailReading read(const double threshold) {
    find_roots(threshold);
    Lane beyond{};
    Lane density{};
    Lane change{};
    Lane sharpness{};
    Lane excess{};
    for (const std::size_t group : open_) {
      const Lane root = roots_[group];
      const Lane weight = weight_of(group);
      if (!any(root < kNever)) {
        continue;
      }
      const Lane chance = normal_cdf(-root);
      const Lane height = normal_density(root);
      const Lane inverse = abs(root) < kFar ? 1.0 / slopes_[group] : Lane{};
      const Lane own = weight * height * inverse;
      beyond += weight * chance;
      density += own;
      change -= own * inverse * (root + rates_[group]);
      sharpness += own * inverse * inverse;
      if (shortfall_) {
        aim(group * kLanes);
        excesses_.set(group, weight * ray_.excess(threshold, root, chance, height));
        excess += excesses_[group];
      }
    }
    return {(total(beyond) + sure_weight_) / count_, total(density) / count_,
            total(change) / count_, total(sharpness) / count_,
            (total(excess) + (sure_sum_ - sure_weight_ * threshold)) / count_};
  }

  // All later thresholds lie above the one just read, or else below it. Points that never exceed
  // them, or else always do, need no further reading.
  void narrow(const double threshold, const bool upwards) {
    std::size_t kept = 0;
    for (const std::size_t group : open_) {
      if (upwards ? any(roots_[group] < kNever) : any(roots_[group] > kSure)) {
        open_[kept++] = group;
      } else if (!upwards) {
        const double weight = total(weight_of(group));
        sure_weight_ += weight;
        sure_sum_ += shortfall_ ? total(excesses_[group]) + weight * threshold : 0.0;
      }
    }
    open_.resize(kept);
  }

 private:
  // Beyond these values of T, a point has no density to speak of, always exceeds or never does.
  static constexpr double kFar = 8.0;
  static constexpr double kSure = -9.0;
  static constexpr double kNever = 16.0;
  // Marks a group in a list.
  static constexpr std::size_t kSolved = std::size_t{1} << 31U;

  // Returns whether the root is still to be found. Steps are of the third order, so a last one of
  // 0.02 leaves about 1e-6, and a far root needs less.
  ESTRISK_INLINE bool advance(const double threshold, const std::size_t group) {
    aim(group * kLanes);
    const Lane at = roots_[group];
    const RayStep step = ray_.step(threshold, at);
    const Lane root = min(max(step.to, splat(kSure)), splat(kNever));
    roots_.set(group, root);
    slopes_.set(group, step.slope);
    rates_.set(group, step.rate);
    const Lane gap = abs(root - at) - 0.1 * max(abs(root) - 6.0, Lane{});
    return !ray_.is_simple() && any((gap <= 0.02 ? Lane{} : splat(1.0)) > 0.0);
  }

  // Each round takes one step in every group, so that the CPU overlaps them.
  void find_roots(const double threshold) {
    if (!std::isnan(previous_) && !ray_.is_simple()) {
      for (const std::size_t group : open_) {
        const Lane move = (threshold - previous_) / slopes_[group];
        roots_.set(group, roots_[group] + (abs(move) < 0.5 ? move : Lane{}));
      }
    }
    previous_ = threshold;
    unsolved_ = open_;
    for (int round = 0; round < 4; ++round) {
      for (std::size_t& group : unsolved_) {
        group |= static_cast<std::size_t>(!advance(threshold, group)) * kSolved;
      }
      unsolved_.erase(std::remove_if(unsolved_.begin(), unsolved_.end(),
                                     [](const std::size_t group) { return group >= kSolved; }),
                      unsolved_.end());
    }
    for (const std::size_t group : unsolved_) {
      aim(group * kLanes);
      roots_.set(group, ray_.cross(threshold, Lane{}).first);
      advance(threshold, group);
    }
  }

  ESTRISK_INLINE Lane weight_of(const std::size_t group) const {
    return load(ConstSpan{scenarios_.weights.data(), scenarios_.size}, group * kLanes);
  }

  ESTRISK_INLINE void aim(const std::size_t point) {
    state_.set(0, load(ConstSpan{drawn_.straight.data(), scenarios_.size}, point));
    for (std::size_t j = 0; j < drawn_.sources.size(); ++j) {
      const StateSource& source = drawn_.sources[j];
      state_.set(j + 1, source.factor * read_state(scenarios_, point, source.column));
    }
    ray_.aim(state_);
  }

  const Scenarios& scenarios_;
  const DrawnTotal& drawn_;
  bool shortfall_;
  double count_;
  Ray ray_;
  LaneBuffer state_;
  LaneBuffer roots_;
  LaneBuffer slopes_;
  LaneBuffer rates_;
  LaneBuffer excesses_;
  std::vector<std::size_t> open_;  // groups of kLanes points
  std::vector<std::size_t> unsolved_;
  double previous_ = kNan;  // the threshold of the roots
  double sure_weight_ = 0.0;
  double sure_sum_ = 0.0;  // of their weights times their mean totals
};

// A search ends at a step that moves T by less than `step`, or in a bracket of this `width`.
struct TailSearch {
  double start;
  double reach;
  double step;
  double width;
};

struct TailFigures {
  double threshold;
  double shortfall;
};

// Halley's method on the log of the tail probability, kept within a bracket. The shortfall is the
// least value of v + E max(S - v, 0) / tail, which its series gives from the last reading.
inline TailFigures solve_tail(TailReader& reader, const double tail, const TailSearch& search) {
  double at = search.start;
  double reach = search.reach;
  double lower = -kInfinity;
  double upper = kInfinity;
  for (int iteration = 0; iteration < 200; ++iteration) {
    const auto [beyond, density, change, sharpness, excess] = reader.read(at);
    if (std::isnan(beyond)) {
      break;
    }
    const double newton = beyond * std::log(beyond / tail) / density;
    const double curving = 0.5 * newton * (change / density + density / beyond);
    const double step = std::abs(curving) < 0.5 ? newton / (1.0 + curving) : newton;
    const double shortfall = at + excess / tail;
    if (std::abs(newton) * std::sqrt(sharpness / density) <= search.step &&
        std::abs(curving) <= search.step && sharpness > 0.0) {
      const double rise = tail - beyond + step * (density / 2.0 + step * change / 6.0);
      return {at + step, shortfall + step * rise / tail};
    }
    const bool upwards = beyond > tail;
    (upwards ? lower : upper) = at;
    if (upper - lower <= search.width + 1e-14 * std::abs(at)) {
      return {at, shortfall};
    }
    reader.narrow(at, upwards);
    if (std::abs(step) < reach && at + step > lower && at + step < upper) {
      at += step;
    } else if (upper - lower < kInfinity) {
      at = 0.5 * (lower + upper);
    } else {
      at += upwards ? reach : -reach;
      reach *= 4.0;
    }
  }
  return {kNan, kNan};
}

// The pilot finds the threshold so nearly that one reading of all points is often enough.
inline double figure_of_draw(const DrawsJob& job, const Scenarios& scenarios, DrawnTotal& drawn) {
  add_formulas(scenarios, drawn);
  const double start = job.plan.threshold;
  TailReader pilot(job, scenarios, drawn, scenarios.pilot);
  const double guess =
      job.lead + solve_tail(pilot, job.tail, {start, job.spread, 0.1, 1e-3 * job.spread}).threshold;
  const double spread = job.spread + std::abs(guess - start);
  TailReader all(job, scenarios, drawn, scenarios.size);
  const TailFigures found = solve_tail(all, job.tail, {guess, 0.05 * spread, 0.02, 1e-8 * spread});
  return job.shortfall ? found.shortfall : found.threshold;
}
