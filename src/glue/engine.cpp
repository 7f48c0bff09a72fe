// Entry points of the engine and the numerics. Enumerations arrive as the codes of
// R/util-enumerations.R.

#include <array>
#include <cstdint>
#include <thread>

#include "engine/variates.h"
#include "engine/vector_math.h"
#include "glue/convert.h"
#include "numerics/many_roots.h"
#include "numerics/profile.h"
#include "numerics/sample_summary.h"

using namespace estrisk;
using namespace estrisk::glue;

// [[Rcpp::export(rng = false)]]
Rcpp::List cpu_cpp() {
  const Rcpp::LogicalVector simd{cpu_supports(Simd::portable), cpu_supports(Simd::avx2),
                                 cpu_supports(Simd::avx512)};
  const int cores = std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
  return Rcpp::List::create(Rcpp::Named("simd") = simd, Rcpp::Named("cores") = cores);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector philox_cpp(const Rcpp::NumericVector& counter, const Rcpp::NumericVector& key,
                               const Rcpp::List& engine) {
  const auto word = [](const double x) { return static_cast<std::uint32_t>(x); };
  const std::array<std::uint32_t, 4> words =
      philox_block(execution_of(engine).simd,
                   {word(counter[0]), word(counter[1]), word(counter[2]), word(counter[3])},
                   word(key[0]) | (std::uint64_t{word(key[1])} << 32U));
  return {words.begin(), words.end()};
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector vector_math_cpp(const int function_index, const Rcpp::NumericVector& x,
                                    const Rcpp::List& engine) {
  Rcpp::NumericVector result = new_vector(static_cast<double>(x.size()), engine);
  vector_math(execution_of(engine),
              {static_cast<MathFunction>(function_index), input(x), output(result)});
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector variates_cpp(const int law, const double count,
                                 const Rcpp::NumericVector& parameter, const double first,
                                 const double seed, const Rcpp::List& engine) {
  Rcpp::NumericVector result = new_vector(count, engine);
  draw_variates(execution_of(engine), {static_cast<Law>(law), input(parameter),
                                       stream_key(seed, Purpose::variates, first), output(result)});
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix multinormal_cpp(const Rcpp::NumericVector& mean,
                                    const Rcpp::NumericMatrix& factor, const double first,
                                    const int count, const double seed, const Rcpp::List& engine) {
  Rcpp::NumericMatrix result = new_matrix(count, factor.nrow(), engine);
  draw_multinormal(
      execution_of(engine),
      {input(mean), input(factor), stream_key(seed, Purpose::normal_draws, first), output(result)});
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix summarise_cpp(const Rcpp::NumericMatrix& values,
                                  const Rcpp::NumericVector& probabilities,
                                  const Rcpp::List& engine) {
  Rcpp::NumericMatrix result = new_matrix(
      static_cast<int>(kFirstQuantile + input(probabilities).size), values.ncol(), engine);
  summarise_columns(execution_of(engine), input(values), input(probabilities), output(result));
  return result;
}

// `figure` counts from 0.
// [[Rcpp::export(rng = false)]]
std::vector<double> profile_ends_cpp(const Rcpp::Function& landscape,
                                     const Rcpp::NumericMatrix& start,
                                     const std::vector<std::size_t>& figure,
                                     const Rcpp::NumericVector& score) {
  const auto evaluate = [&](const ConstMatrix points) {
    const Rcpp::NumericMatrix copy(static_cast<int>(points.rows), start.ncol(), points.data);
    return Rcpp::as<std::vector<double>>(landscape(copy));
  };
  return profile_ends(evaluate, input(start), figure, input(score));
}

// [[Rcpp::export(rng = false)]]
std::vector<double> many_roots_cpp(const Rcpp::Function& gap, const Rcpp::NumericVector& start,
                                   const Rcpp::NumericVector& step, const double tolerance) {
  const Gaps gaps = [&](const std::vector<double>& points, const std::vector<std::size_t>& open) {
    Rcpp::IntegerVector which(open.size());
    std::transform(open.begin(), open.end(), which.begin(),
                   [](const std::size_t i) { return static_cast<int>(i) + 1; });
    return Rcpp::as<std::vector<double>>(gap(points, which));
  };
  return many_roots(gaps, input(start), input(step), tolerance);
}
