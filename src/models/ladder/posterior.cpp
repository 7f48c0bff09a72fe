// Defines what posterior.h declares.

#include "models/ladder/posterior.h"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <cmath>

#include "numerics/special.h"

namespace estrisk {
namespace {

// What Stirling's formula leaves of log Gamma(1 / w).
double stirling_remainder(const double w) {
  if (w > 0.1) {
    const double z = 1.0 / w;
    return log_gamma(z) - (z - 0.5) * std::log(z) + z - kLogRootTwoPi;
  }
  const double v = w * w;
  return w * (1.0 / 12 - v * (1.0 / 360 - v * (1.0 / 1260 - v * (1.0 / 1680 - v / 1188))));
}

double count_of(const DevelopmentStep& step) { return static_cast<double>(step.from.size()); }

// Eq. 38 is a difference of terms of size A log A, with A = S / sigma^2. Stirling's formula cancels
// them exactly, and leaves this and a power of sigma.
double log_kernel(const DevelopmentStep& step, const double square) {
  double sum = stirling_remainder(square / step.volume) - step.deviance / square;
  for (const double from : step.from) {
    sum -= stirling_remainder(square / from);
  }
  return sum;
}

// The log density, up to a constant, of the depth log(top / sigma).
double depth_log_density(const DevelopmentStep& step, const double depth, const double sigma) {
  return (count_of(step) - 2.0) * depth + log_kernel(step, sigma * sigma);
}

// The depth past which that density is under e^-40 of its peak. With w = deviance / sigma^2, its
// log falls at least as fast as n log w - w.
double greatest_depth(const DevelopmentStep& step, const double top) {
  const double n = count_of(step);
  const double at_top = step.deviance / (top * top);
  return 0.5 * std::log1p((std::max(n - at_top, 0.0) + 80.0 + std::sqrt(80.0 * n)) / at_top);
}

// The mean of Psi when sigma / sqrt(S) is uniform on (0, reach).
double uniform_psi(const double reach) {
  if (reach > 0.1) {
    return std::atanh(reach) / reach - 1.0;
  }
  double series = 0.0;
  for (int odd = 17; odd >= 3; odd -= 2) {
    series = reach * reach * (1.0 / odd + series);
  }
  return series;
}

struct Node {
  double sigma;
  double weight;
  double log_density;
};

// Gauss-Legendre panels in the depth, which narrow towards the pole of Psi at depth -gap.
std::vector<Node> quadrature_nodes(const DevelopmentStep& step, const double top,
                                   const double gap) {
  using Rule = boost::math::quadrature::gauss<double, 10>;
  const double end = greatest_depth(step, top);
  const double widest = std::min({0.5, 1.5 / std::sqrt(count_of(step)), end / 8.0});
  std::vector<Node> nodes;
  nodes.reserve(128);
  double start = 0.0;
  while (start < end) {
    const double half = 0.5 * std::min(widest, gap + start);
    for (std::size_t i = 0; i < Rule::abscissa().size(); ++i) {
      for (const double side : {-1.0, 1.0}) {
        const double depth = start + half * (1.0 + side * Rule::abscissa()[i]);
        const double sigma = top * std::exp(-depth);
        nodes.push_back({sigma, half * Rule::weights()[i], depth_log_density(step, depth, sigma)});
      }
    }
    start += 2.0 * half;
  }
  return nodes;
}

}  // namespace

double step_log_likelihood(const DevelopmentStep& step) {
  if (step.sigma == 0.0) {
    return 0.0;
  }
  const double square = step.sigma * step.sigma;
  double sum = -step.deviance / square - step.log_ends;
  for (const double from : step.from) {
    sum += 0.5 * std::log(from / square) - kLogRootTwoPi - stirling_remainder(square / from);
  }
  return sum;
}

double sigma_log_posterior(const DevelopmentStep& step, const double sigma) {
  return log_kernel(step, sigma * sigma) - (count_of(step) - 1.0) * std::log(sigma);
}

PosteriorMeans posterior_means(const DevelopmentStep& step, const PriorBound prior_bound) {
  if (!prior_bound || step.sigma == 0.0) {
    return {step.sigma, psi_of(step.sigma, step.volume)};
  }
  const double top = *prior_bound * step.sigma;
  const double reach = top / std::sqrt(step.volume);
  // The mass beyond the pole can be too small for any grid to see, so the bound decides.
  const bool finite = reach < 1.0 && top * top < step.volume;
  if (step.from.size() == 1) {
    return {0.5 * top, finite ? uniform_psi(reach) : kInf};
  }
  const std::vector<Node> nodes = quadrature_nodes(step, top, finite ? -std::log(reach) : kInf);
  double peak = -kInf;
  for (const Node& node : nodes) {
    peak = std::max(peak, node.log_density);
  }
  double mass = 0.0;
  PosteriorMeans sums{};
  for (const Node& node : nodes) {
    const double weight = node.weight * std::exp(node.log_density - peak);
    mass += weight;
    sums.sigma += weight * node.sigma;
    sums.psi += weight * psi_of(node.sigma, step.volume);
  }
  return {sums.sigma / mass, finite ? sums.psi / mass : kInf};
}

SigmaQuantiles::SigmaQuantiles(const DevelopmentStep& step, const PriorBound prior_bound)
    : edges_{step.sigma, step.sigma}, below_{0.0, 1.0}, guide_{0} {
  if (!prior_bound || step.sigma == 0.0) {
    return;
  }
  const double top = *prior_bound * step.sigma;
  if (step.from.size() == 1) {
    edges_ = {0.0, top};
    return;
  }
  constexpr std::size_t kCells = 2048;
  const double width = greatest_depth(step, top) / kCells;
  edges_.assign(kCells + 1, top);
  below_.assign(kCells + 1, -kInf);
  for (std::size_t i = 0; i < kCells; ++i) {
    const double depth = width * (static_cast<double>(kCells - i) - 0.5);
    edges_[i] = top * std::exp(-depth - 0.5 * width);
    below_[i + 1] = depth_log_density(step, depth, top * std::exp(-depth));
  }
  const double peak = *std::max_element(below_.begin(), below_.end());
  double mass = 0.0;
  for (double& value : below_) {
    mass += std::exp(value - peak);
    value = mass;
  }
  for (double& value : below_) {
    value /= mass;
  }
  guide_.resize(kCells);
  std::size_t cell = 0;
  for (std::size_t i = 0; i < kCells; ++i) {
    while (below_[cell + 1] * kCells < static_cast<double>(i)) {
      ++cell;
    }
    guide_[i] = cell;
  }
}

double SigmaQuantiles::operator()(const double probability) const {
  auto cell = guide_[static_cast<std::size_t>(probability * static_cast<double>(guide_.size()))];
  while (below_[cell + 1] < probability) {
    ++cell;
  }
  const double share = (probability - below_[cell]) / (below_[cell + 1] - below_[cell]);
  return edges_[cell] + share * (edges_[cell + 1] - edges_[cell]);
}

double run_metropolis(const DevelopmentStep& step, const double prior_bound,
                      const ConstSpan uniforms, const Span kept) {
  const double top = prior_bound * step.sigma;
  const double spread = 10.0 * top;
  // A normal proposal truncated to (0, top) is not symmetric: its mass there enters the ratio.
  struct State {
    double sigma;
    double beyond;  // the untruncated proposal's mass above the top
    double inside;
    double score;
  };
  const auto state_at = [&](const double sigma) {
    const double beyond = std::exp(normal_log_survival((top - sigma) / spread));
    const double inside = std::exp(normal_log_survival(-sigma / spread)) - beyond;
    return State{sigma, beyond, inside, sigma_log_posterior(step, sigma) - std::log(inside)};
  };
  const std::size_t length = chain_length(kept.size);
  const std::size_t burn_in = length - kept.size * kThinning;
  State state = state_at(std::min(step.sigma, top));
  double accepted = 0.0;
  for (std::size_t i = 0; i < length; ++i) {
    const double z = normal_upper_quantile(std::log(state.beyond + uniforms[2 * i] * state.inside));
    const State proposal = state_at(state.sigma + spread * z);
    if (std::log(uniforms[2 * i + 1]) < proposal.score - state.score) {
      state = proposal;
      accepted += 1.0;
    }
    if (i >= burn_in) {
      kept[(i - burn_in) / kThinning] = state.sigma;
    }
  }
  return accepted / static_cast<double>(length);
}

}  // namespace estrisk
