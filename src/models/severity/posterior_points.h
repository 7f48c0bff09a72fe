// Weighted points that stand for the posterior of a law of losses or of counts.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "models/severity/fit.h"

namespace estrisk {

// A log density of one variable, tabulated to far down both sides. Points come from its square
// root, which sends more of them to the tails, where a capital is decided.
class PosteriorMargin {
 public:
  // The log density, and the mode and standard deviation of a second variable given this one.
  struct Slice {
    double log_density;
    double mode;
    double sd;
  };
  // The second argument is the mode of a slice nearby.
  using Slicer = std::function<Slice(double, double)>;

  PosteriorMargin(const Slicer& slice, double start);

  // The slice is interpolated, and its log density is that of the points.
  struct Point {
    double at;
    Slice slice;
  };
  Point point(double uniform) const;

 private:
  std::vector<Point> knots_;
  std::vector<double> masses_;  // up to each knot
};

// The priors are on the help page capital_compound.
class SeverityPosterior {
 public:
  // The data have no shift, and must outlive this.
  SeverityPosterior(const Execution& execution, const SeverityData& data);

  struct Point {
    LawParameters parameters;
    double log_weight;
  };
  Point point(double first_uniform, double second_uniform) const;

 private:
  Point with_prior(double u, double w) const;
  Point with_posterior(double u, double w) const;

  Execution execution_;
  SeverityData data_;
  double centre_ = 0.0;
  double spread_ = 0.0;
  double largest_ = 0.0;
  std::optional<PosteriorMargin> marginal_;
};

class CountPosterior {
 public:
  // The data must outlive this.
  CountPosterior(ConstSpan counts, ConstSpan exposure, bool contagious);

  // Given the contagion, lambda has this mean and this squared coefficient of variation.
  struct Point {
    double lambda;
    double doubt;
    double contagion;
    double log_weight;
  };
  Point point(double uniform) const;

 private:
  Point given(double contagion) const;
  Point with_posterior(double log_contagion) const;

  ConstSpan counts_;
  ConstSpan exposure_;
  double total_;
  double total_exposure_;
  std::optional<PosteriorMargin> marginal_;
};

}  // namespace estrisk
