// One compilation of severities, extremes and their capital.

#include "models/extremes/fit.cpp"
#include "models/extremes/likelihood.cpp"
#include "models/extremes/gp_profile.cpp"
#include "models/severity/failure.cpp"
#include "models/law/figures.cpp"
#include "models/law/law.cpp"
#include "models/severity/predictive.cpp"
#include "models/law/quantiles.cpp"
#include "models/severity/fit.cpp"
#include "models/severity/sampling.cpp"
#include "models/severity/posterior_points.cpp"
#include "models/compound/frequency_fit.cpp"
