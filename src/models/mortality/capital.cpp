// Defines what capital.h declares.

#include "models/mortality/capital.h"

#include <algorithm>
#include <numeric>

#include "engine/variates.h"
#include "numerics/root.h"

namespace estrisk {
namespace {

using Point = std::vector<double>;

// The log-likelihood at a cost that does not grow with the records. Both the log hazard at a death
// and the hazard integrated up to an age are smooth in that age, so they compress as annuities do.
class CompactLikelihood {
 public:
  CompactLikelihood(const Records& records, const Point& estimate) : records_(records) {
    std::vector<double> width(records.cells.level.rows);
    for (std::size_t cell = 0; cell < width.size(); ++cell) {
      // Weights need fewer digits than reserves, so this is wider than theirs.
      width[cell] = 6.0 / std::max(std::abs(CellLaw(records, estimate, cell).slope), 0.05);
    }
    std::vector<int> cell;
    std::vector<double> age;
    std::vector<double> weight;
    const auto add = [&](const std::size_t i, const double at, const double sign) {
      cell.push_back(records.cell[i]);
      age.push_back(at);
      weight.push_back(sign);
    };
    const auto compress = [&] {
      return compress_lives({cell.data(), cell.size()}, {age.data(), age.size()},
                            {weight.data(), weight.size()}, {width.data(), width.size()});
    };
    for (std::size_t i = 0; i < records.cell.size; ++i) {
      if (records.died[i] > 0.0) {
        add(i, records.exit[i], 1.0);
      }
    }
    deaths_ = compress();
    cell.clear();
    age.clear();
    weight.clear();
    for (std::size_t i = 0; i < records.cell.size; ++i) {
      add(i, records.exit[i], 1.0);
      add(i, records.enter[i], -1.0);
    }
    exposure_ = compress();
    youngest_ = *std::min_element(records.enter.begin(), records.enter.end());
  }

  double at(const Point& point) const {
    double sum = 0.0;
    for (std::size_t cell = 0; cell < records_.cells.level.rows; ++cell) {
      const CellLaw law(records_, point, cell);
      for (std::size_t i = deaths_.first[cell]; i < deaths_.first[cell + 1]; ++i) {
        sum += deaths_.pension[i] * std::log(law.hazard(deaths_.age[i]));
      }
      for (std::size_t i = exposure_.first[cell]; i < exposure_.first[cell + 1]; ++i) {
        sum -= exposure_.pension[i] * law.hazard_over(youngest_, exposure_.age[i] - youngest_);
      }
    }
    return sum;
  }

