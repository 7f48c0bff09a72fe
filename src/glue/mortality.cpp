// Entry points of the laws of mortality.

#include <vector>

#include "engine/variates.h"
#include "glue/convert.h"
#include "models/mortality/capital.h"

using namespace estrisk;
using namespace estrisk::glue;

namespace {

// `cells` comes from group_lives() in R. The views last as long as it does.
Cells cells_of(const Rcpp::List& cells) {
  return {matrix_in(cells, "level"), matrix_in(cells, "slope")};
}

SpanOf<const int> whole_numbers(const Rcpp::IntegerVector& x) {
  return {x.begin(), static_cast<std::size_t>(x.size())};
}

// `study` comes from mortality_study() in R. The views last as long as it does.
Records records_of(const Rcpp::List& study, const char* const values = "values") {
  const ConstMatrix columns = matrix_in(study, values);
  return {cells_of(study),   whole_numbers(study["cell"]),
          columns.column(0), columns.column(1),
          columns.column(2), study["centre"],
          study["unit"]};
}

LawEnds ends_of(const Rcpp::List& study) {
  const Rcpp::NumericVector ends = study["ends"];
  return {ends[0], ends[1]};
}

MortalityHistories histories_of(const Rcpp::List& study) {
  return {records_of(study, "plan"), Rcpp::as<std::vector<double>>(study["point"]), ends_of(study)};
}

Payments payments_of(const Rcpp::List& scheme, const char* const name) {
  const ConstMatrix payments = matrix_in(scheme, name);
  return {payments.column(0), payments.column(1)};
}

// `scheme` comes from mortality_scheme() in R. The views last as long as it and `study` do.
Scheme scheme_of(const Rcpp::List& scheme, const Rcpp::List& study) {
  const Rcpp::NumericVector age = scheme["age"];
  const Rcpp::NumericVector width = scheme["width"];
  const auto compressed = [&](const std::size_t power) {
    return compress_lives(whole_numbers(scheme["cell"]), input(age),
                          matrix_in(scheme, "powers").column(power - 1), input(width));
  };
  return {cells_of(scheme),
          {compressed(1), compressed(2), compressed(3), compressed(4)},
          payments_of(scheme, "this_year"),
          payments_of(scheme, "later"),
          matrix_in(study, "to_natural")};
}

Outcome fitted_outcome(const Execution& execution, const Scheme& scheme, const Rcpp::List& study) {
  return outcomes_of(execution, scheme, {Rcpp::as<std::vector<double>>(study["point"])})[0];
}

Cover cover_of(const double level, const int draws) {
  return {1.0 - level, normal_upper_quantile(std::log1p(-level)), static_cast<std::size_t>(draws)};
}

}  // namespace

