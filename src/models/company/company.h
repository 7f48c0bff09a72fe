// Risks under a Gaussian copula: each is a rising function of its own standard normal score.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/matrix.h"

namespace estrisk {

// With x the score, and g(h) = expm1(shape h) / shape:
//   normal     origin + scale x
//   lognormal  origin + exp(shape + scale x)
//   mixture    exp(shape - s^2 / 2 + s x), with s read from the table at an independent score
//   pareto     origin + scale g(-log(extra + (1 - extra) Phi(-x)))
//   table      linear between its knots, and past them origin + scale g(-log Phi(-x) - extra)
enum class MarginalKind { normal, lognormal, mixture, pareto, table };

struct Marginal {
  MarginalKind kind;
  double origin;
  double scale;
  double shape;
  double extra;
  ConstSpan scores;
  ConstSpan values;
  std::size_t slot;  // of a mixture's s in the state
};

// Whether a risk is curved in T, where its score moves by `direction` T.
inline bool bends(const Marginal& risk, const double direction) {
  return direction > 0.0 && risk.kind != MarginalKind::normal;
}

// A state holds the score of each risk, and then the s of each mixture.
struct Company {
  std::vector<Marginal> risks;
  std::size_t state_size;
  std::vector<std::size_t> paretos;  // their places among the risks
};

// A matrix held by rows, with the range in each outside which it is zero.
class BandedRows {
 public:
  explicit BandedRows(const ConstMatrix transposed) : transposed_(transposed) {
    for (std::size_t i = 0; i < transposed.columns; ++i) {
      Range band{0, transposed.rows};
      while (band.begin < band.end && transposed(band.begin, i) == 0.0) {
        ++band.begin;
      }
      while (band.begin < band.end && transposed(band.end - 1, i) == 0.0) {
        --band.end;
      }
      bands_.push_back(band);
    }
  }
  ConstSpan row(const std::size_t i) const { return transposed_.column(i); }
  Range band(const std::size_t i) const { return bands_[i]; }

 private:
  ConstMatrix transposed_;
  std::vector<Range> bands_;
};

}  // namespace estrisk
