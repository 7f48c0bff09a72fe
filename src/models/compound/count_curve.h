// The mean number of payments above many amounts, from few calls of the severity's own functions.
#pragma once

#include <map>
#include <optional>

#include "engine/matrix.h"
#include "engine/simd.h"
#include "models/compound/claims.h"
#include "numerics/chebyshev.h"

namespace estrisk {

// The log of the count is a polynomial in rate log(amount / middle), which runs from -1 to 1.
struct CountPolynomial {
  double middle;
  double rate;
  chebyshev::Values powers;
};

// Claims::count_above() to a relative 1e-10. Pieces are fitted when first needed, between ends that
// do not depend on what is asked. Where no polynomial is that close, the claims themselves answer.
// One object serves one thread, and must not outlive the claims.
class CountCurve {
 public:
  // `typical` is any payment of a usual size, which keeps the pieces free of the currency unit.
  CountCurve(const Claims& claims, double typical, Simd simd);

  const Claims& claims() const { return *claims_; }
  // The smallest payment.
  double smallest() const { return smallest_; }

  // Replaces rising amounts by the counts above them.
  void fill(Span amounts);

 private:
  struct Piece {
    double lower;
    std::optional<CountPolynomial> polynomial;
  };
  using Pieces = std::map<double, Piece>;  // by their upper ends, which they include

  Pieces::const_iterator piece_at(double amount);
  void add_pieces(double lower, double upper);

  const Claims* claims_;
  Simd simd_;
  double smallest_;
  double anchor_;  // an end of a piece: the corner at the smallest payment, if there is one
  Pieces pieces_;
};

}  // namespace estrisk
