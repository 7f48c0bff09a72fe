// Entry points of a fund and its gainsharing.

#include "glue/convert.h"
#include "models/fund/gainsharing.h"

using namespace estrisk;
using namespace estrisk::glue;

namespace {

Funds funds_of(const Rcpp::List& funds) {
  const ConstMatrix offset = matrix_in(funds, "offset");
  return {{offset.data, offset.columns}, matrix_in(funds, "amplitude"), matrix_in(funds, "shape")};
}

FundPaths fund_paths_of(const Rcpp::List& funds, const Rcpp::List& paths) {
  return {funds_of(funds), matrix_in(paths, "factor"), Rcpp::as<std::size_t>(paths["years"]),
          Rcpp::as<std::size_t>(paths["count"]),
          stream_key(paths["seed"], Purpose::fund_returns, paths["first"])};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix fund_returns_cpp(const Rcpp::List& funds, const Rcpp::List& paths,
                                     const Rcpp::List& engine) {
  const FundPaths job = fund_paths_of(funds, paths);
  Rcpp::NumericMatrix returns =
      new_matrix(static_cast<int>(job.years), static_cast<int>(job.count), engine);
  draw_fund_returns(execution_of(engine), job, output(returns));
  return returns;
}

// The columns of `rules` are the hurdle, the share and the smoothing period.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix gainsharing_sums_cpp(const Rcpp::List& funds, const Rcpp::List& paths,
                                         const Rcpp::NumericMatrix& rules, const int start,
                                         const Rcpp::NumericVector& earlier,
                                         const Rcpp::List& engine) {
  const FundPaths job = fund_paths_of(funds, paths);
  const ConstMatrix table = input(rules);
  Rcpp::NumericMatrix sums(static_cast<int>(kSharingSums),
                           static_cast<int>(job.funds.offset.size * table.rows));
  sum_gainsharing(execution_of(engine), job,
                  {table.column(0), table.column(1), table.column(2),
                   static_cast<WindowStart>(start), input(earlier)},
                  output(sums));
  return sums;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix gainsharing_moments_cpp(const Rcpp::List& funds,
                                            const Rcpp::NumericMatrix& rules, const double years,
                                            const Rcpp::List& grid, const Rcpp::List& engine) {
  const ConstMatrix table = input(rules);
  const SharingQuadrature job{funds_of(funds),           table.column(0),
                              table.column(1),           years,
                              matrix_in(grid, "scores"), matrix_in(grid, "weights").column(0),
                              grid["last_sd"],           matrix_in(grid, "legendre")};
  Rcpp::NumericMatrix moments(static_cast<int>(kSharingMoments),
                              static_cast<int>(job.funds.offset.size * table.rows));
  integrate_gainsharing(execution_of(engine), job, output(moments));
  return moments;
}
