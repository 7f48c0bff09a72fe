// Entry points of the peaks-over-threshold and block-maxima fits.

#include <algorithm>
#include <vector>

#include "glue/convert.h"
#include "models/extremes/fit.h"

using namespace estrisk;
using namespace estrisk::glue;

namespace {

// `data` comes from extreme_data() in R. The views last as long as it does.
ExtremeData data_of(const Rcpp::List& data) {
  const Rcpp::NumericVector values = data["values"];
  return {data["maxima"],
          input(values),
          data["origin"],
          data["unit"],
          matrix_in(data, "location"),
          matrix_in(data, "scale")};
}

}  // namespace

// The values above the threshold, copied only if some are not, their mean excess, and the number of
// values equal to the threshold.
// [[Rcpp::export(rng = false)]]
Rcpp::List exceedances_cpp(const Rcpp::NumericVector& x, const double threshold,
                           const Rcpp::List& engine) {
  R_xlen_t count = 0;
  R_xlen_t ties = 0;
  double excess = 0.0;
  for (const double value : input(x)) {
    count += static_cast<R_xlen_t>(value > threshold);
    ties += static_cast<R_xlen_t>(value == threshold);
    excess += std::max(value - threshold, 0.0);
  }
  Rcpp::NumericVector values = x;
  if (count < x.size()) {
    values = new_vector(static_cast<double>(count), engine);
    std::copy_if(x.begin(), x.end(), values.begin(),
                 [=](const double value) { return value > threshold; });
  }
  return Rcpp::List::create(Rcpp::Named("values") = values,
                            Rcpp::Named("ties") = static_cast<double>(ties),
                            Rcpp::Named("mean_excess") = excess / static_cast<double>(count));
}

// [[Rcpp::export(rng = false)]]
std::vector<double> extreme_fit_cpp(const Rcpp::List& data, const Rcpp::List& engine) {
  return fit_extremes(execution_of(engine), data_of(data));
}

// Only the lower triangle of the Hessian is filled.
// [[Rcpp::export(rng = false)]]
Rcpp::List extreme_derivatives_cpp(const Rcpp::List& data, const std::vector<double>& parameters,
                                   const Rcpp::List& engine) {
  const Derivatives found = extreme_derivatives(execution_of(engine), data_of(data), parameters);
  return Rcpp::List::create(Rcpp::Named("value") = found.value,
                            Rcpp::Named("gradient") = found.gradient,
                            Rcpp::Named("hessian") = found.hessian);
}

// Columns of `parameters` beyond those of the likelihood are ignored.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector extreme_log_lik_cpp(const Rcpp::List& data,
                                        const Rcpp::NumericMatrix& parameters,
                                        const Rcpp::List& engine) {
  const Execution execution = execution_of(engine);
  const ExtremeData observed = data_of(data);
  const ConstMatrix sets = input(parameters);
  Rcpp::NumericVector result(sets.rows);
  std::vector<double> point(observed.size());
  for (std::size_t row = 0; row < sets.rows; ++row) {
    for (std::size_t j = 0; j < point.size(); ++j) {
      point[j] = sets(row, j);
    }
    output(result)[row] = extreme_log_likelihood(execution, observed, point);
  }
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector extreme_log_survival_cpp(const Rcpp::List& data,
                                             const std::vector<double>& parameters) {
  const ExtremeData observed = data_of(data);
  Rcpp::NumericVector result(observed.values.size);
  extreme_log_survival(observed, parameters, output(result));
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix extreme_bootstrap_cpp(const Rcpp::List& data,
                                          const std::vector<double>& parameters,
                                          const bool statistics, const double first,
                                          const int count, const double seed,
                                          const Rcpp::List& engine) {
  Rcpp::NumericMatrix refits =
      new_matrix(count, static_cast<int>(parameters.size()) + (statistics ? 2 : 0), engine);
  bootstrap_extremes(execution_of(engine), data_of(data), parameters,
                     stream_key(seed, Purpose::data, first), output(refits));
  return refits;
}
