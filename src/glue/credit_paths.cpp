// Entry points of the credit simulator.

#include "glue/convert.h"
#include "models/credit/paths.h"

using namespace estrisk;
using namespace estrisk::glue;

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix credit_paths_cpp(const Rcpp::NumericMatrix& firms, const double maturity,
                                     const int count, const double seed, const Rcpp::List& engine) {
  Rcpp::NumericMatrix outcomes = new_matrix(count, kCreditOutcomes, engine);
  simulate_credit(
      execution_of(engine),
      {input(firms), maturity, static_cast<std::size_t>(count), stream_key(seed, Purpose::data)},
      output(outcomes));
  return outcomes;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector credit_path_sums_cpp(const Rcpp::NumericMatrix& firms, const double maturity,
                                         const double count, const double seed,
                                         const Rcpp::List& engine) {
  Rcpp::NumericVector sums(kCreditLosses * kCreditLosses);
  sum_credit_losses(
      execution_of(engine),
      {input(firms), maturity, static_cast<std::size_t>(count), stream_key(seed, Purpose::data)},
      output(sums));
  return sums;
}
