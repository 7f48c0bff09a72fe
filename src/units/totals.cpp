// One compilation of compound totals, claims and reinsurance.

#include "models/aggregate_figures.cpp"
#include "models/aggregate_lattice.cpp"
#include "models/aggregate_law.cpp"
#include "models/aggregate_predictive.cpp"
#include "models/aggregate_sampling.cpp"
#include "models/claim_integrals.cpp"
#include "models/claims.cpp"
#include "models/layer_values.cpp"
#include "models/quantile_table.cpp"
#include "models/reinsurer_paths.cpp"
