// Entry points of joint returns and their portfolios.

#include <algorithm>

#include "glue/convert.h"
#include "models/portfolio/portfolio.h"

using namespace estrisk;
using namespace estrisk::glue;

namespace {

Rcpp::NumericMatrix new_moments(const int rows, const std::size_t assets, const int dates,
                                const Rcpp::List& engine) {
  return new_matrix(rows, static_cast<int>(moment_count(assets)) + dates, engine);
}

}  // namespace

// `uneven` counts from 1, and is past the matrix if that is symmetric.
// [[Rcpp::export(rng = false)]]
Rcpp::List returns_pack_cpp(const Rcpp::NumericVector& mean, const Rcpp::NumericMatrix& covariance,
                            const Rcpp::List& engine) {
  Rcpp::NumericMatrix parameters = new_moments(1, input(mean).size, 0, engine);
  const Matrix row = output(parameters);
  const std::size_t uneven = pack_moments(input(mean), input(covariance), {row.data, row.columns});
  return Rcpp::List::create(Rcpp::Named("parameters") = parameters,
                            Rcpp::Named("uneven") = static_cast<double>(uneven + 1));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix returns_moments_cpp(const Rcpp::NumericMatrix& returns,
                                        const Rcpp::List& engine) {
  Rcpp::NumericMatrix parameters = new_moments(1, input(returns).columns, returns.nrow(), engine);
  const Matrix row = output(parameters);
  sample_moments(input(returns), {row.data, row.columns});
  return parameters;
}

// The columns are those of CovarianceCheck.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix returns_check_cpp(const Rcpp::NumericMatrix& parameters, const int assets,
                                      const Rcpp::List& engine) {
  Rcpp::NumericMatrix checks = new_matrix(parameters.nrow(), 2, engine);
  const ConstMatrix sets = input(parameters);
  const Matrix result = output(checks);
  const Execution execution = execution_of(engine);
  parallel_for(execution, sets.rows, kMaxLanes, [&](const Range block) {
    for (std::size_t row = block.begin; row < block.end; ++row) {
      const CovarianceCheck check =
          check_moments(execution.simd, {sets, row, static_cast<std::size_t>(assets)});
      result(row, 0) = static_cast<double>(check.sound);
      result(row, 1) = check.log_determinant;
    }
  });
  return checks;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector returns_dates_cpp(const int dates, const double count, const double seed,
                                      const Rcpp::List& engine) {
  Rcpp::NumericVector drawn = new_vector(count, engine);
  draw_dates(execution_of(engine).simd, stream_key(seed, Purpose::data), 0,
             static_cast<std::size_t>(dates), output(drawn));
  return drawn;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix returns_bootstrap_cpp(const Rcpp::NumericMatrix& returns, const double first,
                                          const int count, const double seed,
                                          const Rcpp::List& engine) {
  Rcpp::NumericMatrix parameters =
      new_moments(count, input(returns).columns, returns.nrow(), engine);
  bootstrap_moments(execution_of(engine), input(returns), stream_key(seed, Purpose::data, first),
                    output(parameters));
  return parameters;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix portfolio_moments_cpp(const Rcpp::NumericMatrix& parameters,
                                          const Rcpp::NumericMatrix& weights,
                                          const Rcpp::List& engine) {
  Rcpp::NumericMatrix result = new_matrix(std::max(parameters.nrow(), weights.nrow()), 2, engine);
  portfolio_moments(execution_of(engine), input(parameters), input(weights), output(result));
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List portfolio_sharpe_cpp(const Rcpp::NumericMatrix& parameters, const int assets,
                                const double threshold, const bool short_sales,
                                const Rcpp::List& engine) {
  Rcpp::NumericMatrix weights = new_matrix(parameters.nrow(), assets, engine);
  Rcpp::NumericMatrix report = new_matrix(parameters.nrow(), 3, engine);
  maximise_sharpe(execution_of(engine),
                  {input(parameters), threshold, short_sales, output(weights), output(report)});
  return Rcpp::List::create(Rcpp::Named("weights") = weights, Rcpp::Named("report") = report);
}
