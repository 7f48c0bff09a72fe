// Entry points of claim counts, compound losses and their reinsurance.

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <vector>

#include "glue/law.h"
#include "models/compound/figures.h"
#include "models/compound/predictive.h"
#include "models/compound/sampling.h"
#include "models/compound/frequency_fit.h"
#include "models/reinsurer/layer_values.h"
#include "models/reinsurer/paths.h"
#include "numerics/special.h"

using namespace estrisk;
using namespace estrisk::glue;

namespace {

Rcpp::NumericMatrix undefined_matrix(const std::size_t rows, const std::size_t columns) {
  Rcpp::NumericMatrix result(static_cast<int>(rows), static_cast<int>(columns));
  std::fill(result.begin(), result.end(), kNotANumber);
  return result;
}

// `paths` comes from path_settings() in R.
ReinsurerPaths paths_of(const Rcpp::List& paths) {
  const Rcpp::NumericVector numbers = paths["market"];
  const ConstSpan x = input(numbers);
  return {{x[0], x[1], x[2], x[3]},
          {x[4], x[5], x[6]},
          {x[7], x[8], x[9]},
          paths["maturity"],
          Rcpp::as<std::size_t>(paths["steps"]),
          Rcpp::as<std::size_t>(paths["count"]),
          stream_key(paths["seed"], Purpose::market_paths).seed};
}

}  // namespace

// One row of lambda and the contagion for each column of counts.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix negative_binomial_cpp(const Rcpp::NumericMatrix& counts,
                                          const Rcpp::NumericVector& exposure,
                                          const Rcpp::List& engine) {
  const ConstMatrix samples = input(counts);
  const ConstSpan exposures = input(exposure);
  Rcpp::NumericMatrix result(counts.ncol(), 2);
  const Matrix fits = output(result);
  parallel_for(execution_of(engine), samples.columns, 1 + 200 / samples.rows,
               [&](const Range block) {
                 for (std::size_t i = block.begin; i < block.end; ++i) {
                   const Frequency fit = fit_negative_binomial({samples.column(i), exposures});
                   fits(i, 0) = fit.lambda;
                   fits(i, 1) = fit.contagion;
                 }
               });
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector count_information_cpp(const Rcpp::NumericVector& counts,
                                          const Rcpp::NumericVector& exposure, const double lambda,
                                          const double contagion) {
  const auto information = count_information({input(counts), input(exposure)}, {lambda, contagion});
  return {information.begin(), information.end()};
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix aggregate_function_cpp(const Rcpp::List& law, const int function_index,
                                           const Rcpp::NumericVector& arguments,
                                           const Rcpp::List& engine) {
  const CompoundModels models = compounds_of(law);
  const ConstSpan at = input(arguments);
  const auto function = static_cast<AggregateFunction>(function_index);
  Rcpp::NumericMatrix result = undefined_matrix(models.frequency.size, at.size);
  const Matrix values = output(result);
  // Rising arguments keep to one grid at a time.
  std::vector<std::size_t> order(at.size);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(),
            std::partition(order.begin(), order.end(),
                           [&](const std::size_t j) { return !std::isnan(at[j]); }),
            [&](const std::size_t a, const std::size_t b) { return at[a] < at[b]; });
  for_each_aggregate(execution_of(engine), models, [&](const std::size_t row, AggregateLaw& own) {
    for (const std::size_t j : order) {
      values(row, j) = accepted(aggregate_figure(own, function, at[j]));
    }
  });
  return result;
}

// One column for each argument: the figure, its error, the step, the points and the mean's error.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix aggregate_report_cpp(const Rcpp::List& law, const int function_index,
                                         const Rcpp::NumericVector& arguments,
                                         const Rcpp::List& engine) {
  const ConstSpan at = input(arguments);
  Rcpp::NumericMatrix result = undefined_matrix(5, at.size);
  const Matrix report = output(result);
  for_each_aggregate(
      execution_of(engine), compounds_of(law), [&](std::size_t /*row*/, AggregateLaw& own) {
        for (std::size_t j = 0; j < at.size; ++j) {
          const GridFigure figure =
              aggregate_figure(own, static_cast<AggregateFunction>(function_index), at[j]);
          const std::array<double, 5> values{figure.value, figure.error, figure.step, figure.points,
                                             figure.mean_error};
          std::copy(values.begin(), values.end(), report.column(j).begin());
        }
      });
  return result;
}

// The total, then each line's allocation by scale, then each line's by count.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector aggregate_allocation_cpp(const Rcpp::List& laws, const bool shortfall,
                                             const double tail, const Rcpp::List& engine) {
  std::vector<Claims> lines;
  for (const Rcpp::List law : laws) {
    lines.emplace_back(compounds_of(law), 0);
  }
  const std::size_t count = lines.size();
  const TailMeasure measure = shortfall ? TailMeasure::shortfall : TailMeasure::quantile;
  Transforms transforms(execution_of(engine).simd);
  AggregateLaw law(std::move(lines), transforms, true);
  std::vector<double> values{accepted(law.tail_figure(measure, tail))};
  for (const Growth growth : {Growth::scale, Growth::count}) {
    for (std::size_t line = 0; line < count && std::isfinite(values[0]); ++line) {
      values.push_back(accepted(law.allocation(measure, tail, line, growth)));
    }
  }
  return {values.begin(), values.end()};
}

