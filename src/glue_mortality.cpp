// Entry points of the laws of mortality.

#include <vector>

#include "glue.h"
#include "models/mortality.h"

using namespace estrisk;
using namespace estrisk::glue;

namespace {

// `cells` comes from group_lives() in R. The views last as long as it does.
Cells cells_of(const Rcpp::List& cells) {
  return {matrix_in(cells, "level"), matrix_in(cells, "slope")};
}

SpanOf<const int> whole_numbers(const Rcpp::IntegerVector& x) {
  return {x.begin(), static_cast<std::size_t>(x.size())};
}

}  // namespace

// The maximum, its value, whether it converged, and the Hessian there.
// [[Rcpp::export(rng = false)]]
Rcpp::List fit_mortality_cpp(const Rcpp::List& cells, const Rcpp::IntegerVector& cell,
                             const Rcpp::NumericMatrix& values, const double centre,
                             const double unit, const std::vector<double>& start,
                             const bool free_eps, const bool free_rho, const Rcpp::List& engine) {
  const Execution execution = execution_of(engine);
  const ConstMatrix columns = input(values);
  const Records records{cells_of(cells),
                        whole_numbers(cell),
                        columns.column(0),
                        columns.column(1),
                        columns.column(2),
                        centre,
                        unit};
  const Maximum best = fit_mortality(execution, records, start, free_eps, free_rho);
  return Rcpp::List::create(best.point, best.value, best.converged,
                            mortality_derivatives(execution, records, best.point).hessian);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector annuities_cpp(const Rcpp::List& cells, const Rcpp::IntegerVector& cell,
                                  const Rcpp::NumericVector& age,
                                  const Rcpp::NumericVector& pension,
                                  const Rcpp::NumericVector& width,
                                  const Rcpp::NumericMatrix& parameters,
                                  const Rcpp::NumericVector& times,
                                  const Rcpp::NumericVector& values, const Rcpp::List& engine) {
  const Portfolio portfolio =
      compress_lives(whole_numbers(cell), input(age), input(pension), input(width));
  Rcpp::NumericVector reserves = new_vector(parameters.nrow(), engine);
  value_annuities(execution_of(engine), {cells_of(cells), portfolio, input(parameters),
                                         input(times), input(values), output(reserves)});
  return reserves;
}
