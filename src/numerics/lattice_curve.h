// A measure on a lattice, read as the smooth measure that it stands for.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

namespace estrisk {

// Node k lies at (first + k) step. Readings have errors of the order of step^4 where the density is
// smooth. They need three nodes on each side, and an amount beyond that is moved back.
class LatticeCurve {
 public:
  // `tails` holds the mass above each node, and `total` all of it. `atoms` is empty, or holds the
  // part of each node's mass that is not to be smoothed.
  LatticeCurve(double first, double step, double total, std::vector<double> tails,
               const std::vector<double>& atoms = {});

  double survival(double x) const;
  // The same without the drops at atoms, and its rate of fall.
  double smooth_survival(double x) const;
  double density(double x) const;
  // The drop at the node that lies at x.
  double atom(double x) const;
  // The integral of min(y, x) over the measure.
  double limited_mean(double x) const;

  struct Crossing {
    double at;
    bool on_atom;
  };
  // Where the survival function last falls to `tail`, if that is on the lattice.
  std::optional<Crossing> crossing(double tail) const;

 private:
  struct Place {
    std::size_t node;
    double fraction;
  };
  Place place_of(double x, double offset = 0.0) const;
  double position(const std::size_t node) const {
    return (first_ + static_cast<double>(node)) * step_;
  }
  double atoms_up_to(const std::size_t node) const { return atoms_.empty() ? 0.0 : atoms_[node]; }

  double first_;
  double step_;
  double total_;
  std::vector<double> tails_;  // without the drops at atoms
  std::vector<double> tail_sums_;
  std::vector<double> atoms_;  // cumulated
  std::vector<double> atom_sums_;
};

}  // namespace estrisk
