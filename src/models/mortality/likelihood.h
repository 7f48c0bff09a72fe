// The likelihood of records of lives.
#pragma once

#include <cstddef>
#include <map>
#include <vector>

#include "models/mortality/quadrature.h"
#include "numerics/newton.h"

namespace estrisk {

// It sums over the ages of quadrature.h where those are fewer than the records. It keeps them
// between calls, though no result depends on earlier calls: give each thread its own.
class RecordLikelihood {
 public:
  // Both must outlive it.
  RecordLikelihood(const Execution& execution, const Records& records);

  const Records& records() const { return records_; }

  // Of the log-likelihood, in all parameters. The next call overwrites them.
  const Derivatives& at(const std::vector<double>& parameters);

  // Over the coefficients, and over eps and rho where they are `free`.
  Maximum climb(const std::vector<double>& start, bool free_eps, bool free_rho);

 private:
  // Null if the records themselves cost less.
  const AgeQuadrature* quadrature_for(const std::vector<double>& parameters);

  const Execution& execution_;
  const Records& records_;
  double youngest_ = 0.0;
  double span_ = 0.0;
  std::map<std::size_t, AgeQuadrature> quadratures_;  // by the number of bands
  std::vector<double> last_point_;
  Derivatives last_{};
};

}  // namespace estrisk
