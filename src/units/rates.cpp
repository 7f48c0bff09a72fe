// One compilation of the Vasicek, credit and bounded models.

#include "models/vasicek_failure.cpp"
#include "models/vasicek_fit.cpp"
#include "models/vasicek_pricing.cpp"
#include "models/vasicek_sampling.cpp"
#include "models/vasicek_uneven.cpp"
#include "models/credit_figures.cpp"
#include "models/credit_passage.cpp"
#include "models/credit_paths.cpp"
#include "models/credit_table.cpp"
#include "models/bounded_integrals.cpp"
#include "models/bounded_sampling.cpp"
