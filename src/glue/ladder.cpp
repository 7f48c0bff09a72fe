// Entry points of the chain ladder. An empty `prior_bound` fixes sigma at its estimate, and `year`
// holds the ages of DevelopmentYear.

#include <algorithm>
#include <vector>

#include "engine/variates.h"
#include "glue/convert.h"
#include "models/ladder/failure.h"
#include "models/ladder/msep.h"
#include "models/ladder/sampling.h"

using namespace estrisk;
using namespace estrisk::glue;

// One row a step: links, volume, factor, sigma, whether that is known, the posterior means of sigma
// and Psi, and the log-likelihood.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix chain_ladder_cpp(const Rcpp::NumericMatrix& triangle,
                                     const Rcpp::NumericVector& prior_bound) {
  const std::vector<DevelopmentStep> steps = estimate_steps(input(triangle));
  Rcpp::NumericMatrix result(triangle.ncol() - 1, 8);
  const Matrix table = output(result);
  for (std::size_t j = 0; j < steps.size(); ++j) {
    const DevelopmentStep& step = steps[j];
    const PosteriorMeans means = posterior_means(step, optional_input(prior_bound));
    std::size_t column = 0;
    for (const double value :
         {static_cast<double>(step.from.size()), step.volume, step.factor, step.sigma,
          step.known ? 1.0 : 0.0, means.sigma, means.psi, step_log_likelihood(step)}) {
      table(j, column++) = value;
    }
  }
  return result;
}

// One row a parameter set: the reserve, and the process and parameter parts of its msep.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix chain_ladder_msep_cpp(const Rcpp::NumericMatrix& parameters,
                                          const Rcpp::NumericVector& volume,
                                          const Rcpp::NumericVector& due,
                                          const Rcpp::NumericVector& own,
                                          const Rcpp::NumericVector& year, const bool one_year,
                                          const bool first_order, const Rcpp::List& engine) {
  const PredictionJob job{input(volume), input(due), input(own),
                          {input(year)}, one_year,   first_order};
  const ConstMatrix sets = input(parameters);
  Rcpp::NumericMatrix result(parameters.nrow(), 3);
  const Matrix table = output(result);
  parallel_for(execution_of(engine), sets.rows,
               block_size_for(2.0 * static_cast<double>(sets.columns)), [&](const Range block) {
                 for (std::size_t row = block.begin; row < block.end; ++row) {
                   const Prediction prediction = predict(job, sets, row);
                   table(row, 0) = prediction.reserve;
                   table(row, 1) = prediction.process;
                   table(row, 2) = prediction.parameter;
                 }
               });
  return result;
}

// For the step from the first column of `pair` to the second.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector sigma_log_posterior_cpp(const Rcpp::NumericMatrix& pair,
                                            const Rcpp::NumericVector& sigma) {
  const DevelopmentStep step = estimate_steps(input(pair)).front();
  Rcpp::NumericVector result(sigma.size());
  std::transform(sigma.begin(), sigma.end(), result.begin(),
                 [&](const double value) { return sigma_log_posterior(step, value); });
  return result;
}

// One row a probability and one column a step.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix sigma_quantiles_cpp(const Rcpp::NumericMatrix& triangle,
                                        const Rcpp::NumericVector& prior_bound,
                                        const Rcpp::NumericVector& probabilities) {
  const ChainLadderPosterior posterior(input(triangle), optional_input(prior_bound));
  Rcpp::NumericMatrix result(static_cast<int>(probabilities.size()), triangle.ncol() - 1);
  for (std::size_t j = 0; j < posterior.sigmas.size(); ++j) {
    std::transform(probabilities.begin(), probabilities.end(), output(result).column(j).begin(),
                   posterior.sigmas[j]);
  }
  return result;
}

