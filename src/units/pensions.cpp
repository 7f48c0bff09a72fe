// One compilation of mortality and gainsharing.

#include "models/mortality_annuities.cpp"
#include "models/mortality_capital.cpp"
#include "models/mortality_likelihood.cpp"
#include "models/mortality_outcome.cpp"
#include "models/mortality_refit.cpp"
#include "models/gainsharing.cpp"
