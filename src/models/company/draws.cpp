// Defines what draws.h declares.

#include "models/company/draws.h"

#include "models/company/drawn_total.h"
#include "models/compound/law.h"
#include "numerics/special.h"

#define ESTRISK_LANES_FILE "models/company/draws_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {
namespace {

// Makes one draw's total after another, in the same memory.
class TotalMaker {
 public:
  TotalMaker(const Simd simd, const DrawsJob& job, const Scenarios& scenarios)
      : job_(job), scenarios_(scenarios), transforms_(simd), values_(scenarios.size) {}

  // Null if a table fails.
  DrawnTotal* make(const std::size_t row) {
    total_.ray.risks.assign(1, {MarginalKind::normal, 0.0, 1.0, 0.0, 0.0, {}, {}, 0});
    total_.direction.assign(1, 0.0);
    total_.sources.clear();
    total_.formulas.clear();
    total_.straight = scenarios_.settled;
    mixtures_.clear();
    auto next = job_.risks.begin();
    for (std::size_t i = 0; i < job_.plan.company.risks.size(); ++i) {
      if (next == job_.risks.end() || next->place != i) {
        add_to_ray(i, job_.plan.company.risks[i], 1.0);
      } else if (!add_draw(*next++, row)) {
        return nullptr;
      }
    }
    for (const auto& [place, source] : mixtures_) {
      total_.sources.push_back(source);
      total_.ray.risks[place].slot = total_.sources.size();
    }
    total_.ray.state_size = 1 + total_.sources.size();
    if (total_.ray.risks.size() == 1) {
      // A total that T leaves alone has no crossing, and so small a slope moves no figure.
      total_.direction[0] = std::max(total_.direction[0], 1e-9 * job_.spread);
    }
    return &total_;
  }

 private:
  void add_to_ray(const std::size_t i, const Marginal& risk, const double factor) {
    const double direction = job_.plan.direction[i];
    if (!bends(risk, direction)) {
      total_.direction[0] += risk.scale * direction;
      return;
    }
    if (risk.kind == MarginalKind::mixture) {
      mixtures_.emplace_back(total_.ray.risks.size(), StateSource{risk.slot, factor});
    }
    total_.ray.risks.push_back(risk);
    total_.direction.push_back(direction);
    total_.sources.push_back({i, 1.0});
  }

  bool add_draw(const RiskDraws& draws, const std::size_t row) {
    const std::size_t i = draws.place;
    const Marginal risk{draws.kind,
                        draws.fields(row, 0),
                        draws.fields(row, 1),
                        draws.fields(row, 2),
                        draws.fields(row, 3),
                        draws.scores,
                        draws.values.column(draws.values.rows > 0 ? row : 0),
                        job_.plan.company.risks[i].slot};
    if (risk.scale == 0.0) {
      total_.ray.risks[0].origin += risk.origin;
    } else if (draws.compound) {
      return add_compound(i, *draws.compound, row, risk.shape);
    } else if (risk.kind == MarginalKind::table) {
      add_table(i, risk);
    } else {
      add_to_ray(i, risk, risk.extra);
      if (!bends(risk, job_.plan.direction[i])) {
        total_.formulas.emplace_back(i, risk);
      }
    }
    return true;
  }

  bool add_compound(const std::size_t i, const CompoundModels& models, const std::size_t row,
                    const double shape) {
    std::vector<Claims> claims;
    if (!claims.emplace_back(models, row).exists()) {
      return false;
    }
    std::optional<Outline> outline =
        AggregateLaw(std::move(claims), transforms_).outline(job_.tail);
    if (!outline) {
      return false;
    }
    const std::size_t size = outline->amounts.size();
    const double hazard = -std::log(outline->survivals.back());
    const Span scores{outline->survivals.data(), size};
    ESTRISK_KERNEL(transforms_.simd(), replace_by_scores)(scores);
    add_table(i, {MarginalKind::table,
                  outline->amounts.back(),
                  std::max((1.0 - shape) * outline->excess, 1e-300),
                  shape,
                  hazard,
                  {scores.data, size},
                  {outline->amounts.data(), size},
                  0});
    return true;
  }

  // The scores rise, so one walk along the table reads them all.
  void add_table(const std::size_t i, const Marginal& risk) {
    const RankedScores& ranked = scenarios_.ranked[i];
    const std::size_t size = scenarios_.size;
    std::size_t n = 0;
    for (std::size_t k = 0; k < risk.scores.size; ++k) {
      const double knot = risk.scores[k];
      if (n < size && ranked.scores[n] < knot) {
        const double value = risk.values[k];
        const double slope =
            k == 0 ? 0.0 : (value - risk.values[k - 1]) / (knot - risk.scores[k - 1]);
        for (; n < size && ranked.scores[n] < knot; ++n) {
          total_.straight[ranked.points[n]] += value + slope * (ranked.scores[n] - knot);
        }
      }
    }
    const Span beyond{values_.data(), size - n};
    std::copy_n(ranked.scores.data() + n, beyond.size, beyond.data);
    ESTRISK_KERNEL(transforms_.simd(), replace_by_tail_values)(risk, beyond);
    for (std::size_t k = 0; k < beyond.size; ++k) {
      total_.straight[ranked.points[n + k]] += beyond[k];
    }
  }

  const DrawsJob& job_;
  const Scenarios& scenarios_;
  Transforms transforms_;
  std::vector<double> values_;
  std::vector<std::pair<std::size_t, StateSource>> mixtures_;
  DrawnTotal total_{};
};

}  // namespace

void figures_of_draws(const Execution& execution, const DrawsJob& job) {
  std::vector<Variation> variations(job.plan.company.risks.size(), Variation::none);
  for (const RiskDraws& risk : job.risks) {
    variations[risk.place] =
        risk.kind == MarginalKind::table ? Variation::table : Variation::formula;
  }
  const Scenarios scenarios =
      make_scenarios(execution.simd, job.plan, job.scrambling, job.pilot, variations);
  const auto kernel = ESTRISK_KERNEL(execution.simd, figure_of_draw);
  parallel_for(execution, job.figures.size, 16, [&](const Range block) {
    TotalMaker maker(execution.simd, job, scenarios);
    for (std::size_t row = block.begin; row < block.end; ++row) {
      DrawnTotal* const total = maker.make(row);
      job.figures[row] = total == nullptr ? kNotANumber : kernel(job, scenarios, *total);
    }
  });
}

}  // namespace estrisk
