// One compilation of severities, extremes and their capital.

#include "models/extreme_fit.cpp"
#include "models/extreme_likelihood.cpp"
#include "models/gp_profile.cpp"
#include "models/loss_failure.cpp"
#include "models/loss_figures.cpp"
#include "models/loss_law.cpp"
#include "models/loss_predictive.cpp"
#include "models/loss_quantiles.cpp"
#include "models/severity_fit.cpp"
#include "models/severity_sampling.cpp"
#include "models/posterior_points.cpp"
#include "models/frequency_fit.cpp"
