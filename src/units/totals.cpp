// One compilation of compound totals, claims and reinsurance.

#include "models/compound/figures.cpp"
#include "models/compound/lattice.cpp"
#include "models/compound/law.cpp"
#include "models/compound/predictive.cpp"
#include "models/compound/sampling.cpp"
#include "models/compound/claim_integrals.cpp"
#include "models/compound/claims.cpp"
#include "models/compound/count_curve.cpp"
#include "models/reinsurer/layer_values.cpp"
#include "models/law/quantile_table.cpp"
#include "models/reinsurer/paths.cpp"
