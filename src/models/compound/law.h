// Figures of a sum of independent compound losses, each on a grid chosen for it.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "models/compound/lattice.h"

namespace estrisk {

// `error` estimates the absolute error, and `scale` is what it should be small beside. `points` is
// 0 where no grid was needed.
struct GridFigure {
  double value;
  double error;
  double scale;
  double step = 0.0;
  double points = 0.0;
  double mean_error = 0.0;
};

// Rising amounts, the probabilities of exceeding them, and the mean excess over the last.
struct Outline {
  std::vector<double> amounts;
  std::vector<double> survivals;
  double excess;
};

enum class TailMeasure { quantile, shortfall };
// Whether a line grows by scaling its loss or by having more claims.
enum class Growth { scale, count };

// Grids form a ladder whose rungs double in length. A figure takes the rung that suits its amount
// and halves the step until three grids agree, so it does not depend on what else is asked.
class AggregateLaw {
 public:
  AggregateLaw(std::vector<Claims> lines, Transforms& transforms, bool with_lines = false);
  // The curves point into the lines, which a move leaves in place and a copy would not.
  AggregateLaw(AggregateLaw&&) = default;

  GridFigure survival(double amount);
  // The same to this relative tolerance, or as near as a grid of `most_points` comes.
  GridFigure survival(double amount, double tolerance, std::size_t most_points);
  GridFigure density(double amount);
  GridFigure limited_mean(double amount);
  // `tail` is 1 - level.
  GridFigure tail_figure(TailMeasure measure, double tail);
  // The derivative of that in the log of the line's size. It needs `with_lines`.
  GridFigure allocation(TailMeasure measure, double tail, std::size_t line, Growth growth);
  // Pairs of an amount and its survival probability, close enough to be joined by lines, from the
  // lowest total to past the quantile at `tail`. An atom gives two pairs.
  std::vector<double> survival_table(double tail);
  // The same from a few small grids, to about 1e-4 of the quantile at `tail`, and as far as a
  // thousandth of that tail.
  std::optional<Outline> outline(double tail);
  // A rough quantile that needs no grid.
  double first_guess(double tail);

 private:
  static constexpr std::size_t kMostPoints = std::size_t{1} << 21U;

  struct Reading {
    double value;
    double scale;
    double noise;  // an error that finer grids do not reduce
    double blur;   // one that they do, but that their differences do not show
  };
  using Reader = std::function<Reading(const AggregateLattice&)>;

  double length(int rung) const;
  int rung_for(double amount) const;
  const AggregateLattice& lattice(int rung, std::size_t level);
  GridFigure refine(int rung, double tolerance, const Reader& read,
                    std::size_t most_points = kMostPoints);
  std::optional<int> rung_for_tail(double tail);
  const AggregateLattice& lattice_between(int rung, double from, double to);
  GridFigure refine_tail(double tail, const Reader& read);

  std::vector<Claims> lines_;
  std::vector<CountCurve> curves_;  // of those lines
  Transforms& transforms_;
  bool with_lines_;
  double mean_ = 0.0;
  double positive_ = 0.0;  // the probability of any payment
  bool infinite_ = false;  // tiny payments alone add up to infinity
  double unit_ = 0.0;
  double lowest_ = 0.0;
  double shortest_ = 0.0;
  std::map<int, std::vector<AggregateLattice>> rungs_;
};

}  // namespace estrisk
