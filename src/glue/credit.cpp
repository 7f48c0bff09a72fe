// Entry points of the credit figures.

#include <algorithm>
#include <string>

#include "glue/convert.h"
#include "models/credit/table.h"

namespace glue = estrisk::glue;

// cbind() for named columns of length 1 or `rows`. R's own takes longer than the prices do.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix credit_firms_cpp(const Rcpp::List& columns, const int rows,
                                     const Rcpp::List& engine) {
  Rcpp::NumericMatrix firms = glue::new_matrix(rows, static_cast<int>(columns.size()), engine);
  for (R_xlen_t index = 0; index < columns.size(); ++index) {
    const Rcpp::NumericVector given = columns[index];
    const estrisk::Span target = glue::output(firms).column(static_cast<std::size_t>(index));
    if (given.size() == rows) {
      std::copy(given.begin(), given.end(), target.begin());
    } else {
      std::fill(target.begin(), target.end(), given[0]);
    }
  }
  firms.attr("dimnames") = Rcpp::List::create(R_NilValue, columns.names());
  return firms;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix credit_table_cpp(const std::string& figure, const Rcpp::NumericMatrix& firms,
                                     const Rcpp::NumericVector& maturity,
                                     const Rcpp::NumericMatrix& quote,
                                     const Rcpp::NumericMatrix& senior_quote, const double accrual,
                                     const double frequency, const Rcpp::List& engine) {
  Rcpp::NumericMatrix values =
      glue::new_matrix(firms.nrow(), static_cast<int>(maturity.size()), engine);
  estrisk::credit_table(glue::execution_of(engine),
                        {figure, glue::input(firms), glue::input(maturity), glue::input(quote),
                         glue::input(senior_quote), accrual, frequency, glue::output(values)});
  return values;
}
