// Entry points of bounded Brownian motion.

#include <cmath>

#include "glue/convert.h"
#include "models/bounded/integrals.h"
#include "models/bounded/sampling.h"
#include "numerics/special.h"

using namespace estrisk;
using namespace estrisk::glue;

namespace {

// figure(i) for each element of `age`, which is NaN where a draw matches no model.
template <typename Figure>
Rcpp::NumericVector for_each_age(const Rcpp::NumericVector& age, const Rcpp::List& engine,
                                 const Figure& figure) {
  Rcpp::NumericVector result = new_vector(static_cast<double>(age.size()), engine);
  const ConstSpan ages = input(age);
  const Span values = output(result);
  parallel_for(execution_of(engine), ages.size, block_size_for(5000.0), [&](const Range block) {
    for (std::size_t i = block.begin; i < block.end; ++i) {
      values[i] = std::isnan(ages[i]) ? kNotANumber : figure(i, ages[i]);
    }
  });
  return result;
}

}  // namespace

// In these four, `probits` has a row for each result, with the start in its first column.

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector bounded_time_value_cpp(const Rcpp::NumericMatrix& probits,
                                           const Rcpp::NumericVector& age, const bool absorbed,
                                           const Rcpp::List& engine) {
  return for_each_age(age, engine, [z = input(probits), absorbed](std::size_t i, double own) {
    return bounded_time_value(z(i, 0), z(i, 1), own, absorbed);
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector bounded_variance_cpp(const Rcpp::NumericMatrix& probits,
                                         const Rcpp::NumericVector& age, const Rcpp::List& engine) {
  return for_each_age(age, engine, [z = input(probits)](std::size_t i, double own) {
    return bounded_variance(z(i, 0), own);
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector bounded_butterfly_cpp(const Rcpp::NumericMatrix& probits,
                                          const Rcpp::NumericVector& age,
                                          const Rcpp::List& engine) {
  return for_each_age(age, engine, [z = input(probits)](std::size_t i, double own) {
    return bounded_butterfly(z(i, 0), z(i, 1), z(i, 2), z(i, 3), own);
  });
}

// `rate` is the square of the volatility over the band's width.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector bounded_exit_time_cpp(const Rcpp::NumericMatrix& probits,
                                          const Rcpp::NumericVector& rate,
                                          const Rcpp::List& engine) {
  return for_each_age(rate, engine, [z = input(probits)](std::size_t i, double own) {
    return bounded_exit_time(z(i, 0), z(i, 1), z(i, 2)) / own;
  });
}

// The columns of `sets` are the start, its probit, the two bounds and the age of a step.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix bounded_paths_cpp(const Rcpp::NumericMatrix& sets, const bool absorbed,
                                      const int steps, const int count, const double seed,
                                      const Rcpp::List& engine) {
  Rcpp::NumericMatrix paths = new_matrix(steps + 1, count, engine);
  const ConstMatrix table = input(sets);
  simulate_bounded(execution_of(engine),
                   {table.column(0), table.column(1), table.column(2), table.column(3),
                    table.column(4), absorbed, stream_key(seed, Purpose::data), output(paths)});
  return paths;
}

// The age of a step at the maximum of the likelihood.
// [[Rcpp::export(rng = false)]]
double bounded_estimate_cpp(const double steps, const double lag_squares, const double products,
                            const double change_squares) {
  return std::log1p(slope_correction({0.0, steps, lag_squares, products, change_squares}));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix bounded_refits_cpp(const double first_probit, const double age, const int steps,
                                       const bool statistics, const double first, const int count,
                                       const double seed, const Rcpp::List& engine) {
  Rcpp::NumericMatrix refits = new_matrix(count, statistics ? 3 : 1, engine);
  bootstrap_bounded(execution_of(engine), {first_probit, age, static_cast<std::size_t>(steps),
                                           stream_key(seed, Purpose::data, first), output(refits)});
  return refits;
}
