// Conversions between R's objects and the views that the rest of the C++ works on.
#pragma once

#include <Rcpp/Lightest>
#include <cstddef>
#include <optional>

#include "engine/matrix.h"
#include "engine/parallel.h"
#include "engine/stream_key.h"

namespace estrisk::glue {

// `engine` comes from engine_settings() in R.
Execution execution_of(const Rcpp::List& engine);

StreamKey stream_key(double seed, Purpose purpose, double first_replicate = 0.0);

// Results, left uninitialised for the workers to fill.
Rcpp::NumericVector new_vector(double size, const Rcpp::List& engine);
Rcpp::NumericMatrix new_matrix(int rows, int columns, const Rcpp::List& engine);

inline ConstSpan input(const Rcpp::NumericVector& x) {
  return {x.begin(), static_cast<std::size_t>(x.size())};
}
inline ConstMatrix input(const Rcpp::NumericMatrix& x) {
  return {x.begin(), static_cast<std::size_t>(x.nrow()), static_cast<std::size_t>(x.ncol())};
}
// A matrix in a list. Converting another type would leave the view dangling, so that is refused.
inline ConstMatrix matrix_in(const Rcpp::List& list, const char* const name) {
  SEXP element = list[name];
  if (TYPEOF(element) != REALSXP) {
    Rcpp::stop("`%s` must be a matrix of doubles.", name);
  }
  return input(Rcpp::NumericMatrix(element));
}
// An empty vector stands for NULL.
inline std::optional<double> optional_input(const Rcpp::NumericVector& x) {
  return x.size() == 0 ? std::nullopt : std::optional<double>(x[0]);
}
inline Span output(Rcpp::NumericVector& x) {
  return {x.begin(), static_cast<std::size_t>(x.size())};
}
inline Matrix output(Rcpp::NumericMatrix& x) {
  return {x.begin(), static_cast<std::size_t>(x.nrow()), static_cast<std::size_t>(x.ncol())};
}

}  // namespace estrisk::glue
