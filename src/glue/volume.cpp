// Entry point of the curve of volatility against volume.

#include "glue/convert.h"
#include "numerics/variance_curve.h"

using namespace estrisk;
using namespace estrisk::glue;

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix variance_curves_cpp(const Rcpp::NumericMatrix& v, const Rcpp::NumericMatrix& f,
                                        const Rcpp::NumericMatrix& g,
                                        const Rcpp::NumericMatrix& weight, const bool logs,
                                        const Rcpp::NumericVector& fixed,
                                        const Rcpp::List& engine) {
  Rcpp::NumericMatrix result = new_matrix(weight.nrow(), 3, engine);
  fit_variance_curves(execution_of(engine), {input(v), input(f), input(g), input(weight), logs,
                                             optional_input(fixed), output(result)});
  return result;
}