// The mean number of payments times their moment of each order from 0 up.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix claim_moments_cpp(const Rcpp::List& law, const std::vector<int>& orders,
                                      const Rcpp::List& engine) {
  const CompoundModels models = compounds_of(law);
  Rcpp::NumericMatrix result = undefined_matrix(models.frequency.size, orders.size());
  const Matrix moments = output(result);
  parallel_for(execution_of(engine), moments.rows, 32, [&](const Range block) {
    for (std::size_t row = block.begin; row < block.end; ++row) {
      const Claims claims(models, row);
      for (std::size_t j = 0; j < orders.size() && claims.exists(); ++j) {
        moments(row, j) =
            orders[j] == 0 ? claims.count_above(0.0) : claim_moment(claims, orders[j]);
      }
    }
  });
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector simulate_compound_cpp(const Rcpp::List& law, const double count,
                                          const double seed, const Rcpp::List& engine) {
  const Execution execution = execution_of(engine);
  const Claims claims(compounds_of(law), 0);
  const CompoundSampler sampler(claims, stream_key(seed, Purpose::claim_counts).seed);
  Rcpp::NumericVector result = new_vector(count, engine);
  const Span totals = output(result);
  parallel_for(execution, totals.size, sampler.block_size(), [&](const Range block) {
    sampler.fill(execution.simd, block.begin, {totals.data + block.begin, block.end - block.begin});
  });
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix payoff_sums_cpp(const Rcpp::List& paths, const Rcpp::List& law,
                                    const Rcpp::NumericVector& attachment,
                                    const Rcpp::NumericVector& cap, const Rcpp::List& engine) {
  Rcpp::NumericMatrix sums(5, static_cast<int>(cap.size()));
  sum_payoffs(execution_of(engine), paths_of(paths), Claims(compounds_of(law), 0),
              {input(attachment), input(cap)}, output(sums));
  return sums;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix default_share_sums_cpp(const Rcpp::List& paths,
                                           const Rcpp::NumericVector& claims,
                                           const Rcpp::NumericMatrix& shocks,
                                           const Rcpp::NumericVector& control_means,
                                           const Rcpp::List& engine) {
  const int size = static_cast<int>(1 + control_means.size() + claims.size());
  Rcpp::NumericMatrix sums(size, size);
  sum_default_shares(execution_of(engine),
                     {paths_of(paths), input(claims), input(shocks), input(control_means)},
                     output(sums));
  return sums;
}

// The columns of a LayerValue, for each layer and within it each parameter set.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix layer_values_cpp(const Rcpp::List& law, const Rcpp::List& curve,
                                     const Rcpp::NumericVector& attachment,
                                     const Rcpp::NumericVector& cap, const Rcpp::List& engine) {
  const CompoundModels models = compounds_of(law);
  const DefaultCurve shares{curve["offset"], curve["spacing"], matrix_in(curve, "share").column(0),
                            matrix_in(curve, "covariance")};
  const Layers layers{input(attachment), input(cap)};
  const std::size_t sets = models.frequency.size;
  Rcpp::NumericMatrix result = undefined_matrix(sets * layers.cap.size, 3);
  const Matrix values = output(result);
  for_each_aggregate(execution_of(engine), models, [&](const std::size_t row, AggregateLaw& own) {
    for (std::size_t j = 0; j < layers.cap.size; ++j) {
      const LayerValue value = layer_value(own, shares, layers.attachment[j], layers.cap[j]);
      values(j * sets + row, 0) = value.expected_claim;
      values(j * sets + row, 1) = value.default_cost;
      values(j * sets + row, 2) = value.cost_variance;
    }
  });
  return result;
}

// Rising amounts and the probabilities of exceeding them, in pairs, down to `tail`.
// [[Rcpp::export(rng = false)]]
std::vector<double> survival_table_cpp(const Rcpp::List& law, const double tail,
                                       const Rcpp::List& engine) {
  std::vector<double> table;
  for_each_aggregate(
      execution_of(engine), compounds_of(law),
      [&](std::size_t /*row*/, AggregateLaw& own) { table = own.survival_table(tail); });
  return table;
}

// `rule` comes from predictive_rule() in R. With a `loss_seed`, each capital is that of a history.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector predictive_capitals_cpp(const Rcpp::List& rule, const int points,
                                            const Rcpp::NumericMatrix& counts,
                                            const Rcpp::NumericVector& loss_seed,
                                            const double first, const double count,
                                            const double seed, const Rcpp::List& engine) {
  const LossModels fitted = models_of(rule["fitted"]);
  const std::optional<double> history = optional_input(loss_seed);
  Rcpp::NumericVector result = new_vector(count, engine);
  predictive_capitals(
      execution_of(engine),
      {compounds_of(rule["law"]), rule["tail"], static_cast<std::size_t>(points), rule["exposure"],
       matrix_in(rule, "exposures").column(0), rule["contagious"], fitted.family,
       row_of(fitted.parameters, 0), fitted.above},
      {input(counts), matrix_in(rule, "losses").column(0), history.has_value(),
       stream_key(history.value_or(0.0), Purpose::data).seed,
       stream_key(seed, history ? Purpose::nested : Purpose::posterior, first), output(result)});
  return result;
}