// One column a step: the share of moves accepted, and then the draws. Zeros for a certain step.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix sigma_chains_cpp(const Rcpp::NumericMatrix& triangle, const double prior_bound,
                                     const int draws, const double seed, const Rcpp::List& engine) {
  const std::vector<DevelopmentStep> steps = estimate_steps(input(triangle));
  const Execution execution = execution_of(engine);
  const StreamKey key = stream_key(seed, Purpose::posterior);
  Rcpp::NumericMatrix result(draws + 1, triangle.ncol() - 1);
  const Matrix chains = output(result);
  parallel_for(execution, steps.size(), 1, [&](const Range block) {
    const std::size_t j = block.begin;
    if (steps[j].sigma > 0.0) {
      const Span kept{&chains(1, j), chains.rows - 1};
      std::vector<double> uniforms(2 * chain_length(kept.size));
      // Item 0 would share its streams with the exact draws.
      draw_sample(execution.simd, Law::uniform, key, j + 1, {uniforms.data(), uniforms.size()});
      chains(0, j) =
          run_metropolis(steps[j], prior_bound, {uniforms.data(), uniforms.size()}, kept);
    }
  });
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix chain_ladder_posterior_cpp(const Rcpp::NumericMatrix& triangle,
                                               const Rcpp::NumericVector& prior_bound,
                                               const double first, const int count,
                                               const double seed, const Rcpp::List& engine) {
  Rcpp::NumericMatrix result = new_matrix(count, 3 * (triangle.ncol() - 1), engine);
  draw_parameters(execution_of(engine), {input(triangle), optional_input(prior_bound)},
                  stream_key(seed, Purpose::posterior, first), output(result));
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector conditional_variances_cpp(const Rcpp::NumericMatrix& triangle,
                                              const Rcpp::NumericVector& prior_bound,
                                              const Rcpp::NumericVector& due,
                                              const Rcpp::NumericVector& year, const double count,
                                              const double seed, const Rcpp::List& engine) {
  Rcpp::NumericVector result = new_vector(count, engine);
  draw_conditional_variances(execution_of(engine), {input(triangle), optional_input(prior_bound)},
                             input(due), {input(year)}, stream_key(seed, Purpose::posterior),
                             output(result));
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector simulate_one_year_cpp(const Rcpp::NumericMatrix& triangle,
                                          const Rcpp::NumericVector& prior_bound,
                                          const Rcpp::NumericVector& due,
                                          const Rcpp::NumericVector& year, const double count,
                                          const double seed, const Rcpp::List& engine) {
  Rcpp::NumericVector result = new_vector(count, engine);
  const ChainLadderPosterior posterior(input(triangle), optional_input(prior_bound));
  draw_one_year(execution_of(engine), {posterior,
                                       posterior.steps,
                                       input(due),
                                       {input(year)},
                                       false,
                                       stream_key(seed, Purpose::development),
                                       output(result)});
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix simulate_triangles_cpp(const Rcpp::NumericMatrix& triangle,
                                           const Rcpp::NumericVector& factors,
                                           const Rcpp::NumericVector& sigmas, const int count,
                                           const double seed, const Rcpp::List& engine) {
  Rcpp::NumericMatrix result = new_matrix(count, static_cast<int>(triangle.size()), engine);
  draw_triangles(execution_of(engine),
                 {input(triangle), input(factors), input(sigmas), stream_key(seed, Purpose::data)},
                 output(result));
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix chain_ladder_bootstrap_cpp(const Rcpp::NumericMatrix& triangle,
                                               const Rcpp::NumericVector& factors,
                                               const Rcpp::NumericVector& sigmas,
                                               const Rcpp::NumericVector& prior_bound,
                                               const double first, const int count,
                                               const double seed, const Rcpp::List& engine) {
  Rcpp::NumericMatrix result = new_matrix(count, 3 * (triangle.ncol() - 1), engine);
  refit_triangles(
      execution_of(engine),
      {input(triangle), input(factors), input(sigmas), stream_key(seed, Purpose::data, first)},
      optional_input(prior_bound), output(result));
  return result;
}

// [[Rcpp::export(rng = false)]]
double chain_ladder_plugin_cpp(const Rcpp::NumericMatrix& triangle, const double failure,
                               const Rcpp::NumericVector& year = Rcpp::NumericVector::create()) {
  return plugin_capital(Ladder(input(triangle), {input(year)}), failure);
}

// The bootstrap-calibrated capital and its Monte Carlo error.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector chain_ladder_calibrate_cpp(const Rcpp::NumericMatrix& triangle,
                                               const Rcpp::NumericVector& year,
                                               const double failure, const int draws,
                                               const double seed, const Rcpp::List& engine) {
  const LadderRule rule{CapitalRule::bootstrap, failure, static_cast<std::size_t>(draws), {}};
  const LadderCapital capital =
      bootstrap_capital(execution_of(engine), Ladder(input(triangle), {input(year)}), rule,
                        stream_key(seed, Purpose::data));
  return {capital.estimate, capital.mc_se};
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector chain_ladder_failures_cpp(const Rcpp::NumericMatrix& triangle,
                                              const Rcpp::NumericVector& year,
                                              const Rcpp::NumericVector& prior_bound,
                                              const int estimator, const double failure,
                                              const int draws, const double first, const int count,
                                              const double seed, const Rcpp::List& engine) {
  const LadderRule rule{static_cast<CapitalRule>(estimator), failure,
                        static_cast<std::size_t>(draws), optional_input(prior_bound)};
  Rcpp::NumericVector failures = new_vector(count, engine);
  ladder_failures(execution_of(engine), Ladder(input(triangle), {input(year)}), rule,
                  stream_key(seed, Purpose::data, first), output(failures));
  return failures;
}
