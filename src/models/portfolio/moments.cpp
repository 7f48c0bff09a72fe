// The moments of returns and of their portfolios.

#include <algorithm>
#include <cmath>
#include <vector>

#include "engine/variates.h"
#include "models/portfolio/portfolio.h"
#include "numerics/eigen.h"

namespace estrisk {
namespace {

// Moments of returns in which each date counts a given number of times.
class CountedMoments {
 public:
  explicit CountedMoments(const ConstMatrix returns)
      : returns_(returns.data, static_cast<Eigen::Index>(returns.rows),
                 static_cast<Eigen::Index>(returns.columns)),
        centred_(returns_.cols(), returns_.rows()),
        products_(returns_.cols(), returns_.cols()) {}

  void write(const Eigen::VectorXd& counts, const Matrix parameters, const std::size_t row) {
    const auto dates = static_cast<double>(returns_.rows());
    const Eigen::VectorXd mean = returns_.transpose().lazyProduct(counts) / dates;
    Eigen::Index used = 0;
    for (Eigen::Index date = 0; date < counts.size(); ++date) {
      if (counts[date] > 0.0) {
        centred_.col(used++) = std::sqrt(counts[date]) * (returns_.row(date).transpose() - mean);
      }
    }
    products_.setZero();
    products_.selfadjointView<Eigen::Lower>().rankUpdate(centred_.leftCols(used));

    std::size_t next = 0;
    for (Eigen::Index i = 0; i < mean.size(); ++i) {
      parameters(row, next++) = mean[i];
      // A return that never varies is left with the rounding error of its mean.
      if (products_(i, i) <= 1e-26 * dates * mean[i] * mean[i]) {
        products_(i, i) = 0.0;
      }
    }
    for (Eigen::Index j = 0; j < mean.size(); ++j) {
      for (Eigen::Index i = j; i < mean.size(); ++i) {
        parameters(row, next++) = products_(i, j) / (dates - 1.0);
      }
    }
    for (Eigen::Index date = 0; date < counts.size(); ++date) {
      parameters(row, next++) = counts[date];
    }
  }

 private:
  Eigen::Map<const Eigen::MatrixXd> returns_;
  Eigen::MatrixXd centred_;
  Eigen::MatrixXd products_;
};

}  // namespace

std::size_t pack_moments(const ConstSpan mean, const ConstMatrix covariance,
                         const Span parameters) {
  std::vector<double> sd(mean.size);
  for (std::size_t i = 0; i < mean.size; ++i) {
    sd[i] = std::sqrt(covariance(i, i));
  }
  double* next = std::copy(mean.begin(), mean.end(), parameters.begin());
  for (std::size_t j = 0; j < mean.size; ++j) {
    for (std::size_t i = j; i < mean.size; ++i) {
      const double gap = covariance(j, i) - covariance(i, j);
      if (std::abs(gap) > 1e-8 * sd[i] * sd[j]) {
        return j * mean.size + i;
      }
      *next++ = covariance(i, j) + 0.5 * gap;
    }
  }
  return mean.size * mean.size;
}

void sample_moments(const ConstMatrix returns, const Span parameters) {
  CountedMoments(returns).write(Eigen::VectorXd::Ones(static_cast<Eigen::Index>(returns.rows)),
                                {parameters.data, 1, parameters.size}, 0);
}

void draw_dates(const Simd simd, const StreamKey& key, const std::size_t item,
                const std::size_t dates, const Span drawn) {
  draw_sample(simd, Law::uniform, key, item, drawn);
  const auto count = static_cast<double>(dates);
  for (double& value : drawn) {
    value = std::min(std::floor(value * count), count - 1.0);
  }
}

void bootstrap_moments(const Execution& execution, const ConstMatrix returns, const StreamKey& key,
                       const Matrix parameters) {
  const auto work = static_cast<double>(returns.rows * (moment_count(returns.columns) + 50));
  parallel_for(execution, parameters.rows, block_size_for(0.2 * work), [&](const Range block) {
    CountedMoments moments(returns);
    std::vector<double> drawn(returns.rows);
    Eigen::VectorXd counts(returns.rows);
    for (std::size_t row = block.begin; row < block.end; ++row) {
      draw_dates(execution.simd, key, row, returns.rows, {drawn.data(), drawn.size()});
      counts.setZero();
      for (const double date : drawn) {
        counts[static_cast<Eigen::Index>(date)] += 1.0;
      }
      moments.write(counts, parameters, row);
    }
  });
}

void portfolio_moments(const Execution& execution, const ConstMatrix parameters,
                       const ConstMatrix weights, const Matrix result) {
  const std::size_t assets = weights.columns;
  const auto work = static_cast<double>(moment_count(assets));
  parallel_for(execution, result.rows, block_size_for(work), [&](const Range block) {
    std::vector<std::size_t> held;
    for (std::size_t row = block.begin; row < block.end; ++row) {
      const ReturnMoments moments{parameters, row % parameters.rows, assets};
      const std::size_t own = row % weights.rows;
      double mean = 0.0;
      double variance = 0.0;
      held.clear();
      // Backwards, so that each asset meets the others down its own column of the triangle.
      for (std::size_t j = assets; j-- > 0;) {
        const double weight = weights(own, j);
        if (weight != 0.0) {
          double others = 0.0;
          for (const std::size_t i : held) {
            others += weights(own, i) * moments.covariance(i, j);
          }
          mean += weight * moments.mean(j);
          variance += weight * (weight * moments.covariance(j, j) + 2.0 * others);
          held.push_back(j);
        }
      }
      result(row, 0) = mean;
      result(row, 1) = std::sqrt(variance);
    }
  });
}

}  // namespace estrisk
