// Entry points of the hidden Markov model. `data` is a list of double vectors, `sets` has the rows
// of models/hmm/batches.h, and `control` comes from hmm_control() in R.

#include "glue/convert.h"
#include "models/hmm/batches.h"
#include "models/hmm/forecast.h"

using namespace estrisk;
using namespace estrisk::glue;

namespace {

HmmSequences hmm_sequences_in(const Rcpp::List& data) {
  HmmSequences sequences;
  for (SEXP x : data) {
    if (TYPEOF(x) != REALSXP || Rf_xlength(x) == 0) {
      Rcpp::stop("Each sequence must hold doubles.");
    }
    sequences.push_back(input(Rcpp::NumericVector(x)));
  }
  return sequences;
}

std::size_t hmm_states_in(const Rcpp::NumericMatrix& sets) {
  for (std::size_t states = 1; states <= kMaxHmmStates; ++states) {
    if (hmm_row_size(states) == input(sets).columns) {
      return states;
    }
  }
  Rcpp::stop("These are not the parameters of a hidden Markov model.");
}

HmmParameters hmm_in(const Rcpp::NumericMatrix& sets) {
  return read_hmm(input(sets), 0, hmm_states_in(sets));
}

HmmSearch hmm_search_in(const Rcpp::List& control) {
  return {{Rcpp::as<std::size_t>(control["max_iter"]), Rcpp::as<double>(control["tol"]),
           Rcpp::as<double>(control["min_sd"])},
          Rcpp::as<std::size_t>(control["restarts"])};
}

HmmSampler hmm_sampler_in(const Rcpp::NumericMatrix& sets, const Rcpp::IntegerVector& lengths,
                          const double seed, const double first) {
  return {hmm_in(sets), std::vector<std::size_t>(lengths.begin(), lengths.end()),
          stream_key(seed, Purpose::data, first)};
}

Rcpp::NumericMatrix new_hmm_sets(const std::size_t rows, const std::size_t states,
                                 const Rcpp::List& engine) {
  return new_matrix(static_cast<int>(rows), static_cast<int>(hmm_row_size(states)), engine);
}

std::vector<double> hmm_weights_at(const HmmParameters& model, const ConstMatrix sets,
                                   const std::size_t row, const double horizon) {
  const std::size_t states = model.states();
  std::vector<double> next(states);
  for (std::size_t j = 0; j < states; ++j) {
    next[j] = sets(row, states * (states + 3) + j);
  }
  return hmm_advance(model, next, static_cast<std::uint64_t>(horizon) - 1);
}

}  // namespace

// A row for each start. `start` has no rows where the default is wanted.
// [[Rcpp::export(rng = false)]]
Rcpp::List hmm_fit_cpp(const Rcpp::List& data, const Rcpp::NumericMatrix& start,
                       const Rcpp::List& control, const Rcpp::List& engine) {
  using Rcpp::Named;
  const HmmSequences sequences = hmm_sequences_in(data);
  const std::size_t states = hmm_states_in(start);
  const std::vector<HmmFit> fits = search_hmm(
      execution_of(engine), sequences,
      start.nrow() == 0 ? hmm_start(sequences, states) : hmm_in(start), hmm_search_in(control));
  Rcpp::NumericMatrix sets = new_hmm_sets(fits.size(), states, engine);
  std::vector<double> log_lik;
  std::vector<int> iterations;
  for (std::size_t i = 0; i < fits.size(); ++i) {
    write_hmm(fits[i], output(sets), i);
    log_lik.push_back(fits[i].log_lik);
    iterations.push_back(static_cast<int>(fits[i].iterations));
  }
  return Rcpp::List::create(
      Named("sets") = sets, Named("log_lik") = log_lik, Named("iterations") = iterations,
      Named("best") = static_cast<int>(best_hmm(fits, hmm_search_in(control))) + 1);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List hmm_windows_cpp(const Rcpp::List& data, const Rcpp::NumericVector& ends,
                           const int window, const int states, const Rcpp::List& control,
                           const Rcpp::List& engine) {
  const HmmSequences sequences = hmm_sequences_in(data);
  const auto state_count = static_cast<std::size_t>(states);
  Rcpp::NumericMatrix sets = new_hmm_sets(input(ends).size, state_count, engine);
  Rcpp::NumericVector log_lik(ends.size());
  fit_hmm_windows(execution_of(engine),
                  {sequences, input(ends), static_cast<std::size_t>(window), state_count,
                   hmm_search_in(control), output(sets), output(log_lik)});
  return Rcpp::List::create(Rcpp::Named("sets") = sets, Rcpp::Named("log_lik") = log_lik);
}

// A column for each parameter set.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix hmm_scores_cpp(const Rcpp::NumericMatrix& sets, const Rcpp::List& data,
                                   const Rcpp::List& engine) {
  const HmmSequences sequences = hmm_sequences_in(data);
  const std::size_t states = hmm_states_in(sets);
  const Execution execution = execution_of(engine);
  Rcpp::NumericMatrix scores(static_cast<int>(states * (states + 1)), sets.nrow());
  HmmSmoother smoother(execution.simd);
  for (std::size_t row = 0; row < input(sets).rows; ++row) {
    const std::vector<double> score =
        hmm_score(smoother, sequences, read_hmm(input(sets), row, states));
    std::copy(score.begin(), score.end(), output(scores).column(row).begin());
    execution.between_batches(static_cast<double>(row) / sets.nrow());
  }
  return scores;
}

