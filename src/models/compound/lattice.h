// The law of a sum of independent compound losses on one grid.
#pragma once

#include <cstddef>
#include <vector>

#include "models/compound/claim_integrals.h"
#include "numerics/lattice_curve.h"
#include "numerics/tilted_transform.h"

namespace estrisk {

// The total must lie above `origin`, a multiple of the step. The lower half of the grid is usable.
struct Grid {
  double origin;
  double step;
  std::size_t size;
};

// How one line's growth moves the law of the total S.
struct LineCurves {
  LatticeCurve share;   // E(the line's loss; S in dx)
  LatticeCurve growth;  // the derivative of P(S in dx) in the log of its mean count
  double mean;
  double mean_beyond;  // the part of that from payments past the end of the grid
};

struct AggregateLattice {
  Grid grid;
  LatticeCurve law;
  double mean;        // the lattice's own, and what lies past its end
  double mean_error;  // its distance from the exact one
  double grain;       // the size of any steps in the law that this grid is too coarse to show
  std::vector<LineCurves> lines;
};

// `cells` holds claim_cells() of each line.
AggregateLattice make_lattice(const std::vector<Claims>& lines,
                              const std::vector<std::vector<Cell>>& cells, const Grid& grid,
                              bool with_lines, Transforms& transforms);

}  // namespace estrisk
