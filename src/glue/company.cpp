// Entry points of a company's estimators.

#include <algorithm>

#include "glue/law.h"
#include "models/company/conditional.h"
#include "models/company/draws.h"
#include "models/company/plain.h"
#include "models/company/smc.h"

using namespace estrisk;
using namespace estrisk::glue;

namespace {

// `marginal` comes from new_marginal() in R. The views last as long as it does.
Marginal marginal_of(const Rcpp::List& marginal, const std::size_t slot) {
  const ConstMatrix table = matrix_in(marginal, "table");
  return {static_cast<MarginalKind>(Rcpp::as<int>(marginal["code"])),
          marginal["origin"],
          marginal["scale"],
          marginal["shape"],
          marginal["extra"],
          table.column(0),
          table.column(1),
          slot};
}

Company company_of(const Rcpp::List& marginals) {
  Company company{{}, static_cast<std::size_t>(marginals.size()), {}};
  for (const Rcpp::List marginal : marginals) {
    company.risks.push_back(marginal_of(marginal, company.state_size));
    company.state_size += company.risks.back().kind == MarginalKind::mixture ? 1 : 0;
    if (company.risks.back().kind == MarginalKind::pareto) {
      company.paretos.push_back(company.risks.size() - 1);
    }
  }
  return company;
}

std::uint64_t seed_of(const double seed) { return stream_key(seed, Purpose::company_paths).seed; }

// `plan` comes from conditional_plan() in R.
ConditionalJob conditional_job(const Rcpp::List& plan, const Company& company,
                               const SobolPoints& points, const double count,
                               const double threshold) {
  return {company,
          BandedRows(matrix_in(plan, "factor")),
          matrix_in(plan, "direction").column(0),
          matrix_in(plan, "powers").column(0),
          plan["oversampled"],
          points,
          static_cast<std::size_t>(count),
          threshold,
          plan["start"]};
}

// `risk` comes from risk_draws() in R.
RiskDraws risk_draws_of(const Rcpp::List& risk, const std::size_t place) {
  const Rcpp::List compound = risk["compound"];
  return {place,
          static_cast<MarginalKind>(Rcpp::as<int>(risk["code"])),
          matrix_in(risk, "fields"),
          matrix_in(risk, "scores").column(0),
          matrix_in(risk, "values"),
          compound.size() == 0 ? std::nullopt : std::optional(compounds_of(compound))};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector risk_values_cpp(const Rcpp::List& marginal, const Rcpp::NumericVector& scores,
                                    const Rcpp::List& engine) {
  Rcpp::NumericVector values = Rcpp::clone(scores);
  risk_values(execution_of(engine).simd, marginal_of(marginal, 0), output(values));
  return values;
}

// Matrices of the copula come transposed, as chol() gives them.
// [[Rcpp::export(rng = false)]]
Rcpp::List plain_tail_cpp(const Rcpp::List& marginals, const Rcpp::NumericMatrix& factor,
                          const double paths, const double count, const double seed,
                          const Rcpp::List& engine) {
  const Company company = company_of(marginals);
  Rcpp::NumericMatrix sums(3, factor.ncol() + 1);
  const Quantile quantile = sum_plain_tail(
      execution_of(engine),
      {company, BandedRows(input(factor)), static_cast<std::size_t>(paths), count, seed_of(seed)},
      output(sums));
  return Rcpp::List::create(sums, Rcpp::NumericVector{quantile.value, quantile.error});
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix simulate_company_cpp(const Rcpp::List& marginals,
                                         const Rcpp::NumericMatrix& factor, const int paths,
                                         const double seed, const Rcpp::List& engine) {
  const Company company = company_of(marginals);
  Rcpp::NumericMatrix losses = new_matrix(paths, factor.ncol(), engine);
  simulate_company(
      execution_of(engine),
      {company, BandedRows(input(factor)), static_cast<std::size_t>(paths), 0.0, seed_of(seed)},
      output(losses));
  return losses;
}

// `plan` comes from conditional_plan() in R.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix conditional_tail_cpp(const Rcpp::List& plan, const double count,
                                         const double threshold, const Rcpp::List& engine) {
  const Execution execution = execution_of(engine);
  const Company company = company_of(plan["marginals"]);
  const int scramblings = plan["scramblings"];
  const SobolPoints points(company.state_size - 1, static_cast<std::size_t>(scramblings),
                           execution.simd, seed_of(plan["seed"]));
  Rcpp::NumericMatrix sums(3 + 2 * static_cast<int>(company.risks.size()), scramblings);
  sum_conditional_tail(execution, conditional_job(plan, company, points, count, threshold),
                       output(sums));
  return sums;
}

// `plan` comes from scenario_plan() in R. `risks` is in its order, with NULL for a fixed risk.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector company_draws_cpp(const Rcpp::List& plan, const Rcpp::List& risks,
                                      const double draws, const int scrambling,
                                      const Rcpp::List& engine) {
  const Execution execution = execution_of(engine);
  const Company company = company_of(plan["marginals"]);
  const SobolPoints points(company.state_size - 1, Rcpp::as<std::size_t>(plan["scramblings"]),
                           execution.simd, seed_of(plan["seed"]));
  std::vector<RiskDraws> varying;
  for (R_xlen_t i = 0; i < risks.size(); ++i) {
    if (Rf_isNull(risks[i]) == 0) {
      varying.push_back(risk_draws_of(risks[i], static_cast<std::size_t>(i)));
    }
  }
  Rcpp::NumericVector figures = new_vector(draws, engine);
  figures_of_draws(
      execution,
      {conditional_job(plan, company, points, plan["points"], plan["threshold"]),
       static_cast<std::size_t>(scrambling), Rcpp::as<std::size_t>(plan["pilot"]), varying,
       plan["tail"], plan["shortfall"], plan["spread"], plan["lead"], output(figures)});
  return figures;
}

// `plan` comes from smc_tail() in R.
// [[Rcpp::export(rng = false)]]
Rcpp::List smc_tail_cpp(const Rcpp::List& plan, const Rcpp::List& engine) {
  const Company company = company_of(plan["marginals"]);
  const int runs = plan["runs"];
  Rcpp::NumericMatrix estimates(1 + static_cast<int>(company.risks.size()), runs);
  Rcpp::NumericMatrix stages(3 * Rcpp::as<int>(plan["stages"]), runs);
  std::fill(stages.begin(), stages.end(), NA_REAL);
  run_smc(execution_of(engine),
          {company, BandedRows(matrix_in(plan, "factor")), BandedRows(matrix_in(plan, "precision")),
           matrix_in(plan, "directions").column(0), matrix_in(plan, "directions").column(1),
           static_cast<Sampler>(Rcpp::as<int>(plan["sampler"])),
           Rcpp::as<std::size_t>(plan["particles"]), plan["tail"], plan["keep"],
           Rcpp::as<std::size_t>(plan["auxiliary"]), seed_of(plan["seed"]), output(estimates),
           output(stages)});
  return Rcpp::List::create(estimates, stages);
}
