// Entry points of the Vasicek model.

#include "glue.h"
#include "models/vasicek_failure.h"
#include "models/vasicek_fit.h"
#include "models/vasicek_pricing.h"
#include "models/vasicek_sampling.h"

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

// The view of the bonds lasts as long as the list does.
RateSituation situation_of(const Rcpp::List& today) {
  const Rcpp::NumericVector rates = today["rates"];
  const ConstMatrix table = matrix_in(today, "positions");
  std::vector<double> prices;
  for (const double log_price : table.column(1)) {
    prices.push_back(std::exp(log_price));
  }
  return {regress_rates(input(rates)),
          rates[0],
          rates[rates.size() - 1],
          Rcpp::as<double>(today["dt"]),
          {table.column(0), table.column(1), table.column(2)},
          prices};
}

ScoreRule score_rule_of(const Rcpp::List& rule) {
  return {static_cast<CapitalRule>(Rcpp::as<int>(rule["code"])), Rcpp::as<double>(rule["failure"]),
          Rcpp::as<double>(rule["score"]), Rcpp::as<std::size_t>(rule["draws"])};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List vasicek_regression_cpp(const Rcpp::NumericVector& rates) {
  using Rcpp::Named;
  const RateRegression fit = regress_rates(input(rates));
  return Rcpp::List::create(
      Named("alpha") = fit.alpha, Named("beta") = fit.beta, Named("sigma1") = fit.sigma1,
      Named("transitions") = fit.transitions, Named("lag_mean") = fit.lag_mean,
      Named("lag_squares") = fit.lag_squares, Named("log_lik") = maximum_log_likelihood(fit));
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
Rcpp::NumericMatrix vasicek_draws_cpp(const Rcpp::NumericVector& rates, const double dt,
                                      const bool posterior, const double first, const int count,
                                      const double seed, const Rcpp::List& engine) {
  Rcpp::NumericMatrix parameters = new_parameters(count, engine);
  const VasicekDrawsJob job{regress_rates(input(rates)), rates[0], dt,
                            stream_key(seed, posterior ? Purpose::posterior : Purpose::data, first),
                            output(parameters)};
  (posterior ? vasicek_posterior : bootstrap_vasicek)(execution_of(engine), job);
  return parameters;
}

// The bootstrap, with each history's own regression.
// [[Rcpp::export(rng = false)]]
Rcpp::List vasicek_refits_cpp(const Rcpp::NumericVector& rates, const double dt, const double first,
                              const int count, const double seed, const Rcpp::List& engine) {
  Rcpp::NumericMatrix parameters = new_parameters(count, engine);
  Rcpp::NumericMatrix details = new_matrix(count, static_cast<int>(kHistoryDetails), engine);
  bootstrap_vasicek(execution_of(engine),
                    {regress_rates(input(rates)), rates[0], dt,
                     stream_key(seed, Purpose::data, first), output(parameters), output(details)});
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
                                      const int steps, const int count, const double seed,
                                      const Rcpp::List& engine) {
  Rcpp::NumericMatrix paths = new_matrix(steps + 1, count, engine);
  simulate_vasicek(execution_of(engine), {input(parameters), input(start), dt,
                                          stream_key(seed, Purpose::data), output(paths)});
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