 private:
  const Records& records_;
  Portfolio deaths_;
  Portfolio exposure_;
  double youngest_;
};

// The parameters at `z` standard errors from the estimate. The steps in eps and rho are linear in
// m and c, in which the prior is flat and the likelihood nearer to normal. Below 0 they give NaN.
Point point_at(const Refit& fit, Point z) {
  const std::size_t size = z.size();
  Point point = fit.best.point;
  for (std::size_t i = size; i-- > 0;) {
    for (std::size_t k = i + 1; k < size; ++k) {
      z[i] -= fit.root[k * size + i] * z[k];
    }
    z[i] /= fit.root[i * size + i];
    point[fit.free[i]] += fit.free[i] + 2 < point.size() ? z[i] : std::log1p(z[i]);
  }
  return point;
}

double dot(const Point& x, const Point& y) {
  return std::inner_product(x.begin(), x.end(), y.begin(), 0.0);
}

// The unit vector of z along which the reserve rises fastest.
Point steepest(const Execution& execution, const Scheme& scheme, const Refit& fit) {
  const std::size_t size = fit.free.size();
  std::vector<Point> points{fit.best.point};
  for (std::size_t j = 0; j < size; ++j) {
    Point z(size);
    z[j] = 1e-4;
    points.push_back(point_at(fit, z));
  }
  const std::vector<Outcome> near = outcomes_of(execution, scheme, points);
  Point direction(size);
  for (std::size_t j = 0; j < size; ++j) {
    direction[j] = near[j + 1].mean - near[0].mean;
  }
  const double length = std::sqrt(dot(direction, direction));
  for (double& part : direction) {
    part /= length;
  }
  return direction;
}

struct WeightedDraws {
  std::vector<Point> points;
  std::vector<double> weights;
};

// Importance sampling from the normal approximation. Along `direction`, on which the capital mostly
// depends, it is widened towards the tail and has one draw in each stratum of equal probability.
WeightedDraws draw_posterior(const Execution& execution, const Records& records, const Refit& fit,
                             const Point& direction, const Cover& cover, const StreamKey& key) {
  const double shift = 0.35 * cover.score;
  const double spread = 1.0 + 0.2 * cover.score;
  const std::size_t size = direction.size();
  std::vector<double> normals(cover.draws * size);
  draw_sample(execution.simd, Law::normal, key, 0, {normals.data(), normals.size()});
  const CompactLikelihood likelihood(records, fit.best.point);
  const double top = likelihood.at(fit.best.point);
  WeightedDraws drawn{std::vector<Point>(cover.draws), std::vector<double>(cover.draws)};
  parallel_for(execution, cover.draws, 64, [&](const Range block) {
    for (std::size_t i = block.begin; i < block.end; ++i) {
      Point z(&normals[i * size], &normals[i * size] + size);
      const double along = dot(z, direction);
      const double within = 0.5 * std::erfc(along / std::sqrt(2.0));
      const double score = normal_upper_quantile(
          std::log((static_cast<double>(i) + within) / static_cast<double>(cover.draws)));
      const double log_proposal = -0.5 * (dot(z, z) - along * along + score * score);
      for (std::size_t j = 0; j < size; ++j) {
        z[j] += (shift + spread * score - along) * direction[j];
      }
      const Point point = point_at(fit, z);
      const double weight = std::exp(likelihood.at(point) - top - log_proposal);
      const bool possible = weight > 0.0 && std::isfinite(weight);
      drawn.points[i] = possible ? point : fit.best.point;
      drawn.weights[i] = possible ? weight : 0.0;
    }
  });
  return drawn;
}

}  // namespace

std::array<double, 2> predictive_quantile(const Execution& execution, const Scheme& scheme,
                                          const Records& records, const Refit& fit,
                                          const Cover& cover, const StreamKey& key) {
  const WeightedDraws drawn =
      draw_posterior(execution, records, fit, steepest(execution, scheme, fit), cover, key);
  const std::vector<Outcome> laws = outcomes_of(execution, scheme, drawn.points);
  double total = 0.0;
  double centre = 0.0;
  for (std::size_t i = 0; i < laws.size(); ++i) {
    total += drawn.weights[i];
    centre += drawn.weights[i] * laws[i].mean;
  }
  centre /= total;
  double unit = 0.0;
  for (std::size_t i = 0; i < laws.size(); ++i) {
    unit += drawn.weights[i] * (std::abs(laws[i].mean - centre) + laws[i].sd) / total;
  }
  if (!(unit > 0.0)) {
    return {kNotANumber, kNotANumber};
  }
  // Each draw's part in the gap between the nominal failure probability and that of a capital.
  Point parts(laws.size());
  const auto margin = [&](const double units) {
    for (std::size_t i = 0; i < laws.size(); ++i) {
      parts[i] = drawn.weights[i] * (cover.failure - laws[i].survival(centre + units * unit));
    }
    return std::accumulate(parts.begin(), parts.end(), 0.0);
  };
  constexpr double kStep = 1e-3;
  const double units = rising_root(margin, 0.8 * cover.score, 0.25);
  const double rise = (margin(units + kStep) - margin(units)) / kStep;
  margin(units);
  // Neighbouring strata stand in for two draws from one.
  double variance = 0.0;
  for (std::size_t i = 1; i < parts.size(); ++i) {
    variance += 0.5 * (parts[i] - parts[i - 1]) * (parts[i] - parts[i - 1]);
  }
  return {centre + units * unit, unit * std::sqrt(variance) / rise};
}

void mortality_failures(const Execution& execution, const Scheme& scheme,
                        const MortalityHistories& histories, const Outcome& truth,
                        const Cover& cover, const StreamKey& key, const Span failures) {
  const Execution inner = on_one_thread(execution);
  histories.for_each(
      execution, key, failures.size, [&](const std::size_t item, const Records& records) {
        const std::optional<Refit> fit = histories.refit(inner, records);
        double held = kNotANumber;
        if (fit && cover.draws == 0) {
          held = outcomes_of(inner, scheme, {fit->best.point})[0].quantile(cover.score);
        } else if (fit) {
          const StreamKey own{key.seed, Purpose::nested, key.first_replicate + item};
          held = predictive_quantile(inner, scheme, records, *fit, cover, own)[0];
        }
        failures[item] = std::isnan(held) ? kNotANumber : truth.survival(held);
      });
}

}  // namespace estrisk
