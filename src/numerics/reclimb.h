// The maximum of a likelihood that is near an earlier one.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "engine/matrix.h"

namespace estrisk {

// What is known of the earlier peak. All matrices are square and column-major.
struct EarlierPeak {
  std::vector<double> point;
  std::vector<double> factor;       // a step along a column lowers the height by about a half
  std::vector<double> information;  // the inverse of factor factor'
  std::vector<double> widest;       // the longest safe step of each coordinate
  bool smooth;                      // false if it lay at a corner or a cliff
};

// A smooth peak has no slope and bends down in all directions. A ridge rises ever more slowly.
enum class Summit { none, smooth, ridge, rough };

// Newton's method, and then Nelder and Mead's if that finds no smooth peak. It allocates only once.
class Reclimber {
 public:
  // Both give NaN or -Inf where the data are impossible. The second fills the height, the gradient
  // and then the lower triangle of the Hessian by rows.
  using Height = std::function<double(const std::vector<double>&)>;
  using Expansion = std::function<void(const std::vector<double>&, std::vector<double>&)>;

  Reclimber(const EarlierPeak& earlier, Height height, Expansion expansion);

  Summit climb();
  const std::vector<double>& point() const { return point_; }

  // The height at a point, and F with F F' the inverse of minus the Hessian, or NaN if that has
  // none.
  double curvature(const std::vector<double>& point, Span factor);

 private:
  Summit newton();
  double least_ridge();
  Summit summit_at_rest(double gain, bool concave) const;
  bool factorise(double ridge);
  double solve();
  bool advance(double share, double gain);
  double earlier_length() const;
  bool has_run_off() const;
  double crawl(double scale, double top);

  const EarlierPeak& earlier_;
  Height height_;
  Expansion expansion_;
  std::size_t size_;
  std::vector<double> point_;
  std::vector<double> trial_;
  std::vector<double> step_;
  std::vector<double> here_;
  std::vector<double> there_;
  std::vector<double> root_;  // the Cholesky factor of minus the Hessian, by rows
  double share_taken_ = 1.0;
};

}  // namespace estrisk
