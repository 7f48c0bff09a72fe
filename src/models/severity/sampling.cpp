// Defines what sampling.h declares.

#include "models/severity/sampling.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "engine/variates.h"
#include "models/extremes/fit.h"
#include "numerics/fit_statistics.h"

namespace estrisk {
namespace {

LawParameters fit_maxima(const Execution& execution, const ConstSpan maxima) {
  std::vector<double> sorted(maxima.begin(), maxima.end());
  std::sort(sorted.begin(), sorted.end());
  const double origin = sorted[maxima.size / 2];
  const double unit = sorted[3 * maxima.size / 4] - sorted[maxima.size / 4];
  if (!(unit > 0.0)) {
    return {kNotANumber, kNotANumber, kNotANumber};
  }
  const std::vector<double> fit = fit_extremes(execution, {true, maxima, origin, unit, {}, {}});
  return {origin + unit * fit[0], unit * std::exp(fit[1]), fit[2]};
}

// Writes the recorded losses of a run to the front of `values`, and returns their number.
std::size_t record_losses(const Simd simd, const SampleFitsJob& job, const LossLaw* const truth,
                          const std::size_t run, const Span values) {
  if (truth == nullptr) {
    const ConstSpan sample = job.samples.column(run);
    const auto above = [&](const double loss) { return !(loss <= job.threshold); };
    return static_cast<std::size_t>(
        std::copy_if(sample.begin(), sample.end(), values.begin(), above) - values.begin());
  }
  // An exponential variate is minus the log of a uniform, which only recorded losses need.
  const double survival = std::exp(truth->log_survival(job.threshold));
  draw_sample(simd, Law::uniform, job.key, run, values);
  std::size_t recorded = 0;
  for (const double uniform : values) {
    values[recorded] = uniform;
    recorded += static_cast<std::size_t>(uniform < survival);
  }
  to_exponentials(simd, {values.data, recorded});
  truth->transform(simd, {values.data, recorded});
  for (std::size_t i = 0; i < recorded; ++i) {
    values[i] = std::max(values[i], job.threshold);  // against rounding
  }
  return recorded;
}

// Only the normal law and that of maxima allow a negative loss where there is no threshold.
bool is_possible(const SampleFitsJob& job, const ConstSpan recorded) {
  const bool any_sign =
      job.threshold > -kInf || job.family == Family::normal || job.family == Family::gev;
  const double least = any_sign ? -kInf : 0.0;
  return std::all_of(recorded.begin(), recorded.end(),
                     [=](const double loss) { return loss >= least && loss < kInf; });
}

void fit_each_approach(const Execution& execution, const SampleFitsJob& job,
                       const ConstSpan recorded, const std::size_t row) {
  const bool pareto = job.family == Family::lomax || job.family == Family::gpd;
  const LawParameters none{kNotANumber, kNotANumber, kNotANumber};
  // For these families the truncated fit is the shifted one, unless that is past the Pareto edge.
  const LawParameters shifted =
      pareto && job.threshold > 0.0 && recorded.size >= job.fewest
          ? fit_severity(execution, {job.family, recorded, job.threshold, -kInf})
          : none;
  const double ground_scale = shifted[0] - shifted[1] * job.threshold;
  for (std::size_t approach = 0; approach < job.shift.size; ++approach) {
    LawParameters fit = none;
    if (job.shift[approach] > 0.0 && !std::isnan(shifted[0])) {
      fit = shifted;
    } else if (job.above[approach] > 0.0 && ground_scale > 0.0) {
      fit = {ground_scale, shifted[1], 0.0};
    } else if (recorded.size >= job.fewest && job.family == Family::gev) {
      fit = fit_maxima(execution, recorded);
    } else if (recorded.size >= job.fewest) {
      fit =
          fit_severity(execution, {job.family, recorded, job.shift[approach], job.above[approach]});
    }
    for (std::size_t j = 0; j < fit.size(); ++j) {
      job.fits(row, approach * fit.size() + j) = fit.at(j);
    }
  }
}

// Overwrites the sample.
FitStatistics statistics_under(const LossLaw* const law, const Span sample) {
  if (law == nullptr) {
    return {kNotANumber, kNotANumber};
  }
  // At shape -1, rounding must not decide whether a value is on the end of the support.
  const double end = law->quantile(-kInf) * (1.0 - 1e-12);
  for (double& value : sample) {
    value = value >= end ? -kInf : law->log_survival(value);
  }
  return fit_statistics(sample);
}

}  // namespace

void bootstrap_severity(const Execution& execution, const SeverityData& data,
                        const LawParameters& parameters, const StreamKey& key,
                        const Matrix refits) {
  const std::size_t count = data.values.size;
  const std::unique_ptr<LossLaw> truth = make_law(data.family, parameters, data.above);
  const Execution alone = on_one_thread(execution);
  parallel_for(execution, refits.rows, samples_per_block(count), [&](const Range block) {
    std::vector<double> values(count);
    const Span sample{values.data(), count};
    for (std::size_t row = block.begin; row < block.end; ++row) {
      draw_sample(execution.simd, Law::exponential, key, row, sample);
      truth->transform(execution.simd, sample);
      const LawParameters refit =
          fit_severity(alone, {data.family, {values.data(), count}, 0.0, data.above});
      for (std::size_t j = 0; j < refit.size(); ++j) {
        refits(row, j) = refit.at(j);
      }
      if (refits.columns > refit.size()) {
        const FitStatistics statistics =
            statistics_under(make_law(data.family, refit, data.above).get(), sample);
        refits(row, 3) = statistics[0];
        refits(row, 4) = statistics[1];
      }
    }
  });
}

void fit_samples(const Execution& execution, const SampleFitsJob& job) {
  const std::unique_ptr<LossLaw> truth =
      job.samples.rows > 0 ? nullptr : make_law(job.true_family, job.truth, -kInf);
  const bool trusted = truth && job.true_family == job.family;
  const Execution alone = on_one_thread(execution);
  parallel_for(execution, job.fits.rows, samples_per_block(job.losses), [&](const Range block) {
    std::vector<double> values(job.losses);
    for (std::size_t run = block.begin; run < block.end; ++run) {
      const std::size_t count =
          record_losses(execution.simd, job, truth.get(), run, {values.data(), job.losses});
      const bool possible = trusted || is_possible(job, {values.data(), count});
      fit_each_approach(alone, job, {values.data(), possible ? count : 0}, run);
    }
  });
}

}  // namespace estrisk
