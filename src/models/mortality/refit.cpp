// Defines what refit.h declares.

#include "models/mortality/refit.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "engine/variates.h"

namespace estrisk {
namespace {

struct DeathsJob {
  const Records& plan;
  const std::vector<CellLaw>& laws;
  const std::vector<double>& ageing;
  SpanOf<const std::size_t> dead;
  Span exit;  // for the dead, first the hazard that they outlive
};

}  // namespace
}  // namespace estrisk

#define ESTRISK_LANES_FILE "models/mortality/deaths_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {
namespace {

using Point = std::vector<double>;

double count_deaths(const Records& records) {
  // Whole numbers add up exactly in any order.
  return std::reduce(records.died.begin(), records.died.end(), 0.0);
}

// The first maximum that no later one clearly beats.
const Maximum& best_of(const std::vector<Maximum>& fits) {
  double top = -kInf;
  for (const Maximum& fit : fits) {
    top = fit.converged ? std::max(top, fit.value) : top;
  }
  const auto found = std::find_if(fits.begin(), fits.end(), [top](const Maximum& fit) {
    return fit.converged && fit.value >= top - 1e-10 * std::abs(top);
  });
  return found == fits.end() ? fits.front() : *found;
}

// From a simpler fit, with a floor and a ceiling around the crude death rate. Few deaths may favour
// a steep rise that reaches the ceiling some standard deviations before the mean age at death.
std::vector<Point> richer_starts(const Point& simpler, const Records& records) {
  const double deaths = count_deaths(records);
  const double years = std::inner_product(records.exit.begin(), records.exit.end(),
                                          records.enter.begin(), 0.0, std::plus{}, std::minus{});
  const double rate = std::log(deaths / years);
  std::vector<Point> starts;
  const auto add = [&](Point start, const double below, const double above) {
    start[start.size() - 2] = rate - below;
    start.back() = -rate - above;
    starts.push_back(std::move(start));
  };
  add(simpler, 3.0, 4.0);
  add(simpler, 1.0, 2.0);
  if (deaths < 1000.0 && records.centre > 0.0) {
    for (const double knee : {0.5, 1.0, 1.5}) {
      Point steep(simpler.size());
      steep[0] = rate + 1.0 + 6.0 * knee;
      steep[records.cells.level.columns] = 6.0;
      add(steep, 1.0, 1.0);
    }
  }
  return starts;
}

}  // namespace

// Each law gives the start of the next, and stands unless that is better by more than the
// optimiser's tolerance: a parameter that runs to -Inf never gets there.
Maximum search_laws(RecordLikelihood& likelihood, Point start, const LawEnds& ends) {
  const Records& records = likelihood.records();
  const std::size_t eps = records.cells.coefficients();
  start.resize(eps);
  for (const double end : ends) {
    start.push_back(std::isnan(end) ? -kInf : end);
  }
  std::vector<Maximum> fits{likelihood.climb(start, false, false)};
  for (const auto& [free_eps, free_rho] : {std::pair{true, false}, {false, true}, {true, true}}) {
    if ((free_eps && !std::isnan(ends[0])) || (free_rho && !std::isnan(ends[1]))) {
      continue;
    }
    for (Point& richer : richer_starts(best_of(fits).point, records)) {
      richer[eps] = free_eps ? richer[eps] : start[eps];
      richer[eps + 1] = free_rho ? richer[eps + 1] : start[eps + 1];
      fits.push_back(likelihood.climb(richer, free_eps, free_rho));
    }
  }
  return best_of(fits);
}

CellLaw::CellLaw(const Records& records, const Point& parameters, const std::size_t cell)
    : m(std::exp(parameters[parameters.size() - 2])), c(std::exp(parameters.back())) {
  const Cells& cells = records.cells;
  for (std::size_t j = 0; j < cells.level.columns; ++j) {
    level += cells.level(cell, j) * parameters[j];
  }
  for (std::size_t j = 0; j < cells.slope.columns; ++j) {
    slope += cells.slope(cell, j) * parameters[cells.level.columns + j] / records.unit;
  }
  level -= slope * records.centre;
}

