// Defines what law.h declares.

#include "models/compound/law.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numerics/special.h"

namespace estrisk {
namespace {

constexpr std::size_t kFewestPoints = 512;
constexpr std::size_t kManyPoints = std::size_t{1} << 16U;
// Of the difference from the next coarser grid, which is 15 times the error if the law is smooth.
constexpr double kTolerance = 1e-5;
constexpr double kLimitedMeanTolerance = 2e-7;
// Of a probability, after the tilt is undone.
constexpr double kRounding = 2e-12;
constexpr double kLeastAtom = 1e-10;

GridFigure exact(const double value) { return {value, 0.0, 1.0}; }

struct CappedMoments {
  double mean;
  double sd;  // without mixing
};

CappedMoments capped_moments(CountCurve& curve, const double cap) {
  const Cell cell = first_cell(curve, cap);
  return {cap * cell[0], cap * std::sqrt(2.0 * cell[1])};
}

struct LowerBound {
  double amount = 0.0;
  double shortest_grid = 0.0;
};

// An amount that the total misses with a probability of exp(-36) at most: Chernoff's bound, with
// exp(-x) <= 1 - x + x^2 / 2 for the capped payments. A grid that starts there must not cap them
// further, nor tilt faster than the bound falls.
LowerBound lower_bound(CountCurve& curve, const double cap) {
  const auto [mean, sd] = capped_moments(curve, cap);
  LowerBound best;
  for (double rate = 8.5 / sd; rate * mean > 36.0 && rate < kInf; rate /= 2.0) {
    const double exponent = std::min(0.0, rate * (0.5 * rate * sd * sd - mean));
    const double amount = (-36.0 - curve.claims().mixing().cumulant(exponent)) / rate;
    best = amount > best.amount ? LowerBound{amount, std::max(cap, kTilt / rate)} : best;
  }
  return best;
}

// The error of a probability from rounding and from what wraps round.
double probability_noise(const AggregateLattice& lattice) {
  const Grid& grid = lattice.grid;
  const double middle = grid.origin + 0.5 * grid.step * static_cast<double>(grid.size);
  return kRounding + std::exp(-kTilt) * std::abs(lattice.law.survival(middle));
}

// Adds the grid's nodes up to `end`, with half steps among the first 64 from `lowest`.
void extend_outline(const AggregateLattice& lattice, const double lowest, const double end,
                    Outline& table) {
  const double step = lattice.grid.step;
  const auto add = [&](const double amount, const double survival) {
    table.amounts.push_back(amount);
    table.survivals.push_back(survival);
  };
  // The first nodes are too near the atom at 0 to be read.
  const double first = std::max(std::floor(table.amounts.back() / step) + 1.0, 4.0);
  for (std::size_t node = 0; (first + static_cast<double>(node)) * step <= end; ++node) {
    const double amount = (first + static_cast<double>(node)) * step;
    const double between = amount - 0.5 * step;
    if (amount - lowest < 64.0 * step && between > table.amounts.back()) {
      add(between, lattice.law.survival(between));
    }
    const double survival = lattice.law.survival(amount);
    if (const double atom = lattice.law.atom(amount); atom > kLeastAtom) {
      add(amount, survival + atom);
    }
    add(amount, survival);
  }
}

}  // namespace

AggregateLaw::AggregateLaw(std::vector<Claims> lines, Transforms& transforms, const bool with_lines)
    : lines_(std::move(lines)), transforms_(transforms), with_lines_(with_lines) {
  double log_none = 0.0;
  for (const Claims& claims : lines_) {
    const double count = claims.count_above(0.0);
    const double cap = claims.size_exceeded(1.0);
    CountCurve& curve = curves_.emplace_back(claims, cap, transforms.simd());
    log_none += count < kInf ? claims.mixing().cumulant(-count) : -count;
    mean_ += claims.mean_between(0.0, kInf);
    infinite_ = infinite_ || claims.mean_between(0.0, cap) == kInf;
    const LowerBound bound = count > 36.0 && !infinite_ ? lower_bound(curve, cap) : LowerBound{};
    lowest_ += bound.amount;
    shortest_ = std::max({shortest_, bound.shortest_grid, 1e-4 * lowest_});
    // Lengths in powers of two of the largest payment put its multiples on the nodes.
    unit_ = std::max(unit_, claims.count_at_top() > 0.0 ? claims.top() : cap);
  }
  positive_ = -std::expm1(log_none);
}

double AggregateLaw::length(const int rung) const { return std::ldexp(unit_, rung); }

int AggregateLaw::rung_for(const double amount) const {
  // The origin is rounded down by up to 1/128 of the length.
  const double needed = std::max(2.04 * (amount - lowest_), shortest_);
  return static_cast<int>(std::clamp(std::ceil(std::log2(needed) - std::log2(unit_)), -2e3, 2e3));
}

const AggregateLattice& AggregateLaw::lattice(const int rung, const std::size_t level) {
  if (rungs_.count(rung) == 0) {
    for (auto& other : rungs_) {
      while (other.second.size() > 3 && other.second.back().grid.size > kManyPoints) {
        other.second.pop_back();
      }
    }
  }
  std::vector<AggregateLattice>& levels = rungs_[rung];
  const double span = length(rung);
  while (levels.size() <= level) {
    // A step of h smears a total near x by about (x h^3)^(1/4), which must fit on the grid.
    const double doublings = std::ceil(1.0 + std::log2(lowest_ / span) / 3.0);
    const std::size_t size = levels.empty()
                                 ? kFewestPoints << static_cast<unsigned>(std::max(doublings, 0.0))
                                 : 2 * levels.back().grid.size;
    Grid grid{std::floor(128.0 * lowest_ / span) * span / 128.0, span / static_cast<double>(size),
              size};
    std::vector<std::vector<Cell>> cells;
    for (CountCurve& curve : curves_) {
      cells.push_back(claim_cells(curve, grid.step, size));
    }
    levels.push_back(make_lattice(lines_, cells, grid, with_lines_, transforms_));
    while (levels.size() < 3) {
      grid = {grid.origin, 2.0 * grid.step, grid.size / 2};
      std::transform(cells.begin(), cells.end(), cells.begin(), merge_cells);
      levels.insert(levels.begin(), make_lattice(lines_, cells, grid, with_lines_, transforms_));
    }
  }
  return levels[level];
}

GridFigure AggregateLaw::refine(const int rung, const double tolerance, const Reader& read,
                                const std::size_t most_points) {
  double previous = read(lattice(rung, 1)).value;
  double previous_change = std::abs(previous - read(lattice(rung, 0)).value);
  for (std::size_t level = 2;; ++level) {
    const AggregateLattice& finest = lattice(rung, level);
    const std::size_t size = finest.grid.size;
    const Reading reading = read(finest);
    const double change = std::abs(reading.value - previous);
    // The change before guards against two grids that agree by chance.
    const double error =
        std::isnan(previous_change) ? previous_change : std::max(change, previous_change / 16.0);
    const double goal =
        std::max(tolerance * reading.scale * (size > kManyPoints ? 4.0 : 1.0), reading.noise);
    // Resolving a grain makes the figure exact, which is worth a finer grid.
    const double blur_goal = finest.grain > 0.0 && size < kMostPoints / 4 ? 0.01 * goal : goal;
    if ((error <= goal && reading.blur <= blur_goal) || size >= most_points ||
        std::isnan(reading.value)) {
      return {reading.value,
              error + reading.noise + reading.blur,
              reading.scale,
              finest.grid.step,
              static_cast<double>(size),
              finest.mean_error};
    }
    previous = reading.value;
    previous_change = change;
  }
}

GridFigure AggregateLaw::survival(const double amount) {
  return survival(amount, kTolerance, kMostPoints);
}

GridFigure AggregateLaw::survival(const double amount, const double tolerance,
                                  const std::size_t most_points) {
  if (amount < lowest_ || amount == kInf || infinite_) {
    return exact(amount < kInf ? 1.0 : 0.0);
  }
  if (amount == 0.0 || positive_ == 0.0) {
    return exact(positive_);
  }
  const Reader read = [&](const AggregateLattice& lattice) {
    const double value = std::clamp(lattice.law.survival(amount), 0.0, positive_);
    const double slope = std::abs(lattice.law.density(amount));
    return Reading{value, std::max(std::min(value, 1.0 - value), 1e-4),
                   probability_noise(lattice) + slope * lattice.mean_error, slope * lattice.grain};
  };
  return refine(rung_for(amount), tolerance, read, most_points);
}

GridFigure AggregateLaw::density(const double amount) {
  if (amount <= lowest_ || amount == kInf || infinite_ || positive_ == 0.0) {
    return exact(0.0);
  }
  const double typical = positive_ / (first_guess(0.1 * positive_) - lowest_);
  return refine(rung_for(amount), kTolerance, [&](const AggregateLattice& lattice) {
    const double value = std::max(lattice.law.density(amount), 0.0);
    return Reading{value, std::max(value, std::min(typical, 1e-2 / (amount - lowest_))),
                   0.2 * kRounding / lattice.grid.step, lattice.grain > 0.0 ? value : 0.0};
  });
}

GridFigure AggregateLaw::limited_mean(const double amount) {
  if (amount <= lowest_ || infinite_) {
    return exact(amount);
  }
  if (amount == kInf || positive_ == 0.0) {
    return exact(mean_);
  }
  // Far beyond the bulk, only one large payment reaches the amount. A sum over so long a grid
  // would have fewer digits.
  if (amount > 1e4 * mean_) {
    double excess = 0.0;
    for (const Claims& claims : lines_) {
      excess += claims.mean_between(amount, kInf);
    }
    if (excess < 1e-5 * mean_ && amount > 1e3 * first_guess(1e-5)) {
      return {mean_ - excess, excess, mean_};
    }
  }
  return refine(rung_for(amount), kLimitedMeanTolerance, [&](const AggregateLattice& lattice) {
    const double noise = probability_noise(lattice) * (amount - lowest_);
    const double sum = lattice.law.limited_mean(amount);
    const double slope = std::abs(lattice.law.density(amount));
    return Reading{std::min(sum, mean_), sum, noise + lattice.mean_error,
                   slope * lattice.grain * lattice.grain};
  });
}

// One large payment on top of a normal sum of the others.
double AggregateLaw::first_guess(const double tail) {
  double mean = 0.0;
  double sd = 0.0;
  double large = 0.0;
  for (CountCurve& curve : curves_) {
    const Claims& claims = curve.claims();
    const double cap = claims.size_exceeded(tail);
    if (cap > 0.0) {
      const CappedMoments moments = capped_moments(curve, cap);
      mean += moments.mean;
      sd = std::hypot(sd, moments.sd, moments.mean * std::sqrt(claims.mixing().variance));
      large = std::max(large, cap);
    }
  }
  return mean + std::max(large + 0.5 * sd, sd * normal_upper_quantile(std::log(tail)));
}

// The quantile should lie from an eighth to a half of the way along the grid.
std::optional<int> AggregateLaw::rung_for_tail(const double tail) {
  int rung = rung_for(first_guess(tail));
  bool climbed = false;
  while (length(rung) > 1e-290 && length(rung) < 1e300) {
    const auto found = lattice(rung, 2).law.crossing(tail);
    if (!std::isfinite(lattice(rung, 2).mean_error)) {
      break;
    }
    if (!found) {
      climbed = true;
      ++rung;
      continue;
    }
    const int wanted = rung_for(std::max(found->at, lowest_ + length(rung) / 128.0));
    if (climbed || wanted >= rung - 1) {
      return rung;
    }
    rungs_.erase(rung);
    rung = wanted;
  }
  return std::nullopt;
}

GridFigure AggregateLaw::refine_tail(const double tail, const Reader& read) {
  const std::optional<int> rung = rung_for_tail(tail);
  if (!rung) {
    return {kNotANumber, kInf, 1.0};
  }
  // A finer grid may move the quantile off the end.
  const GridFigure figure = refine(*rung, kTolerance, read);
  return std::isnan(figure.value) ? refine(*rung + 1, kTolerance, read) : figure;
}

GridFigure AggregateLaw::tail_figure(const TailMeasure measure, const double tail) {
  const bool shortfall = measure == TailMeasure::shortfall;
  if (infinite_ || (shortfall && mean_ == kInf)) {
    return exact(kInf);
  }
  if (tail >= positive_) {
    return exact(shortfall ? mean_ / tail : 0.0);
  }
  if (tail == 0.0) {
    return exact(kInf);
  }
  return refine_tail(tail, [&](const AggregateLattice& lattice) {
    const LatticeCurve& law = lattice.law;
    const auto found = law.crossing(tail);
    if (!found) {
      return Reading{kNotANumber, 1.0, 0.0, 0.0};
    }
    const double at = found->at;
    const double noise = probability_noise(lattice);
    if (shortfall) {
      // The tail past the grid enters through the mean.
      const double value = at + (lattice.mean - law.limited_mean(at)) / tail;
      return Reading{value, value, noise * (at - lowest_) / tail + lattice.mean_error,
                     lattice.grain * lattice.grain * std::abs(law.density(at)) / tail};
    }
    const double step = lattice.grid.step;
    if (found->on_atom) {
      // Smooth mass nearby may have been smeared to the wrong side of the atom.
      const double doubt =
          std::abs(law.smooth_survival(at - 3.0 * step) - law.smooth_survival(at + 3.0 * step));
      const bool sure =
          law.survival(at - step / 2.0) - doubt > tail && law.survival(at) + doubt < tail;
      return Reading{at, at, 0.0, sure ? 0.0 : step};
    }
    return Reading{at, at, noise / std::abs(law.density(at)) + lattice.mean_error,
                   lattice.grain / 2.0};
  });
}

std::vector<double> AggregateLaw::survival_table(const double tail) {
  constexpr std::size_t kTablePoints = 8192;
  std::vector<double> table{lowest_, lowest_ > 0.0 ? 1.0 : positive_};
  const double highest = tail_figure(TailMeasure::quantile, tail).value;
  if (!(highest > 0.0 && highest < kInf)) {
    return table;
  }
  const double typical = tail_figure(TailMeasure::quantile, 0.5 * positive_).value;
  double reached = lowest_;
  for (int rung = rung_for(lowest_ + 1e-3 * (typical - lowest_)); reached <= highest; ++rung) {
    const double end = lowest_ + length(rung) / 2.04;
    const double points = std::max<double>(kTablePoints, survival(std::min(end, highest)).points);
    std::size_t level = 2;
    while (static_cast<double>(lattice(rung, level).grid.size) < points) {
      ++level;
    }
    const AggregateLattice& own = lattice(rung, level);
    const double step = own.grid.step;
    // The first nodes are too near the atom at 0 to be read.
    const double first = std::max(std::floor(reached / step) + 1.0, 8.0);
    for (std::size_t node = 0; (first + static_cast<double>(node)) * step <= end; ++node) {
      reached = (first + static_cast<double>(node)) * step;
      const double before = own.law.survival(reached - 1e-6 * step);
      const double after = own.law.survival(reached);
      if (before - after > kLeastAtom + 1e-5 * step * std::abs(own.law.density(reached))) {
        table.insert(table.end(), {reached, before});
      }
      table.insert(table.end(), {reached, after});
    }
    rungs_.erase(rung);
  }
  return table;
}

// The grid of this rung that is fine enough for an outline between two amounts.
const AggregateLattice& AggregateLaw::lattice_between(const int rung, const double from,
                                                      const double to) {
  double points = 0.0;
  for (const double share : {0.0, 0.1, 0.25, 0.5, 1.0}) {
    const double amount = from + share * (to - from);
    const Reader read = [&](const AggregateLattice& own) {
      const double value = own.law.survival(amount);
      const double slope = std::abs(own.law.density(amount));
      return Reading{value, std::abs(value) + slope * (amount - lowest_), probability_noise(own),
                     slope * own.grain};
    };
    points = std::max(points, refine(rung, 1e-3, read, kManyPoints / 4).points);
  }
  std::size_t level = 2;
  while (static_cast<double>(lattice(rung, level).grid.size) < points) {
    ++level;
  }
  return lattice(rung, level);
}

std::optional<Outline> AggregateLaw::outline(const double tail) {
  // Each grid is 8 times as long as the last, and so is read from its 31st node on.
  constexpr int kStride = 3;
  if (positive_ == 0.0) {
    return Outline{{0.0}, {0.5}, 0.0};
  }
  const double central = std::min(tail, 0.5 * positive_);
  const double last = std::max(1e-3 * central, 2e-7);
  const std::optional<int> base =
      infinite_ || last >= central ? std::nullopt : rung_for_tail(central);
  if (!base) {
    return std::nullopt;
  }
  const auto end_of = [&](const int rung) { return lowest_ + length(rung) / 2.04; };
  // Shorter grids are for the bulk of a skewed total, which the first nodes would blur.
  int rung = *base;
  while (rung > *base - 2 * kStride && rung - kStride >= rung_for(lowest_) &&
         lattice(rung, 2).law.survival(end_of(rung - kStride)) < 0.99 * positive_) {
    rung -= kStride;
  }
  Outline table{{lowest_}, {lowest_ > 0.0 ? 1.0 : positive_}, kNotANumber};
  for (; std::isnan(table.excess) && length(rung) < 1e300; rung += kStride) {
    const AggregateLattice& own = lattice_between(rung, end_of(rung - kStride), end_of(rung));
    const auto found = own.law.crossing(last);
    const bool ends = found && found->at <= end_of(rung);
    extend_outline(own, lowest_, ends ? found->at : end_of(rung), table);
    if (ends) {
      table.amounts.push_back(std::max(found->at, table.amounts.back()));
      table.survivals.push_back(last);
      table.excess = std::max(own.mean - own.law.limited_mean(found->at), 0.0) / last;
    } else if (!std::isfinite(own.mean_error)) {
      break;
    }
  }
  if (!std::isfinite(table.excess)) {
    return std::nullopt;
  }
  for (double& survival : table.survivals) {
    survival = std::clamp(survival, last, std::min(table.survivals.front(), 1.0 - 1e-9));
  }
  // Sorting evens out the ripples beside a sharp feature, and keeps the mean.
  if (!std::is_sorted(table.survivals.begin(), table.survivals.end(), std::greater<>())) {
    std::stable_sort(table.survivals.begin(), table.survivals.end(), std::greater<>());
  }
  return table;
}

GridFigure AggregateLaw::allocation(const TailMeasure measure, const double tail,
                                    const std::size_t line, const Growth growth) {
  if (tail >= positive_) {
    const double mean = lines_[line].mean_between(0.0, kInf);
    return exact(measure == TailMeasure::shortfall ? mean / tail : 0.0);
  }
  const double total = tail_figure(measure, tail).value;
  return refine_tail(tail, [&](const AggregateLattice& lattice) {
    const auto found = lattice.law.crossing(tail);
    if (!found) {
      return Reading{kNotANumber, 1.0, 0.0, 0.0};
    }
    const double at = found->at;
    const LineCurves& own = lattice.lines[line];
    const bool scaled = growth == Growth::scale;
    const double value =
        measure == TailMeasure::quantile
            ? (scaled ? own.share.density(at) : own.growth.survival(at)) / lattice.law.density(at)
            : (scaled ? own.share.survival(at) + own.mean_beyond
                      : own.mean - own.growth.limited_mean(at)) /
                  tail;
    return Reading{value, total, probability_noise(lattice) * at / tail, lattice.grain};
  });
}

}  // namespace estrisk
