// Entry points of the loss laws and of their fits to recorded losses.

#include "glue/law.h"

#include "models/severity/failure.h"
#include "models/severity/sampling.h"
#include "numerics/fit_statistics.h"

using namespace estrisk;
using namespace estrisk::glue;

namespace {

SeverityData data_of(const Rcpp::List& law, const Rcpp::NumericVector& values) {
  const double shift = law["shift"];
  return {family_of(law), input(values), shift, Rcpp::as<double>(law["above"]) - shift};
}

// `setting` comes from loss_setting() in R.
LossSetting setting_of(const Rcpp::List& setting) {
  return {family_of(setting),
          setting["truncation"],
          setting["above"],
          Rcpp::as<std::size_t>(setting["total"]),
          matrix_in(setting, "location"),
          matrix_in(setting, "scale"),
          matrix_in(setting, "next_loss")};
}

LossEstimate estimate_of(const Rcpp::List& setting) {
  return {Rcpp::as<std::vector<double>>(setting["parameters"]), setting["share"],
          Rcpp::as<std::size_t>(setting["count"])};
}

LossCapitalRule rule_of(const Rcpp::List& rule) {
  return {static_cast<CapitalRule>(Rcpp::as<int>(rule["code"])), rule["failure"],
          Rcpp::as<std::size_t>(rule["draws"])};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix loss_function_cpp(const Rcpp::List& law, const int function_index,
                                      const Rcpp::NumericMatrix& arguments,
                                      const Rcpp::List& engine) {
  const LossModels models = models_of(law);
  Rcpp::NumericMatrix result = new_matrix(rows_of(models), arguments.ncol(), engine);
  evaluate_losses(execution_of(engine), {models, static_cast<LossFunction>(function_index),
                                         input(arguments), output(result)});
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix losses_between_cpp(const Rcpp::List& law, const double lower,
                                       const double upper, const Rcpp::List& engine) {
  const LossModels models = models_of(law);
  Rcpp::NumericMatrix result = new_matrix(rows_of(models), 2, engine);
  losses_between(execution_of(engine), models, lower, upper, output(result));
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix simulate_losses_cpp(const Rcpp::List& law, const int size, const int count,
                                        const double seed, const Rcpp::List& engine,
                                        const double first = 0.0) {
  Rcpp::NumericMatrix samples = new_matrix(size, count, engine);
  simulate_losses(execution_of(engine), models_of(law), stream_key(seed, Purpose::data, first),
                  output(samples));
  return samples;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector severity_fit_cpp(const Rcpp::List& law, const Rcpp::NumericVector& values,
                                     const Rcpp::List& engine) {
  const LawParameters fit = fit_severity(execution_of(engine), data_of(law, values));
  return {fit.begin(), fit.end()};
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector severity_log_lik_cpp(const Rcpp::List& law, const Rcpp::NumericVector& values,
                                         const Rcpp::List& engine) {
  const Execution execution = execution_of(engine);
  const ConstMatrix parameters = matrix_in(law, "parameters");
  const SeverityData data = data_of(law, values);
  Rcpp::NumericVector result(parameters.rows);
  for (std::size_t row = 0; row < parameters.rows; ++row) {
    output(result)[row] = severity_log_likelihood(execution, data, row_of(parameters, row));
  }
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix severity_bootstrap_cpp(const Rcpp::List& law, const Rcpp::NumericVector& values,
                                           const bool statistics, const double first,
                                           const int count, const double seed,
                                           const Rcpp::List& engine) {
  Rcpp::NumericMatrix refits = new_matrix(count, statistics ? 5 : 3, engine);
  bootstrap_severity(execution_of(engine), data_of(law, values),
                     row_of(matrix_in(law, "parameters"), 0),
                     stream_key(seed, Purpose::data, first), output(refits));
  return refits;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix fit_samples_cpp(const Rcpp::List& truth, const Rcpp::NumericMatrix& samples,
                                    const Rcpp::List& estimator, const double first,
                                    const int count, const double seed, const Rcpp::List& engine) {
  const Rcpp::NumericVector shift = estimator["shift"];
  const Rcpp::NumericVector above = estimator["above"];
  Rcpp::NumericMatrix fits = new_matrix(count, 3 * static_cast<int>(shift.size()), engine);
  fit_samples(
      execution_of(engine),
      {input(samples), family_of(truth), row_of(matrix_in(truth, "parameters"), 0),
       Rcpp::as<std::size_t>(estimator["losses"]), stream_key(seed, Purpose::data, first),
       family_of(estimator), estimator["threshold"], Rcpp::as<std::size_t>(estimator["fewest"]),
       input(shift), input(above), output(fits)});
  return fits;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector fit_statistics_cpp(const Rcpp::NumericVector& log_survival) {
  Rcpp::NumericVector sorted = Rcpp::clone(log_survival);
  const FitStatistics statistics = fit_statistics(output(sorted));
  return {statistics.begin(), statistics.end()};
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector loss_calibrate_cpp(const Rcpp::List& setting, const Rcpp::NumericVector& values,
                                       const Rcpp::List& rule, const double seed,
                                       const Rcpp::List& engine) {
  const LossCapital capital =
      calibrate_loss(execution_of(engine), setting_of(setting), estimate_of(setting), input(values),
                     rule_of(rule), stream_key(seed, Purpose::data).seed);
  return {capital.amount, capital.mc_se};
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector loss_failures_cpp(const Rcpp::List& setting, const Rcpp::List& rule,
                                      const double first, const int count, const double seed,
                                      const Rcpp::List& engine) {
  Rcpp::NumericVector failures = new_vector(count, engine);
  loss_failures(execution_of(engine), setting_of(setting), estimate_of(setting), rule_of(rule),
                stream_key(seed, Purpose::data, first), output(failures));
  return failures;
}
