// A pension fund's returns before and after it shares its gains, reduced to a few moments.
#pragma once

#include <cstddef>

#include "engine/parallel.h"
#include "engine/stream_key.h"

namespace estrisk {

// Fund j returns offset[j] + sum_i amplitude(i, j) expm1(s z_i - s^2 / 2), with s = shape(i, j).
// The normal scores z_i are common to all funds.
struct Funds {
  ConstSpan offset;
  ConstMatrix amplitude;
  ConstMatrix shape;
};

struct FundPaths {
  Funds funds;
  ConstMatrix factor;  // of the scores' correlation, lower triangular; empty if there is none
  std::size_t years;
  std::size_t count;
  StreamKey key;
};

// Column i gets the yearly returns of the first fund on path i.
void draw_fund_returns(const Execution& execution, const FundPaths& paths, Matrix returns);

// What a smoothing window holds before the first year.
enum class WindowStart { expanding, wait, simulated, given };

// One element a rule. Rules of one smoothing period are fastest side by side.
struct SharingRules {
  ConstSpan hurdle;
  ConstSpan share;
  ConstSpan smoothing;
  WindowStart start;
  ConstSpan earlier;  // the given returns, latest first, as many as the longest window needs
};

constexpr std::size_t kSharingSums = 9;

// With x and y a path's geometric mean returns before and after sharing, column (fund, rule) gets
// the sums of x, y, x - y, of their squares and of the mean payout, and the numbers of paths that
// lose everything before and after sharing. Rules vary fastest.
void sum_gainsharing(const Execution& execution, const FundPaths& paths, const SharingRules& rules,
                     Matrix sums);

// One year without smoothing. The last class is integrated given the others.
struct SharingQuadrature {
  Funds funds;
  ConstSpan hurdle;
  ConstSpan share;
  double years;
  ConstMatrix scores;  // one row a node; the last class has its conditional mean
  ConstSpan weights;
  double last_sd;        // of the last score given the others
  ConstMatrix legendre;  // nodes and weights on (0, 1)
};

constexpr std::size_t kSharingMoments = 7;

// With a and b the year's growth factors before and after sharing to the power 1 / years, column
// (fund, rule) gets the means of a - 1, b - 1, a^2 - 1, b^2 - 1, a b - 1 and the payout, and the
// probability of losing everything.
void integrate_gainsharing(const Execution& execution, const SharingQuadrature& job,
                           Matrix moments);

}  // namespace estrisk
