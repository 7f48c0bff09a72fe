// Maximum likelihood for counts with mean lambda exposure and variance mean + contagion mean^2.
#pragma once

#include <array>

#include "engine/matrix.h"

namespace estrisk {

struct CountData {
  ConstSpan counts;
  ConstSpan exposure;  // as many
};

struct Frequency {
  double lambda;
  double contagion;
};

// The contagion is 0 if the counts vary no more than Poisson's.
Frequency fit_negative_binomial(const CountData& data);

// The observed information of log(lambda) and a positive contagion, column by column.
std::array<double, 4> count_information(const CountData& data, const Frequency& at);

}  // namespace estrisk
