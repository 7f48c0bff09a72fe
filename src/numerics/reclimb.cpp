// Defines what reclimb.h declares.

#include "numerics/reclimb.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "numerics/special.h"

namespace estrisk {
namespace {

std::size_t packed(const std::size_t row, const std::size_t column) {
  return row * (row + 1) / 2 + column;
}

struct Vertex {
  std::vector<double> point;
  double height;
};

// Nelder and Mead's search, which needs no slopes. It leaves the highest vertex first.
void shrink_simplex(const Reclimber::Height& height, std::vector<Vertex>& simplex) {
  const std::size_t size = simplex.size() - 1;
  const auto along = [&](const std::vector<double>& from, const Vertex& to, const double share) {
    std::vector<double> point = from;
    for (std::size_t j = 0; j < size; ++j) {
      point[j] += share * (to.point[j] - from[j]);
    }
    const double found = height(point);
    return Vertex{std::move(point), found};
  };
  const auto higher = [](const Vertex& a, const Vertex& b) { return a.height > b.height; };
  std::vector<double> centre(size);
  for (std::size_t round = 0; round < 500 * size; ++round) {
    std::stable_sort(simplex.begin(), simplex.end(), higher);
    Vertex& worst = simplex.back();
    if (!(simplex[0].height - worst.height > 1e-11 + 1e-15 * std::abs(simplex[0].height))) {
      return;
    }
    std::fill(centre.begin(), centre.end(), 0.0);
    for (std::size_t i = 0; i < size * size; ++i) {
      centre[i % size] += simplex[i / size].point[i % size] / static_cast<double>(size);
    }
    Vertex tried = along(centre, worst, -1.0);
    if (higher(tried, simplex[0])) {
      tried = std::min(tried, along(centre, worst, -2.0), higher);
    } else if (!higher(tried, simplex[size - 1])) {
      const double bar = std::max(tried.height, worst.height);
      tried = along(centre, worst, higher(tried, worst) ? -0.5 : 0.5);
      if (tried.height <= bar) {
        for (std::size_t i = 1; i <= size; ++i) {
          simplex[i] = along(simplex[0].point, simplex[i], 0.5);
        }
        continue;
      }
    }
    worst = std::move(tried);
  }
  std::stable_sort(simplex.begin(), simplex.end(), higher);
}

}  // namespace

Reclimber::Reclimber(const EarlierPeak& earlier, Height height, Expansion expansion)
    : earlier_(earlier),
      height_(std::move(height)),
      expansion_(std::move(expansion)),
      size_(earlier.point.size()),
      point_(size_),
      trial_(size_),
      step_(size_),
      here_(1 + size_ + packed(size_, 0)),
      there_(here_.size()),
      root_(packed(size_, 0)) {}

Summit Reclimber::climb() {
  point_ = earlier_.point;
  const Summit found = newton();
  if (found == Summit::none || found == Summit::ridge ||
      (found == Summit::smooth && earlier_.smooth)) {
    return found;
  }
  const double start = height_(point_);
  double top = start;
  // A simplex can collapse on a crease or stop short of a step, so it starts anew in several sizes.
  constexpr std::array<double, 5> kScales{1.0, -1.0, 0.03, 4.0, -4.0};
  for (std::size_t round = 0, idle = 0; round < 60 && idle < kScales.size() && std::isfinite(top);
       ++round) {
    const double before = top;
    top = crawl(kScales.at(round % kScales.size()), top);
    idle = top - before < 1e-9 ? idle + 1 : 0;
  }
  if (!std::isfinite(top)) {
    return Summit::none;
  }
  return found == Summit::smooth && top - start < 1e-9 ? found : Summit::rough;
}

Summit Reclimber::newton() {
  expansion_(point_, here_);
  double reach = 6.0;
  for (int round = 0, stalls = 0; round < 200 && stalls < 4; ++round) {
    if (!std::isfinite(here_[0])) {
      return Summit::none;
    }
    const double ridge = least_ridge();
    const double gain = ridge == 0.0 || factorise(2.0 * ridge) ? solve() : kNotANumber;
    const double length = earlier_length();
    // So near the top, one more step doubles the digits and needs no test.
    if (ridge == 0.0 && gain < 1e-6 && length < 3e-3) {
      std::transform(point_.begin(), point_.end(), step_.begin(), point_.begin(), std::plus<>());
      return Summit::smooth;
    }
    double share = std::min(1.0, reach / length);
    for (std::size_t j = 0; j < size_; ++j) {
      share = std::min(share, 2.0 * earlier_.widest[j] / std::abs(step_[j]));
    }
    if (!(gain > 1e-10 + 1e-14 * std::abs(here_[0])) || !advance(share, gain)) {
      return summit_at_rest(gain, ridge == 0.0);
    }
    reach = std::max(6.0, 3.0 * share_taken_ * length);
    stalls += share_taken_ < 0.01 * share ? 1 : 0;
  }
  return Summit::rough;
}

// Where the surface does not bend down, this much of the earlier peak's bend is added.
double Reclimber::least_ridge() {
  double ridge = 0.0;
  while (ridge < 1e12 && !factorise(ridge)) {
    ridge = std::max(4.0 * ridge, 1e-9);
  }
  return ridge;
}

// What kind of place it is from which Newton's method finds no way up.
Summit Reclimber::summit_at_rest(const double gain, const bool concave) const {
  if (!(gain < 1e-6)) {
    return Summit::rough;
  }
  if (has_run_off()) {
    return Summit::ridge;
  }
  return concave ? Summit::smooth : Summit::rough;
}

// Takes the longest of share, share / 2, ... of the step that rises enough.
bool Reclimber::advance(const double share, const double gain) {
  for (int halving = 0; halving < 20; ++halving) {
    share_taken_ = std::ldexp(share, -halving);
    for (std::size_t j = 0; j < size_; ++j) {
      trial_[j] = point_[j] + share_taken_ * step_[j];
    }
    const double needed = here_[0] + 1e-4 * share_taken_ * gain;
    if (halving == 0 || height_(trial_) > needed) {
      expansion_(trial_, there_);
      if (there_[0] > needed) {
        point_.swap(trial_);
        here_.swap(there_);
        return true;
      }
    }
  }
  return false;
}

bool Reclimber::factorise(const double ridge) {
  for (std::size_t i = 0; i < size_; ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      double rest = ridge * earlier_.information[j * size_ + i] - here_[1 + size_ + packed(i, j)];
      for (std::size_t k = 0; k < j; ++k) {
        rest -= root_[packed(i, k)] * root_[packed(j, k)];
      }
      if (i == j && !(rest > 0.0 && rest < kInf)) {
        return false;
      }
      root_[packed(i, j)] = i == j ? std::sqrt(rest) : rest / root_[packed(j, j)];
    }
  }
  return true;
}

