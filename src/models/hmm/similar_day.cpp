// Defines what similar_day.h declares.

#include "models/hmm/similar_day.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace estrisk {
namespace {

struct SlidingWindows {
  const HmmParameters& model;
  ConstSpan x;
  std::size_t window;
  Matrix table;  // scratch, with kMaxLanes more rows than x and one more column than states
  Span result;   // one for each window, oldest first
};

}  // namespace
}  // namespace estrisk

#define ESTRISK_LANES_FILE "models/hmm/similar_day_lanes.h"
#include "engine/for_each_simd.h"

namespace estrisk {
namespace {

// The number of returns that are known on a day.
std::size_t returns_known(const SimilarDayJob& job, const std::size_t day) {
  return job.returns.rows - job.days + day + 1;
}

// The latest returns of each sequence. The fit and the search read the data only through this.
HmmSequences latest_returns(const SimilarDayJob& job, const std::size_t day,
                            const std::size_t count) {
  HmmSequences sequences;
  for (std::size_t column = 0; column < job.returns.columns; ++column) {
    sequences.push_back({&job.returns(returns_known(job, day) - count, column), count});
  }
  return sequences;
}

// A constant window has no fit, and gets a log-likelihood of NaN.
HmmFit fit_on_day(HmmSmoother& smoother, const SimilarDayJob& job, const std::size_t day,
                  const std::optional<HmmParameters>& given) {
  const HmmSequences today = latest_returns(job, day, job.window);
  const HmmParameters start = given ? *given : hmm_start(today, job.states);
  if (job.refit == DailyRefit::never) {
    return {start, smoother.log_likelihood(start, today), 0, true, false, false};
  }
  const double spread = hmm_spread(today);
  if (spread == 0.0) {
    return {start, std::numeric_limits<double>::quiet_NaN(), 0, false, false, false};
  }
  return baum_welch(smoother, today, {start, job.settings, {job.settings.sd_floor, spread}});
}

// The log-likelihoods of today's window and of the earlier ones, by lag.
std::vector<double> log_likelihoods_by_lag(HmmSmoother& smoother, const Simd simd,
                                           const SimilarDayJob& job, const std::size_t day,
                                           const HmmParameters& model) {
  const std::size_t lags = std::min(job.max_lag, returns_known(job, day) - job.window);
  const std::size_t rows = lags + job.window + kMaxLanes;
  std::vector<double> table(rows * (model.states() + 1));
  std::vector<double> part(lags + 1);
  std::vector<double> sums(lags + 1);
  for (const ConstSpan x : latest_returns(job, day, lags + job.window)) {
    const SlidingWindows windows{
        model, x, job.window, {table.data(), rows, model.states() + 1}, {part.data(), part.size()}};
    ESTRISK_KERNEL(simd, sliding_log_likelihoods)(windows);
    for (std::size_t first = 0; first <= lags; ++first) {
      sums[lags - first] += std::isnan(part[first])
                                ? smoother.log_likelihood(model, ConstSpan{&x[first], job.window})
                                : part[first];
    }
  }
  return sums;
}

void choose_similar_day(const SimilarDayJob& job, const std::vector<double>& by_lag,
                        SimilarDay& day) {
  const double tolerance = job.tolerance * (job.relative ? std::abs(by_lag[0]) : 1.0);
  day.gap = std::numeric_limits<double>::infinity();
  for (std::size_t lag = job.min_lag; lag < by_lag.size() && std::abs(day.gap) > tolerance; ++lag) {
    const double gap = by_lag[lag] - by_lag[0];
    if (std::abs(gap) < std::abs(day.gap)) {
      day.lag = lag;
      day.gap = gap;
    }
  }
}

}  // namespace

std::vector<SimilarDay> find_similar_days(const Execution& execution, const SimilarDayJob& job) {
  std::vector<SimilarDay> days(job.days);
  const bool chained = job.refit == DailyRefit::warm;
  if (chained) {
    HmmSmoother smoother(execution.simd);
    for (std::size_t day = 0; day < job.days; ++day) {
      days[day].fit =
          fit_on_day(smoother, job, day, day == 0 ? job.start : days[day - 1].fit.model);
      if (execution.between_batches) {
        execution.between_batches(static_cast<double>(day) / static_cast<double>(job.days));
      }
    }
  }
  parallel_for(execution, job.days, 1, [&](const Range block) {
    HmmSmoother smoother(execution.simd);
    for (std::size_t day = block.begin; day < block.end; ++day) {
      if (!chained) {
        days[day].fit = fit_on_day(smoother, job, day, job.start);
      }
      const HmmFit& fit = days[day].fit;
      if (std::isfinite(fit.log_lik)) {
        choose_similar_day(
            job, log_likelihoods_by_lag(smoother, execution.simd, job, day, fit.model), days[day]);
      }
    }
  });
  return days;
}

}  // namespace estrisk
