// The joint returns of assets, and their portfolio of maximum Sharpe ratio.
#pragma once

#include <cstddef>

#include "engine/matrix.h"
#include "engine/parallel.h"
#include "engine/stream_key.h"

namespace estrisk {

inline std::size_t moment_count(const std::size_t assets) { return assets * (assets + 3) / 2; }

// One row of a parameter matrix: the means, then the covariance's lower triangle by columns.
struct ReturnMoments {
  ConstMatrix parameters;
  std::size_t row;
  std::size_t assets;

  double mean(const std::size_t i) const { return parameters(row, i); }
  double covariance(const std::size_t i, const std::size_t j) const {
    const std::size_t low = i < j ? i : j;
    return parameters(row, assets + low * (2 * assets - low - 1) / 2 + (i + j - low));
  }
};

// Fills one row of parameters. Returns the position in `covariance` of the first entry that is not
// its mirror image to within rounding, or its size if there is none.
std::size_t pack_moments(ConstSpan mean, ConstMatrix covariance, Span parameters);

// The sample moments of the returns (dates by assets), and then a count of 1 for each date.
void sample_moments(ConstMatrix returns, Span parameters);

// The dates, from 0, of one resample.
void draw_dates(Simd simd, const StreamKey& key, std::size_t item, std::size_t dates, Span drawn);

// Each row holds the sample moments of one resample, and then how often it has each date.
void bootstrap_moments(const Execution& execution, ConstMatrix returns, const StreamKey& key,
                       Matrix parameters);

// The mean and standard deviation of portfolios. One row of either input serves for all.
void portfolio_moments(const Execution& execution, ConstMatrix parameters, ConstMatrix weights,
                       Matrix result);

struct CovarianceCheck {
  std::size_t sound;       // how many leading assets have a positive definite covariance
  double log_determinant;  // if all have
};

CovarianceCheck check_moments(Simd simd, const ReturnMoments& moments);

// In the order of portfolio_outcomes in R.
enum class PortfolioOutcome { regular, no_gain, unbounded, singular, stalled };

struct SharpeJob {
  ConstMatrix parameters;
  double threshold;
  bool short_sales;
  Matrix weights;  // NaN in a row without an optimum
  Matrix report;   // the outcome, and the numbers of assets dropped and of block exchanges
};

void maximise_sharpe(const Execution& execution, const SharpeJob& job);

}  // namespace estrisk
