// The entry point of the similar-day backtest.

#include <algorithm>

#include "glue/convert.h"
#include "models/hmm/batches.h"
#include "models/hmm/similar_day.h"

using namespace estrisk;
using namespace estrisk::glue;

// `start` is a row of models/hmm/batches.h, or has no rows for the default. `settings` comes from
// backtest_hmm() in R, and `refit` counts from 0 in the order of DailyRefit.
// [[Rcpp::export(rng = false)]]
Rcpp::List similar_days_cpp(const Rcpp::NumericMatrix& returns, const Rcpp::NumericMatrix& start,
                            const Rcpp::List& settings, const int refit, const Rcpp::List& engine) {
  using Rcpp::Named;
  const auto number = [&](const char* const name) { return Rcpp::as<double>(settings[name]); };
  const auto count = [&](const char* const name) { return static_cast<std::size_t>(number(name)); };
  const SimilarDayJob job{
      input(returns),
      count("days"),
      count("window"),
      count("min_lag"),
      static_cast<std::size_t>(std::min<double>(number("lookback"), returns.nrow())),
      number("tolerance"),
      Rcpp::as<bool>(settings["relative"]),
      count("states"),
      start.nrow() == 0 ? std::nullopt : std::optional(read_hmm(input(start), 0, count("states"))),
      static_cast<DailyRefit>(refit),
      {count("max_iter"), number("tol"), number("min_sd")}};
  const std::vector<SimilarDay> days = find_similar_days(execution_of(engine), job);
  const auto column = [&](const auto part) {
    std::vector<decltype(part(days[0]))> values(days.size());
    std::transform(days.begin(), days.end(), values.begin(), part);
    return values;
  };
  return Rcpp::List::create(
      Named("lag") = column([](const SimilarDay& day) { return static_cast<int>(day.lag); }),
      Named("gap") = column([](const SimilarDay& day) { return day.gap; }),
      Named("loglik") = column([](const SimilarDay& day) { return day.fit.log_lik; }),
      Named("converged") = column([](const SimilarDay& day) { return day.fit.converged; }),
      Named("floored") = column([](const SimilarDay& day) { return day.fit.floored; }));
}