// [[Rcpp::export(rng = false)]]
double hmm_log_lik_cpp(const Rcpp::NumericMatrix& sets, const Rcpp::List& data,
                       const Rcpp::List& engine) {
  return HmmSmoother(execution_of(engine).simd)
      .log_likelihood(hmm_in(sets), hmm_sequences_in(data));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix hmm_probabilities_cpp(const Rcpp::NumericMatrix& sets,
                                          const Rcpp::NumericVector& x, const bool smoothed,
                                          const Rcpp::List& engine) {
  const HmmParameters model = hmm_in(sets);
  Rcpp::NumericMatrix result =
      new_matrix(static_cast<int>(x.size()), static_cast<int>(model.states()), engine);
  HmmSmoother smoother(execution_of(engine).simd);
  if (smoothed) {
    smoother.smooth(model, input(x), output(result));
  } else {
    smoother.filter(model, input(x), output(result));
  }
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List hmm_viterbi_cpp(const Rcpp::NumericMatrix& sets, const Rcpp::NumericVector& x) {
  Rcpp::IntegerVector path(x.size());
  const double log_density = hmm_viterbi(hmm_in(sets), input(x), {path.begin(), input(x).size});
  return Rcpp::List::create(Rcpp::Named("path") = path, Rcpp::Named("log_density") = log_density);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix hmm_condition_cpp(const Rcpp::NumericMatrix& sets, const Rcpp::NumericVector& x,
                                      const Rcpp::List& engine) {
  Rcpp::NumericMatrix result = Rcpp::clone(sets);
  condition_hmm(execution_of(engine), input(x), hmm_states_in(sets), output(result));
  return result;
}

// A column for each horizon.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix hmm_weights_cpp(const Rcpp::NumericMatrix& sets,
                                    const Rcpp::NumericVector& horizon) {
  const HmmParameters model = hmm_in(sets);
  Rcpp::NumericMatrix result(static_cast<int>(model.states()), static_cast<int>(horizon.size()));
  for (std::size_t k = 0; k < input(horizon).size; ++k) {
    const std::vector<double> weights = hmm_weights_at(model, input(sets), 0, input(horizon)[k]);
    std::copy(weights.begin(), weights.end(), output(result).column(k).begin());
  }
  return result;
}

// `level` and `horizon` come in pairs.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix hmm_risk_cpp(const Rcpp::NumericMatrix& sets, const Rcpp::NumericVector& level,
                                 const Rcpp::NumericVector& horizon, const bool shortfall,
                                 const Rcpp::List& engine) {
  const std::size_t states = hmm_states_in(sets);
  Rcpp::NumericMatrix result = new_matrix(sets.nrow(), static_cast<int>(level.size()), engine);
  const ConstMatrix rows = input(sets);
  const ConstSpan levels = input(level);
  const ConstSpan horizons = input(horizon);
  const Matrix values = output(result);
  const auto measure = shortfall ? hmm_expected_shortfall : hmm_value_at_risk;
  parallel_for(execution_of(engine), rows.rows * levels.size, block_size_for(2000.0),
               [&](const Range block) {
                 for (std::size_t cell = block.begin; cell < block.end; ++cell) {
                   const std::size_t row = cell % rows.rows;
                   const std::size_t k = cell / rows.rows;
                   const HmmParameters model = read_hmm(rows, row, states);
                   values(row, k) =
                       measure(model, hmm_weights_at(model, rows, row, horizons[k]), levels[k]);
                 }
               });
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix hmm_simulate_cpp(const Rcpp::NumericMatrix& sets,
                                     const Rcpp::IntegerVector& lengths, const int count,
                                     const double seed, const Rcpp::List& engine) {
  const int size = std::accumulate(lengths.begin(), lengths.end(), 0);
  Rcpp::NumericMatrix values = new_matrix(size, count, engine);
  Rcpp::IntegerMatrix states(size, count);
  const Matrix view = output(values);
  simulate_hmm(execution_of(engine), hmm_sampler_in(sets, lengths, seed, 0.0), view,
               {states.begin(), view.rows, view.columns});
  values.attr("states") = states;
  return values;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix hmm_bootstrap_cpp(const Rcpp::NumericMatrix& sets,
                                      const Rcpp::IntegerVector& lengths, const Rcpp::List& control,
                                      const double first, const int count, const double seed,
                                      const Rcpp::List& engine) {
  Rcpp::NumericMatrix refits =
      new_hmm_sets(static_cast<std::size_t>(count), hmm_states_in(sets), engine);
  bootstrap_hmm(execution_of(engine), hmm_sampler_in(sets, lengths, seed, first),
                hmm_search_in(control).settings, output(refits));
  return refits;
}
