// Defines what lattice.h declares.

#include "models/compound/lattice.h"

#include <algorithm>
#include <boost/math/constants/constants.hpp>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

#include "numerics/special.h"

#define ESTRISK_LANES_FILE "models/compound/spectrum_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {
namespace {

using Complex = std::complex<double>;

// The mean number of lattice payments above each node from -1 on. Each payment is spread over its
// four nearest nodes with Lagrange's weights, which keeps its first three moments. Tails, unlike
// masses, do not cancel when there are very many tiny payments.
std::vector<double> lattice_tails(const std::vector<Cell>& cells, const std::size_t size) {
  std::vector<double> tails(cells.size() + 2);
  // What the cells so far add to the next two nodes.
  double next = 0.0;
  double after = 0.0;
  for (std::size_t k = 0; k < cells.size(); ++k) {
    const auto [plain, linear, square] = cells[k];
    const double second = linear - plain / 2.0;
    const double third = square / 2.0 - plain * (1.0 / 6);
    tails[k] = next + (third - second);
    next = after + (plain + second - 2.0 * third);
    after = third;
  }
  tails[cells.size()] = next;
  tails.back() = after;
  if (cells.size() == size) {
    tails[size] += tails.back();
    tails.pop_back();
  }
  return tails;
}

// Payments of nearly one size leave steps in the law of their sum, which fade as the spread of a
// given number of them nears that size. Spreading each over the nodes also wipes the steps out,
// unless the grid is far finer than they are.
double grain_of(const std::vector<std::vector<Cell>>& cells, const double step) {
  Cell moments{};
  for (const std::vector<Cell>& line : cells) {
    for (std::size_t index = 0; index < line.size(); ++index) {
      const auto [plain, linear, square] = line[index];
      const auto k = static_cast<double>(index);
      moments[0] += plain;
      moments[1] += 2.0 * (k * plain + linear);
      moments[2] += 3.0 * (k * (k * plain + 2.0 * linear) + square);
    }
  }
  const double size = moments[1] / moments[0];
  const double count = moments[0] / size;
  const double spread = std::max(0.0, moments[2] / moments[1] / size - 1.0) * count;
  const bool hidden = spread < 1.0 && size < 6.0 * std::pow(1.0 + count, 0.25);
  return hidden ? size * step * std::exp(-10.0 * spread) : 0.0;
}

// The logarithm of w^(-index) at each point.
Spectrum log_powers(const double index, const std::size_t size) {
  const auto count = static_cast<double>(size);
  const auto turns = static_cast<std::size_t>(std::fmod(index, count));
  Spectrum logs(size / 2 + 1);
  for (std::size_t j = 0; index > 0.0 && j < logs.size(); ++j) {
    const auto angle = static_cast<double>(j * turns % size);
    logs[j] = Complex(kTilt * index, boost::math::double_constants::two_pi * angle) / count;
  }
  return logs;
}

// The standard lays a complex number out as its two parts.
Span parts_of(Spectrum& values) {
  return {reinterpret_cast<double*>(values.data()), 2 * values.size()};
}

class Builder {
 public:
  Builder(const Grid& grid, Transforms& transforms)
      : grid_(grid),
        simd_(transforms.simd()),
        transform_(transforms.of_size(grid.size)),
        origin_(std::round(grid.origin / grid.step)),
        first_(origin_ - static_cast<double>(transform_.margin())) {}

  Spectrum shift() const { return log_powers(origin_, grid_.size); }

  void add_cumulants(const Mixing& mixing, const Spectrum& exponents, Spectrum& sums) const {
    const ConstSpan parts{reinterpret_cast<const double*>(exponents.data()), 2 * exponents.size()};
    ESTRISK_KERNEL(simd_, add_cumulants)(mixing, parts, parts_of(sums));
  }

  Spectrum expm1(Spectrum values) const {
    ESTRISK_KERNEL(simd_, replace_by_expm1)(parts_of(values));
    return values;
  }

  // The mean of w^payment - 1, times the mean count.
  Spectrum exponent(const std::vector<double>& tails) const {
    Spectrum values = transform_.forward(tails);
    for (std::size_t j = 0; j < values.size(); ++j) {
      values[j] *= transform_.points_less_one()[j];
    }
    return values;
  }

  // The mean of payment w^payment, times the mean count.
  Spectrum weighted(const std::vector<double>& tails) const {
    std::vector<double> terms(std::min(tails.size(), grid_.size) + 1);
    for (std::size_t k = 0; k < terms.size(); ++k) {
      const double mass = (k > 0 ? tails[k - 1] : 0.0) - (k < tails.size() ? tails[k] : 0.0);
      terms[k] = (static_cast<double>(k) - 1.0) * grid_.step * mass;
    }
    return transform_.forward(terms);
  }

