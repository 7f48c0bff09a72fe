// Laws of mortality with the hazard (m + u) / (1 + c u), where log u is linear in age, m = exp(eps)
// and c = exp(rho): records of lives, and the value of annuities under them.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/parallel.h"

namespace estrisk {

// Each record's covariates are those of its cell. A parameter vector holds the coefficients of
// `level`, then those of `slope`, then eps and rho, of which either may be -Inf.
struct Cells {
  ConstMatrix level;
  ConstMatrix slope;

  std::size_t coefficients() const { return level.columns + slope.columns; }
};

struct Records {
  Cells cells;
  SpanOf<const int> cell;  // from 1
  ConstSpan enter;
  ConstSpan exit;
  ConstSpan died;
  // The slope multiplies (age - centre) / unit.
  double centre;
  double unit;
};

// Cell i holds the ages and pensions from first[i] up to first[i + 1].
struct Portfolio {
  std::vector<std::size_t> first;
  std::vector<double> age;
  std::vector<double> pension;
};

// An annuity is smooth in age, so the lives of a cell can give way to Chebyshev's ages, with
// pensions that are their interpolation weights: 6, and 13 more for each `width[cell]` years.
Portfolio compress_lives(SpanOf<const int> cell, ConstSpan age, ConstSpan pension, ConstSpan width);

struct AnnuityJob {
  Cells cells;
  const Portfolio& portfolio;
  ConstMatrix parameters;  // one row a set, with the slope on age itself
  ConstSpan times;         // rising
  ConstSpan values;        // today, of what is paid at each to a survivor
  Span reserves;
};

void value_annuities(const Execution& execution, const AnnuityJob& job);

}  // namespace estrisk
