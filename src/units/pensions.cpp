// One compilation of mortality and gainsharing.

#include "models/mortality/annuities.cpp"
#include "models/mortality/capital.cpp"
#include "models/mortality/likelihood.cpp"
#include "models/mortality/outcome.cpp"
#include "models/mortality/quadrature.cpp"
#include "models/mortality/refit.cpp"
#include "models/fund/gainsharing.cpp"