  // `excess` is the measure's generating function less its total.
  LatticeCurve curve(Spectrum excess, const double total,
                     const std::vector<double>& atoms = {}) const {
    for (std::size_t j = 0; j < excess.size(); ++j) {
      const Complex divisor = transform_.points_less_one()[j];
      excess[j] *= std::conj(divisor) / std::norm(divisor);
    }
    std::vector<double> tails = transform_.backward(excess);
    for (std::size_t k = 0; k < transform_.margin(); ++k) {
      tails[k] += total;
    }
    return {first_, grid_.step, total, std::move(tails), atoms};
  }

  // The probabilities that all payments are of the largest size, if that is on the lattice.
  std::vector<double> atoms(const Claims& claims) const {
    const double spacing = claims.top() / grid_.step;
    const double at_top = claims.count_at_top();
    const double smaller = claims.count_above(0.0) - at_top;
    if (!(at_top > 0.0 && smaller < kInf && spacing >= 1.0 &&
          spacing < static_cast<double>(grid_.size) &&
          claims.mixing().cumulant(-smaller) > -35.0)) {
      return {};
    }
    Spectrum exponents = log_powers(spacing, grid_.size);
    std::transform(exponents.begin(), exponents.end(), exponents.begin(), std::negate<>());
    exponents = expm1(std::move(exponents));
    for (Complex& z : exponents) {
      z = at_top * z - smaller;
    }
    Spectrum values = shift();
    add_cumulants(claims.mixing(), exponents, values);
    for (Complex& z : values) {
      z = std::exp(z);
    }
    std::vector<double> masses = transform_.backward(values);
    for (std::size_t k = 0; k < masses.size(); ++k) {
      const double node = first_ + static_cast<double>(k);
      masses[k] = node >= 0.0 && std::fmod(node, spacing) == 0.0 ? masses[k] : 0.0;
    }
    return masses;
  }

 private:
  Grid grid_;
  Simd simd_;
  TiltedTransform& transform_;
  double origin_;
  double first_;
};

struct Line {
  std::vector<double> tails;
  Spectrum exponent;
  double mean_inside;
  double mean_beyond;
};

LineCurves line_curves(const Builder& builder, const Line& line, const Mixing& mixing,
                       const Spectrum& log_transform) {
  Spectrum share = builder.weighted(line.tails);
  Spectrum growth = line.exponent;
  for (std::size_t j = 0; j < share.size(); ++j) {
    const Complex slope = std::exp(log_transform[j]) * mixing.cumulant_slope(growth[j]);
    share[j] = share[j] * slope - line.mean_inside;
    growth[j] *= slope;
  }
  return {builder.curve(std::move(share), line.mean_inside), builder.curve(std::move(growth), 0.0),
          line.mean_inside + line.mean_beyond, line.mean_beyond};
}

}  // namespace

AggregateLattice make_lattice(const std::vector<Claims>& lines,
                              const std::vector<std::vector<Cell>>& cells, const Grid& grid,
                              const bool with_lines, Transforms& transforms) {
  const Builder builder(grid, transforms);
  // Payments past the end count as on it. That moves nothing in the lower half, whereas dropping
  // them and rescaling the others would.
  const double end = grid.step * static_cast<double>(grid.size);
  Spectrum log_transform = builder.shift();
  std::vector<Line> parts(lines.size());
  double mean = 0.0;
  double mean_error = 0.0;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    Line& part = parts[i];
    part.tails = lattice_tails(cells[i], grid.size);
    part.exponent = builder.exponent(part.tails);
    part.mean_inside = grid.step * std::accumulate(part.tails.begin(), part.tails.end(), 0.0);
    part.mean_beyond = lines[i].mean_between(end, kInf);
    mean += part.mean_inside + part.mean_beyond;
    mean_error += std::abs(part.mean_inside - lines[i].mean_between(0.0, end));
    builder.add_cumulants(lines[i].mixing(), part.exponent, log_transform);
  }
  std::vector<LineCurves> curves;
  for (std::size_t i = 0; with_lines && i < lines.size(); ++i) {
    curves.push_back(line_curves(builder, parts[i], lines[i].mixing(), log_transform));
  }
  const std::vector<double> atoms =
      lines.size() == 1 ? builder.atoms(lines.front()) : std::vector<double>();
  const bool all_atoms = !atoms.empty() && lines[0].count_at_top() >= lines[0].count_above(0.0);
  return {grid,
          builder.curve(builder.expm1(std::move(log_transform)), 1.0, atoms),
          mean,
          mean_error,
          all_atoms ? 0.0 : grain_of(cells, grid.step),
          std::move(curves)};
}

}  // namespace estrisk