MortalityHistories::MortalityHistories(const Records& plan, Point truth, const LawEnds& ends)
    : plan_(plan),
      truth_(std::move(truth)),
      ends_(ends),
      ageing_(plan.cell.size),
      whole_hazard_(plan.cell.size) {
  for (std::size_t cell = 0; cell < plan.cells.level.rows; ++cell) {
    laws_.emplace_back(plan, truth_, cell);
  }
  for (std::size_t i = 0; i < plan.cell.size; ++i) {
    const CellLaw& law = laws_[static_cast<std::size_t>(plan.cell[i] - 1)];
    ageing_[i] = law.ageing(plan.enter[i]);
    whole_hazard_[i] = law.hazard_over(plan.enter[i], plan.exit[i] - plan.enter[i]);
  }
}

Records MortalityHistories::draw(const Simd simd, const StreamKey& key, const std::size_t item,
                                 const Span exit, const Span died) const {
  draw_sample(simd, Law::exponential, key, item, exit);
  // Deaths fall at random, so a branch on them would be mispredicted.
  std::vector<std::size_t> dead(exit.size);
  std::size_t deaths = 0;
  for (std::size_t i = 0; i < exit.size; ++i) {
    const auto dies = static_cast<std::size_t>(!(exit[i] >= whole_hazard_[i]));
    const std::array<double, 2> ends{plan_.exit[i], exit[i]};
    exit[i] = ends[dies];
    died[i] = static_cast<double>(static_cast<int>(dies));
    dead[deaths] = i;
    deaths += dies;
  }
  ESTRISK_KERNEL(simd, place_deaths)({plan_, laws_, ageing_, {dead.data(), deaths}, exit});
  Records records = plan_;
  records.exit = {exit.data, exit.size};
  records.died = {died.data, died.size};
  return records;
}

std::optional<Refit> MortalityHistories::refit(const Execution& execution,
                                               const Records& records) const {
  if (count_deaths(records) < 2.0) {
    return std::nullopt;
  }
  RecordLikelihood likelihood(execution, records);
  return with_information(likelihood, search_laws(likelihood, truth_, ends_), ends_);
}

void MortalityHistories::for_each(
    const Execution& execution, const StreamKey& key, const std::size_t count,
    const std::function<void(std::size_t, const Records&)>& use) const {
  const std::size_t size = plan_.cell.size;
  parallel_for(execution, count, samples_per_block(size), [&](const Range block) {
    std::vector<double> exit(size);
    std::vector<double> died(size);
    for (std::size_t item = block.begin; item < block.end; ++item) {
      use(item, draw(execution.simd, key, item, {exit.data(), size}, {died.data(), size}));
    }
  });
}

std::optional<Refit> with_information(RecordLikelihood& likelihood, const Maximum& best,
                                      const LawEnds& ends) {
  if (!best.converged) {
    return std::nullopt;
  }
  const std::size_t eps = likelihood.records().cells.coefficients();
  Refit fit{best, {}, {}};
  for (std::size_t j = 0; j < eps + 2; ++j) {
    if (j < eps || (std::isnan(ends[j - eps]) && std::isfinite(best.point[j]))) {
      fit.free.push_back(j);
    }
  }
  const Point& hessian = likelihood.at(best.point).hessian;
  const std::size_t size = fit.free.size();
  fit.root.resize(size * size);
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      double rest = -hessian[fit.free[j] * (eps + 2) + fit.free[i]];
      for (std::size_t k = 0; k < j; ++k) {
        rest -= fit.root[i * size + k] * fit.root[j * size + k];
      }
      // A group without a death stops the optimiser with about its tolerance as information.
      const double least = i < eps ? 1e-9 * (1.0 + std::abs(best.value)) : 0.0;
      if (i == j && !(rest > least)) {
        return std::nullopt;
      }
      fit.root[i * size + j] = i == j ? std::sqrt(rest) : rest / fit.root[j * size + j];
    }
  }
  return fit;
}

}  // namespace estrisk
