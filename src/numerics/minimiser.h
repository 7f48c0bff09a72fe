// Searches for a minimum that need no derivatives and ask for one cost at a time, so that many of
// them can share each call of a slow function.
#pragma once

#include <memory>

#include "numerics/eigen.h"

namespace estrisk {

class Minimiser {
 public:
  Minimiser() = default;
  Minimiser(const Minimiser&) = delete;
  Minimiser(Minimiser&&) = delete;
  Minimiser& operator=(const Minimiser&) = delete;
  Minimiser& operator=(Minimiser&&) = delete;
  virtual ~Minimiser() = default;

  // The point whose cost is wanted next.
  virtual Eigen::VectorXd trial() const = 0;
  // Takes that cost, which must be finite, and returns whether the search goes on.
  virtual bool advance(double cost) = 0;
};

// Brent's search of the line from -reach to reach, which begins at 0.
std::unique_ptr<Minimiser> line_minimiser(double reach);

// Nelder and Mead's search, from 0 and a step along each axis, until its costs are within
// `tolerance` of each other.
std::unique_ptr<Minimiser> simplex_minimiser(Eigen::Index size, double step, double tolerance);

}  // namespace estrisk
