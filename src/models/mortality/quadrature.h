// A few weighted ages that stand for all the records of a cell in the likelihood.
#pragma once

#include <cstddef>
#include <vector>

#include "models/mortality/mortality.h"

namespace estrisk {

// The hazard and its logarithm have no singularity within pi / slope years of the real ages. So on
// a band over which log u moves by 2 at most, a polynomial through this many ages has 13 digits.
constexpr std::size_t kAgesInBand = 16;

// The log-likelihood is the sum over these ages of deaths log(hazard) - years hazard. The weights
// are those of interpolation, and may be negative.
struct AgeQuadrature {
  std::vector<int> cell;  // from 1
  std::vector<double> age;
  std::vector<double> deaths;
  std::vector<double> years;
};

// Equal bands that cover every record.
struct AgeBands {
  double youngest;
  double width;
  std::size_t count;
};

AgeQuadrature summarise_records(Simd simd, const Records& records, const AgeBands& bands);

}  // namespace estrisk
