// Kernels of sampling.h.

#include "models/vasicek/vasicek_lanes.h"

inline void fill_paths(const VasicekPathsJob& job, const Range block) {
  for (std::size_t path = block.begin; path < block.end; path += kLanes) {
    const std::size_t lanes = std::min(kLanes, block.end - path);
    const Vasicek model = load_vasicek(job.parameters, path);
    Autoregression step = transition(model, job.dt);
    double length = 1.0;
    Stream stream(job.key, path);
    Batch shocks{};
    Lane rate = load(job.start, path);
    for (std::size_t time = 0; time < job.paths.rows; ++time) {
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        job.paths(time, path + lane) = rate[lane];
      }
      if (time % kBatch == 0) {
        stream.normals(shocks);
      }
      if (time < job.steps.size && job.steps[time] != length) {
        length = job.steps[time];
        step = transition(model, length * job.dt);
      }
      rate = step.beta * rate + (step.alpha + step.sigma1 * shocks[time % kBatch]);
    }
  }
}

ESTRISK_INLINE void store_history(const VasicekDrawsJob& job, const std::size_t row,
                                  const std::array<Lane, kHistoryDetails>& details) {
  store_vasicek(job.parameters, row, from_transition({details[1], details[2], details[3]}, job.dt));
  for (std::size_t j = 0; j < job.details.columns; ++j) {
    store(job.details.column(j), row, details[j]);
  }
}

#include "models/vasicek/uneven_lanes.h"

// What least squares needs from a history, so that none is stored.
struct RunningSums {
  Lane lag;
  Lane lag_squares;
  Lane shock;
  Lane shock_squares;
  Lane products;

  ESTRISK_INLINE void add(const Lane x, const Lane z) {
    lag += x;
    lag_squares += x * x;
    shock += z;
    shock_squares += z * z;
    products += x * z;
  }
};

// The history is run as x = (r - lag_mean) / sigma1, and the shocks are regressed on it. That
// gives each estimate's error directly, with no difference of large sums.
inline void fill_refits(const VasicekDrawsJob& job, const Range block) {
  const RateRegression& fit = job.fit;
  const auto transitions = static_cast<std::size_t>(fit.transitions);
  const double pull = (fit.alpha + (fit.beta - 1.0) * fit.lag_mean) / fit.sigma1;
  Batch shocks{};
  for (std::size_t row = block.begin; row < block.end; row += kLanes) {
    Stream stream(job.key, row);
    RunningSums sums{};
    Lane x = splat((job.first_rate - fit.lag_mean) / fit.sigma1);
    for (std::size_t time = 0; time < transitions; time += kBatch) {
      stream.normals(shocks);
      for (std::size_t i = 0; i < std::min(kBatch, transitions - time); ++i) {
        sums.add(x, shocks[i]);
        x = fit.beta * x + (pull + shocks[i]);
      }
    }
    const Lane lag_mean = sums.lag / fit.transitions;
    const Lane shock_mean = sums.shock / fit.transitions;
    const Lane products = sums.products - lag_mean * sums.shock;
    const Lane lag_squares = sums.lag_squares - lag_mean * sums.lag;
    const Lane slope = products / lag_squares;
    const Lane residual_squares = sums.shock_squares - shock_mean * sums.shock - slope * products;
    const Autoregression refit{
        fit.alpha + fit.sigma1 * (shock_mean - slope * lag_mean) - slope * fit.lag_mean,
        fit.beta + slope, fit.sigma1 * sqrt(residual_squares / fit.transitions)};
    store_history(job, row,
                  {fit.lag_mean + fit.sigma1 * x, refit.alpha, refit.beta, refit.sigma1,
                   fit.lag_mean + fit.sigma1 * lag_mean, fit.sigma1 * fit.sigma1 * lag_squares,
                   splat(fit.transitions), Lane{}});
  }
}

// sigma1^2 is the residual sum of squares over a chi-squared with n - 2 degrees of freedom. Given
// sigma1, the slope and the height of the line at lag_mean are independent normals.
inline void fill_posterior(const VasicekDrawsJob& job, const Range block) {
  const RateRegression& fit = job.fit;
  for (std::size_t row = block.begin; row < block.end; row += kLanes) {
    Stream stream(job.key, row);
    const Lane chi_squared = 2.0 * gamma_variate(stream, splat(0.5 * (fit.transitions - 2.0)));
    const Lane sigma1 = fit.sigma1 * sqrt(fit.transitions / chi_squared);
    const LanePair z = stream.normal_pair();
    const Lane slope = sigma1 * z.first / std::sqrt(fit.lag_squares);
    const Lane height = sigma1 * z.second / std::sqrt(fit.transitions);
    const Autoregression draw{fit.alpha + height - slope * fit.lag_mean, fit.beta + slope, sigma1};
    store_vasicek(job.parameters, row, from_transition(draw, job.dt));
  }
}

inline void fill_converted(const VasicekConversionJob& job, const Range block) {
  for (std::size_t row = block.begin; row < block.end; row += kLanes) {
    const Lane first = load(job.values.column(0), row);
    const Lane second = load(job.values.column(1), row);
    const Lane third = load(job.values.column(2), row);
    if (job.form == VasicekForm::natural) {
      const Lane k = third > 0.0 ? first : splat(kNan);
      store_vasicek(job.parameters, row, {k, k * second, third});
    } else {
      const Autoregression step = job.form == VasicekForm::paper
                                      ? Autoregression{second * (1.0 - first), first, third}
                                      : Autoregression{first, second, third};
      store_vasicek(job.parameters, row, from_transition(step, job.dt));
    }
  }
}