// The maximum, its value, whether it converged, and the Hessian there.
// [[Rcpp::export(rng = false)]]
Rcpp::List fit_mortality_cpp(const Rcpp::List& study, const std::vector<double>& start,
                             const Rcpp::List& engine) {
  const Execution execution = execution_of(engine);
  const Records records = records_of(study);
  RecordLikelihood likelihood(execution, records);
  const Maximum best = search_laws(likelihood, start, ends_of(study));
  return Rcpp::List::create(best.point, best.value, best.converged,
                            likelihood.at(best.point).hessian);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector mortality_likelihood_cpp(const Rcpp::List& study,
                                             const Rcpp::NumericMatrix& points,
                                             const Rcpp::List& engine) {
  const Execution execution = execution_of(engine);
  const Execution inner = on_one_thread(execution);
  const Records records = records_of(study);
  const ConstMatrix rows = input(points);
  Rcpp::NumericVector result = new_vector(points.nrow(), engine);
  const Span values = output(result);
  // The points of a block share the summary of the records, which costs more than any of them.
  const std::size_t block_size = 8 * samples_per_block(records.cell.size);
  parallel_for(execution, rows.rows, block_size, [&](const Range block) {
    RecordLikelihood likelihood(inner, records);
    std::vector<double> point(rows.columns);
    for (std::size_t row = block.begin; row < block.end; ++row) {
      for (std::size_t j = 0; j < rows.columns; ++j) {
        point[j] = rows(row, j);
      }
      const double value = likelihood.at(point).value;
      values[row] = std::isfinite(value) ? value : -kInf;
    }
  });
  return result;
}

// The ages at exit and the deaths, with one column a history.
// [[Rcpp::export(rng = false)]]
Rcpp::List simulate_mortality_cpp(const Rcpp::List& study, const int count, const double seed,
                                  const Rcpp::List& engine) {
  const Execution execution = execution_of(engine);
  const MortalityHistories histories = histories_of(study);
  const auto size = static_cast<int>(records_of(study).cell.size);
  Rcpp::NumericMatrix exits = new_matrix(size, count, engine);
  Rcpp::NumericMatrix deaths = new_matrix(size, count, engine);
  const Matrix exit = output(exits);
  const Matrix died = output(deaths);
  const StreamKey key = stream_key(seed, Purpose::data);
  parallel_for(execution, exit.columns, samples_per_block(exit.rows), [&](const Range block) {
    for (std::size_t item = block.begin; item < block.end; ++item) {
      histories.draw(execution.simd, key, item, exit.column(item), died.column(item));
    }
  });
  return Rcpp::List::create(exits, deaths);
}

// Working parameters, with eps and rho.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix bootstrap_mortality_cpp(const Rcpp::List& study, const double first,
                                            const int count, const double seed,
                                            const Rcpp::List& engine) {
  const Execution execution = execution_of(engine);
  const Execution inner = on_one_thread(execution);
  const MortalityHistories histories = histories_of(study);
  Rcpp::NumericMatrix result =
      new_matrix(count, static_cast<int>(cells_of(study).coefficients() + 2), engine);
  const Matrix points = output(result);
  histories.for_each(execution, stream_key(seed, Purpose::data, first), points.rows,
                     [&](const std::size_t row, const Records& records) {
                       const std::optional<Refit> fit = histories.refit(inner, records);
                       for (std::size_t j = 0; j < points.columns; ++j) {
                         points(row, j) = fit ? fit->best.point[j] : kNotANumber;
                       }
                     });
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector annuities_cpp(const Rcpp::List& cells, const Rcpp::IntegerVector& cell,
                                  const Rcpp::NumericVector& age,
                                  const Rcpp::NumericVector& pension,
                                  const Rcpp::NumericVector& width,
                                  const Rcpp::NumericMatrix& parameters,
                                  const Rcpp::NumericVector& times,
                                  const Rcpp::NumericVector& values, const Rcpp::List& engine) {
  const Portfolio portfolio =
      compress_lives(whole_numbers(cell), input(age), input(pension), input(width));
  Rcpp::NumericVector reserves = new_vector(parameters.nrow(), engine);
  value_annuities(execution_of(engine), {cells_of(cells), portfolio, input(parameters),
                                         input(times), input(values), output(reserves)});
  return reserves;
}

// Under the fit: the mean, standard deviation, skewness and kurtosis, and the quantile.
// [[Rcpp::export(rng = false)]]
std::vector<double> mortality_outcome_cpp(const Rcpp::List& study, const Rcpp::List& scheme,
                                          const double level, const Rcpp::List& engine) {
  const Outcome law = fitted_outcome(execution_of(engine), scheme_of(scheme, study), study);
  return {law.mean, law.sd, law.skewness, law.kurtosis, law.quantile(cover_of(level, 0).score)};
}

// [[Rcpp::export(rng = false)]]
std::vector<double> mortality_predictive_cpp(const Rcpp::List& study, const Rcpp::List& scheme,
                                             const double level, const int draws, const double seed,
                                             const Rcpp::List& engine) {
  const Execution execution = execution_of(engine);
  const Records records = records_of(study);
  const Maximum best{Rcpp::as<std::vector<double>>(study["point"]), 0.0, true};
  RecordLikelihood likelihood(execution, records);
  const std::optional<Refit> fit = with_information(likelihood, best, ends_of(study));
  if (!fit) {
    return {kNotANumber, kNotANumber};
  }
  const auto [quantile, error] =
      predictive_quantile(execution, scheme_of(scheme, study), records, *fit,
                          cover_of(level, draws), stream_key(seed, Purpose::posterior));
  return {quantile, error};
}

// No draws stand for the plug-in capital.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector mortality_failures_cpp(const Rcpp::List& study, const Rcpp::List& scheme,
                                           const double level, const int draws, const double first,
                                           const double count, const double seed,
                                           const Rcpp::List& engine) {
  const Execution execution = execution_of(engine);
  const Scheme lives = scheme_of(scheme, study);
  Rcpp::NumericVector failures = new_vector(count, engine);
  mortality_failures(execution, lives, histories_of(study), fitted_outcome(execution, lives, study),
                     cover_of(level, draws), stream_key(seed, Purpose::data, first),
                     output(failures));
  return failures;
}
