// Entry points of tapes, and of the refits of a family that has one.

#include <vector>

#include "glue/convert.h"
#include "models/custom/refit.h"
#include "numerics/tape_jobs.h"

using namespace estrisk;
using namespace estrisk::glue;

namespace {

// `tape` comes from as_tape() in R.
Tape tape_of(const Rcpp::List& tape) {
  const ConstMatrix nodes = matrix_in(tape, "nodes");
  Tape result{std::vector<TapeNode>(nodes.rows), tape["outputs"]};
  for (std::size_t i = 0; i < nodes.rows; ++i) {
    const auto index = [&](const std::size_t j) { return static_cast<std::size_t>(nodes(i, j)); };
    result.nodes[i] = {
        static_cast<Operation>(index(0)), {index(1), index(2), index(3)}, nodes(i, 4)};
  }
  return result;
}

// The views last as long as the list does, so each element must already be of doubles.
std::vector<ConstSpan> spans_in(const Rcpp::List& columns) {
  std::vector<ConstSpan> spans;
  for (SEXP column : columns) {
    if (TYPEOF(column) != REALSXP || Rf_xlength(column) == 0) {
      Rcpp::stop("The inputs of a tape must be doubles.");
    }
    spans.push_back(input(Rcpp::NumericVector(column)));
  }
  return spans;
}

// `samples` comes from given_samples() or drawn_samples() in R.
TapeSamples tape_samples_of(const Rcpp::List& samples) {
  TapeSamples result{samples["rows"], {}, samples["ragged"], std::nullopt, {}};
  if (samples.containsElementNamed("from_uniform")) {
    result.from_uniform = tape_of(samples["from_uniform"]);
    result.key = stream_key(samples["seed"], Purpose::data, samples["first"]);
    return result;
  }
  for (const ConstSpan values : spans_in(samples["columns"])) {
    result.columns.push_back({values.data, result.rows, values.size / result.rows});
  }
  return result;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector map_tape_cpp(const Rcpp::List& tape, const Rcpp::List& inputs,
                                 const double size, const Rcpp::List& engine) {
  Rcpp::NumericVector result = new_vector(size, engine);
  map_tape(execution_of(engine), tape_of(tape), spans_in(inputs), output(result));
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix sum_tape_cpp(const Rcpp::List& tape, const Rcpp::NumericMatrix& parameters,
                                 const Rcpp::List& columns, const Rcpp::List& engine) {
  const Tape own = tape_of(tape);
  Rcpp::NumericMatrix sums =
      new_matrix(parameters.nrow(), static_cast<int>(own.outputs.size()), engine);
  sum_tape(execution_of(engine), own, input(parameters), spans_in(columns), output(sums));
  return sums;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix refit_tape_cpp(const Rcpp::List& tapes, const Rcpp::List& earlier,
                                   const Rcpp::List& samples, const Rcpp::NumericMatrix& known,
                                   const bool curvature, const Rcpp::List& engine) {
  const EarlierPeak peak{earlier["point"], earlier["factor"], earlier["information"],
                         earlier["widest"], earlier["smooth"]};
  const auto size = static_cast<int>(peak.point.size());
  Rcpp::NumericMatrix refits =
      new_matrix(samples["count"], 1 + size + (curvature ? 1 + size * size : 0), engine);
  refit_tape(execution_of(engine), {tape_of(tapes["height"]), tape_of(tapes["expansion"]), peak,
                                    tape_samples_of(samples), input(known), output(refits)});
  return refits;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix draw_tape_cpp(const Rcpp::List& samples, const Rcpp::List& engine) {
  Rcpp::NumericMatrix values = new_matrix(samples["rows"], samples["count"], engine);
  draw_tape_samples(execution_of(engine), tape_samples_of(samples), output(values));
  return values;
}
