// The figures of bounded Brownian motion that take an integral. The band is (0, 1), levels enter
// as probits, and `age` is the growth rate times the horizon. No integrand changes sign, so tiny
// results keep their relative accuracy.
#pragma once

namespace estrisk {

// What a call or a put is worth above its payoff today. `absorbed` stops the process at 1/2.
double bounded_time_value(double start, double strike, double age, bool absorbed);

double bounded_variance(double start, double age);

// The mean of a payoff that rises from 0 at `low` to 1 at `peak` and is 0 again at `high`.
// `age` must be positive.
double bounded_butterfly(double start, double low, double peak, double high, double age);

// At a peak volatility of 1.
double bounded_exit_time(double start, double low, double high);

}  // namespace estrisk