// Sets Newton's step, and returns twice the rise that it promises.
double Reclimber::solve() {
  double gain = 0.0;
  for (std::size_t i = 0; i < size_; ++i) {
    const double* const row = &root_[packed(i, 0)];
    step_[i] = (here_[1 + i] - std::inner_product(row, row + i, step_.begin(), 0.0)) / row[i];
    gain += step_[i] * step_[i];
  }
  for (std::size_t i = size_; i-- > 0;) {
    step_[i] /= root_[packed(i, i)];
    for (std::size_t k = 0; k < i; ++k) {
      step_[k] -= root_[packed(i, k)] * step_[i];
    }
  }
  return gain;
}

// The length of the step in the earlier peak's standard errors.
double Reclimber::earlier_length() const {
  double square = 0.0;
  for (std::size_t j = 0; j < size_; ++j) {
    square += step_[j] *
              std::inner_product(step_.begin(), step_.end(), &earlier_.information[j * size_], 0.0);
  }
  return std::sqrt(std::abs(square));
}

bool Reclimber::has_run_off() const {
  for (std::size_t j = 0; j < size_; ++j) {
    if (std::abs(point_[j] - earlier_.point[j]) > 8.0 * earlier_.widest[j]) {
      return true;
    }
  }
  return false;
}

// One simplex search around the point, whose height is `top`. It stays where rounding is harmless.
double Reclimber::crawl(const double scale, const double top) {
  const Height bounded = [&](const std::vector<double>& point) {
    for (std::size_t j = 0; j < size_; ++j) {
      if (std::abs(point[j] - point_[j]) > 4.0 * earlier_.widest[j]) {
        return -kInf;
      }
    }
    const double found = height_(point);
    return std::isnan(found) ? -kInf : found;
  };
  std::vector<Vertex> simplex(size_ + 1, {point_, top});
  for (std::size_t i = 0; i < size_; ++i) {
    Vertex& vertex = simplex[i + 1];
    // On a plateau, a vertex moves out until it sees a change.
    for (int doubling = 0; doubling < 12 && vertex.height == top; ++doubling) {
      for (std::size_t j = 0; j < size_; ++j) {
        vertex.point[j] = point_[j] + std::ldexp(scale, doubling) * earlier_.factor[i * size_ + j];
      }
      vertex.height = bounded(vertex.point);
    }
  }
  shrink_simplex(bounded, simplex);
  point_ = simplex[0].point;
  return simplex[0].height;
}

double Reclimber::curvature(const std::vector<double>& point, const Span factor) {
  expansion_(point, here_);
  const bool bends = std::isfinite(here_[0]) && factorise(0.0);
  std::fill(factor.begin(), factor.end(), bends ? 0.0 : kNotANumber);
  // Column j of F solves root' f = e_j.
  for (std::size_t j = 0; bends && j < size_; ++j) {
    double* const column = &factor[j * size_];
    column[j] = 1.0;
    for (std::size_t i = j + 1; i-- > 0;) {
      column[i] /= root_[packed(i, i)];
      for (std::size_t k = 0; k < i; ++k) {
        column[k] -= root_[packed(i, k)] * column[i];
      }
    }
  }
  return here_[0];
}

}  // namespace estrisk
