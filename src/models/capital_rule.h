// The ways of setting a capital, which every model with one shares.
#pragma once

#include <cstdint>

namespace estrisk {

// `plugin`: the estimates are taken as the truth.
// `bootstrap`: refits of histories from the fit set the capitals, and the fit is the truth.
// `predictive`: the fit sets the capital, and draws from the posterior are the truths.
enum class CapitalRule : std::uint8_t { plugin, bootstrap, predictive };

}  // namespace estrisk
