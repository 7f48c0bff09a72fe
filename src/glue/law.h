// Conversions of the laws that R describes. The views last as long as the lists do.
#pragma once

#include "glue/convert.h"
#include "models/compound/claims.h"
#include "models/law/figures.h"

namespace estrisk::glue {

// `law` comes from new_law() in R.
inline Family family_of(const Rcpp::List& law) {
  return static_cast<Family>(Rcpp::as<int>(law["code"]));
}

inline LossModels models_of(const Rcpp::List& law) {
  return {family_of(law), matrix_in(law, "parameters"), law["shift"], law["above"]};
}

inline int rows_of(const LossModels& models) { return static_cast<int>(models.parameters.rows); }

// `law` comes from compound_law() in R.
inline CompoundModels compounds_of(const Rcpp::List& law) {
  const ConstMatrix counts = matrix_in(law, "counts");
  return {models_of(law),   counts.column(0),
          counts.column(1), static_cast<MixingLaw>(Rcpp::as<int>(law["mixing"])),
          law["floor"],     law["deductible"],
          law["limit"]};
}

}  // namespace estrisk::glue
