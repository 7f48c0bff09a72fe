// Fits of the likelihoods in likelihood.h, and their parametric bootstrap.
#pragma once

#include <vector>

#include "engine/stream_key.h"
#include "models/extremes/likelihood.h"

namespace estrisk {

// The best of the local maxima and the edge at shape -1, or NaN if the likelihood rises without
// end. For excesses without covariates it is the global maximum.
std::vector<double> fit_extremes(const Execution& execution, const ExtremeData& data);

// Each observation's log survival probability under the parameters.
void extreme_log_survival(const ExtremeData& data, const std::vector<double>& parameters,
                          Span result);

// Row i of `refits` is the fit to data set i, simulated with the covariates held fixed. If there
// are two more columns, they take its Kolmogorov-Smirnov and Anderson-Darling statistics.
void bootstrap_extremes(const Execution& execution, const ExtremeData& data,
                        const std::vector<double>& parameters, const StreamKey& key, Matrix refits);

}  // namespace estrisk
