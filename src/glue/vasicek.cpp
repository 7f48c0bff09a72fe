// Entry points of the Vasicek model.

#include "glue/convert.h"
#include "models/vasicek/failure.h"
#include "models/vasicek/fit.h"
#include "models/vasicek/pricing.h"
#include "models/vasicek/sampling.h"

using namespace estrisk;
using namespace estrisk::glue;

namespace {

Rcpp::NumericMatrix new_parameters(const int rows, const Rcpp::List& engine) {
  Rcpp::NumericMatrix parameters = new_matrix(rows, 3, engine);
  Rcpp::colnames(parameters) = Rcpp::CharacterVector{"k", "a", "sigma"};
  return parameters;
}

// The columns are maturity, log price and value.
BondPositions positions_of(const Rcpp::NumericMatrix& positions) {
  const ConstMatrix table = input(positions);
  return {table.column(0), table.column(1), table.column(2)};
}

// `data` holds the `values` of the rates, their `dt`, and their `steps` unless those are equal.
struct FittedRates {
  RateRegression fit;
  std::optional<UnevenRates> uneven;
  double first;
  double last;
  double dt;

  VasicekDrawsJob job(const StreamKey& key, const Matrix parameters,
                      const Matrix details = {}) const {
    return {fit, uneven, first, dt, key, parameters, details};
  }
};

std::optional<UnevenRates> uneven_of(const Rcpp::NumericVector& rates,
                                     const Rcpp::NumericVector& steps) {
  if (steps.size() == 0) {
    return std::nullopt;
  }
  if (steps.size() + 1 != rates.size()) {
    Rcpp::stop("Each rate but the first needs a step.");
  }
  return uneven_rates(input(rates), input(steps));
}

FittedRates fitted_rates(const Rcpp::List& data) {
  const Rcpp::NumericVector rates = data["values"];
  const std::optional<UnevenRates> uneven =
      data.containsElementNamed("steps") ? uneven_of(rates, data["steps"]) : std::nullopt;
  return {uneven ? uneven->fit() : regress_rates(input(rates)), uneven, rates[0],
          rates[rates.size() - 1], Rcpp::as<double>(data["dt"])};
}

// The view of the bonds lasts as long as the list does.
RateSituation situation_of(const Rcpp::List& today) {
  const FittedRates rates = fitted_rates(today["data"]);
  const ConstMatrix table = matrix_in(today, "positions");
  std::vector<double> prices;
  for (const double log_price : table.column(1)) {
    prices.push_back(std::exp(log_price));
  }
  return {rates.fit,  rates.uneven, rates.first,
          rates.last, rates.dt,     {table.column(0), table.column(1), table.column(2)},
          prices};
}

ScoreRule score_rule_of(const Rcpp::List& rule) {
  return {static_cast<CapitalRule>(Rcpp::as<int>(rule["code"])), Rcpp::as<double>(rule["failure"]),
          Rcpp::as<double>(rule["score"]), Rcpp::as<std::size_t>(rule["draws"])};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List vasicek_regression_cpp(
    const Rcpp::NumericVector& rates,
    const Rcpp::NumericVector& steps = Rcpp::NumericVector::create()) {
  using Rcpp::Named;
  const std::optional<UnevenRates> uneven = uneven_of(rates, steps);
  const RateRegression fit = uneven ? uneven->fit() : regress_rates(input(rates));
  const double widths = uneven ? uneven->log_variances(std::log(fit.beta)) : 0.0;
  return Rcpp::List::create(Named("alpha") = fit.alpha, Named("beta") = fit.beta,
                            Named("sigma1") = fit.sigma1, Named("transitions") = fit.transitions,
                            Named("lag_mean") = fit.lag_mean,
                            Named("lag_squares") = fit.lag_squares, Named("weight") = fit.weight,
                            Named("sigma_slope") = fit.sigma_slope,
                            Named("log_lik") = maximum_log_likelihood(fit) - 0.5 * widths);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix vasicek_convert_cpp(const Rcpp::NumericMatrix& values, const int form,
                                        const double dt, const Rcpp::List& engine) {
  Rcpp::NumericMatrix parameters = new_parameters(values.nrow(), engine);
  convert_vasicek(execution_of(engine),
                  {input(values), static_cast<VasicekForm>(form), dt, output(parameters)});
  return parameters;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix vasicek_normal_cpp(const Rcpp::NumericVector& mean,
                                       const Rcpp::NumericMatrix& factor, const int form,
                                       const double dt, const double first, const int count,
                                       const double seed, const Rcpp::List& engine) {
  Rcpp::NumericMatrix parameters = new_parameters(count, engine);
  vasicek_normal_draws(execution_of(engine),
                       {input(mean), input(factor), stream_key(seed, Purpose::normal_draws, first),
                        output(parameters)},
                       static_cast<VasicekForm>(form), dt);
  return parameters;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix vasicek_draws_cpp(const Rcpp::List& data, const bool posterior,
                                      const double first, const int count, const double seed,
                                      const Rcpp::List& engine) {
  Rcpp::NumericMatrix parameters = new_parameters(count, engine);
  const FittedRates rates = fitted_rates(data);
  const VasicekDrawsJob job = rates.job(
      stream_key(seed, posterior ? Purpose::posterior : Purpose::data, first), output(parameters));
  (posterior ? vasicek_posterior : bootstrap_vasicek)(execution_of(engine), job);
  return parameters;
}

// The bootstrap, with each history's own regression.
// [[Rcpp::export(rng = false)]]
Rcpp::List vasicek_refits_cpp(const Rcpp::List& data, const double first, const int count,
                              const double seed, const Rcpp::List& engine) {
  Rcpp::NumericMatrix parameters = new_parameters(count, engine);
  Rcpp::NumericMatrix details = new_matrix(count, static_cast<int>(kHistoryDetails), engine);
  const FittedRates rates = fitted_rates(data);
  bootstrap_vasicek(execution_of(engine), rates.job(stream_key(seed, Purpose::data, first),
                                                    output(parameters), output(details)));
  return Rcpp::List::create(Rcpp::Named("parameters") = parameters,
                            Rcpp::Named("details") = details);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector vasicek_status_cpp(const Rcpp::NumericMatrix& parameters) {
  std::size_t not_reverting = 0;
  std::size_t no_model = 0;
  for (const double k : input(parameters).column(0)) {
    not_reverting += static_cast<std::size_t>(k <= 0.0);
    no_model += static_cast<std::size_t>(std::isnan(k));
  }
  return {static_cast<double>(not_reverting), static_cast<double>(no_model)};
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix vasicek_paths_cpp(const Rcpp::NumericMatrix& parameters,
                                      const Rcpp::NumericVector& start, const double dt,
                                      const int steps, const Rcpp::NumericVector& lengths,
                                      const int count, const double seed, const Rcpp::List& engine,
                                      const double first = 0.0) {
  Rcpp::NumericMatrix paths = new_matrix(steps + 1, count, engine);
  simulate_vasicek(execution_of(engine), {input(parameters), input(start), dt, input(lengths),
                                          stream_key(seed, Purpose::data, first), output(paths)});
  return paths;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix vasicek_prices_cpp(const Rcpp::NumericMatrix& parameters,
                                       const Rcpp::NumericVector& r0,
                                       const Rcpp::NumericVector& maturity,
                                       const Rcpp::NumericVector& lambda,
                                       const Rcpp::List& engine) {
  Rcpp::NumericMatrix prices =
      new_matrix(parameters.nrow(), static_cast<int>(maturity.size()), engine);
  vasicek_bond_prices(
      execution_of(engine),
      {{input(parameters), input(r0)}, input(maturity), input(lambda), output(prices)});
  return prices;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix vasicek_lambda_cpp(const Rcpp::NumericMatrix& parameters,
                                       const Rcpp::NumericVector& r0,
                                       const Rcpp::NumericMatrix& positions,
                                       const Rcpp::List& engine) {
  Rcpp::NumericMatrix lambda = new_matrix(parameters.nrow(), 1, engine);
  vasicek_lambda(
      execution_of(engine),
      {{input(parameters), input(r0)}, positions_of(positions), output(lambda).column(0)});
  return lambda;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix vasicek_scr_cpp(
    const Rcpp::NumericMatrix& parameters, const Rcpp::NumericVector& r0,
    const Rcpp::NumericMatrix& positions, const Rcpp::NumericVector& score,
    const Rcpp::NumericVector& spot, const Rcpp::NumericVector& lambda,
    const bool risk_neutral_drift, const bool fenton_wilkinson, const Rcpp::List& engine) {
  Rcpp::NumericMatrix scr = new_matrix(parameters.nrow(), static_cast<int>(score.size()), engine);
  vasicek_scr(execution_of(engine), {{input(parameters), input(r0)},
                                     positions_of(positions),
                                     input(score),
                                     optional_input(spot),
                                     input(lambda),
                                     risk_neutral_drift,
                                     fenton_wilkinson,
                                     output(scr)});
  return scr;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector vasicek_calibrate_cpp(const Rcpp::List& today, const Rcpp::List& rule,
                                          const double seed, const Rcpp::List& engine) {
  const CalibratedScore found =
      calibrate_vasicek(execution_of(engine), situation_of(today), score_rule_of(rule),
                        stream_key(seed, Purpose::data).seed);
  return {found.score, found.mc_se};
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector vasicek_failures_cpp(const Rcpp::List& today, const Rcpp::List& rule,
                                         const double first, const int count, const double seed,
                                         const Rcpp::List& engine) {
  Rcpp::NumericVector failures = new_vector(count, engine);
  vasicek_failures(execution_of(engine), situation_of(today), score_rule_of(rule),
                   stream_key(seed, Purpose::data, first), output(failures));
  return failures;
}
