// Entry points of the engine and the numerics. Enumerations arrive as the codes of
// R/util-enumerations.R.

#include <array>
#include <cstdint>
#include <thread>

#include "engine/variates.h"
#include "engine/vector_math.h"
#include "glue/convert.h"
#include "numerics/border.h"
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

namespace {

Rcpp::NumericMatrix copy_of(const ConstMatrix points) {
  return {static_cast<int>(points.rows), static_cast<int>(points.columns), points.data};
}

// The result calls `f` with a matrix of points, and lasts as long as `f` does.
auto function_of_points(const Rcpp::Function& f) {
  return
      [&f](const ConstMatrix points) { return Rcpp::as<std::vector<double>>(f(copy_of(points))); };
}

Rcpp::IntegerVector counted_from_one(const std::vector<std::size_t>& places) {
  Rcpp::IntegerVector counted(places.size());
  std::transform(places.begin(), places.end(), counted.begin(),
                 [](const std::size_t i) { return static_cast<int>(i) + 1; });
  return counted;
}

}  // namespace

// `figure` counts from 0.
// [[Rcpp::export(rng = false)]]
std::vector<double> profile_ends_cpp(const Rcpp::Function& landscape,
                                     const Rcpp::NumericMatrix& start,
                                     const std::vector<std::size_t>& figure,
                                     const Rcpp::NumericVector& score, const bool share) {
  return profile_ends(function_of_points(landscape), input(start), figure, input(score), share);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix border_points_cpp(const Rcpp::Function& deviance, const double radius,
                                      const double farthest, const Rcpp::NumericVector& centre,
                                      const Rcpp::NumericMatrix& rays, const double tolerance) {
  Rcpp::NumericMatrix points(rays.nrow(), rays.ncol());
  border_points({function_of_points(deviance), radius, farthest}, input(centre), input(rays),
                tolerance, output(points));
  return points;
}

// `searches` has the members of BorderSearches.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix turn_rays_cpp(const Rcpp::Function& deviance, const double radius,
                                  const double farthest, const Rcpp::Function& heights,
                                  const Rcpp::List& searches) {
  const Heights heights_of = [&](const ConstMatrix points, const std::vector<std::size_t>& open) {
    return Rcpp::as<std::vector<double>>(heights(copy_of(points), counted_from_one(open)));
  };
  const ConstMatrix rays = matrix_in(searches, "rays");
  const Rcpp::NumericVector best = searches["best"];
  const Rcpp::NumericVector scale = searches["scale"];
  Rcpp::NumericMatrix found(static_cast<int>(rays.rows), static_cast<int>(rays.columns) + 1);
  turn_rays({function_of_points(deviance), radius, farthest}, heights_of,
            {matrix_in(searches, "axes"), matrix_in(searches, "centres"), rays, input(best),
             input(scale), searches["spread"]},
            output(found));
  return found;
}

// [[Rcpp::export(rng = false)]]
std::vector<double> many_roots_cpp(const Rcpp::Function& gap, const Rcpp::NumericVector& start,
                                   const Rcpp::NumericVector& step, const double tolerance) {
  const Gaps gaps = [&](const std::vector<double>& points, const std::vector<std::size_t>& open) {
    return Rcpp::as<std::vector<double>>(gap(points, counted_from_one(open)));
  };
  return many_roots(gaps, input(start), input(step), tolerance);
}
