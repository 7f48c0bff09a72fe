// The search for the best fit of a law of mortality, and records simulated from a fit.
#pragma once

#include <array>
#include <cmath>
#include <optional>

#include "engine/stream_key.h"
#include "models/mortality/likelihood.h"
#include "numerics/special.h"

namespace estrisk {

// The values at which a law fixes eps and rho, or NaN where it leaves them free.
using LawEnds = std::array<double, 2>;

// Fits the laws nested in this one first, the simplest from the coefficients `start`.
Maximum search_laws(RecordLikelihood& likelihood, std::vector<double> start, const LawEnds& ends);

// The law of one cell, with log u = level + slope age.
struct CellLaw {
  double level = 0.0;
  double slope = 0.0;
  double m;
  double c;

  CellLaw(const Records& records, const std::vector<double>& parameters, std::size_t cell);

  double ageing(const double age) const { return 1.0 / (c + std::exp(-level - slope * age)); }
  double hazard(const double age) const { return m + (1.0 - m * c) * ageing(age); }
  double hazard_over(const double age, const double years) const {
    return m * years +
           (1.0 - m * c) * scaled_log1p(c * slope, ageing(age) * scaled_expm1(slope, years));
  }
};

struct Refit {
  Maximum best;
  std::vector<std::size_t> free;  // the parameters that are neither fixed nor on a boundary
  std::vector<double> root;       // their information's lower Cholesky factor, row by row
};

// Histories in which a fit is the truth. `plan.exit` is the age at which a survivor leaves.
class MortalityHistories {
 public:
  MortalityHistories(const Records& plan, std::vector<double> truth, const LawEnds& ends);

  // The records view `exit` and `died`, which this fills.
  Records draw(Simd simd, const StreamKey& key, std::size_t item, Span exit, Span died) const;

  // Empty if the records have no fit.
  std::optional<Refit> refit(const Execution& execution, const Records& records) const;

  // Calls `use` with the number and the records of each history, on the workers.
  void for_each(const Execution& execution, const StreamKey& key, std::size_t count,
                const std::function<void(std::size_t, const Records&)>& use) const;

 private:
  Records plan_;
  std::vector<double> truth_;
  LawEnds ends_;
  std::vector<CellLaw> laws_;
  std::vector<double> ageing_;  // at entry
  std::vector<double> whole_hazard_;
};

// Adds the information at a maximum. Empty if a coefficient is on its way to infinity.
std::optional<Refit> with_information(RecordLikelihood& likelihood, const Maximum& best,
                                      const LawEnds& ends);

}  // namespace estrisk
