// Integrals of the number of payments above an amount, by quadrature.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "models/compound/count_curve.h"

namespace estrisk {

// The integrals of u^0, u^1 and u^2 times count_above((k + u) step) over u in (0, 1), for cell k.
using Cell = std::array<double, 3>;

Cell first_cell(CountCurve& curve, double step);

// At most `count` cells. They end where nothing is left to speak of.
std::vector<Cell> claim_cells(CountCurve& curve, double step, std::size_t count);

// The cells of twice the step.
std::vector<Cell> merge_cells(const std::vector<Cell>& cells);

// The mean number of payments times their moment of this order, from 1 up. It may be Inf.
double claim_moment(const Claims& claims, int order);

}  // namespace estrisk
