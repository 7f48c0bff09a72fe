// With z the assets' Sharpe ratios and R their correlations, the best long-only portfolio has
// weights proportional to x / sd, where x >= 0 minimises x'R x / 2 - z'x.

#include <algorithm>
#include <limits>
#include <vector>

#include "models/portfolio/portfolio.h"
#include "models/portfolio/held.h"

namespace estrisk {
namespace {

class SharpeSearch {
 public:
  using Index = Eigen::Index;

  SharpeSearch(const ReturnMoments& moments, const double threshold)
      : held_(moments),
        ratios_(moments.assets),
        x_(Eigen::VectorXd::Zero(ratios_.size())),
        columns_(moments.assets) {
    for (Index i = 0; i < ratios_.size(); ++i) {
      ratios_[i] = (moments.mean(static_cast<std::size_t>(i)) - threshold) * held_.inverse_sd()[i];
    }
  }

  PortfolioOutcome run(const bool short_sales) {
    if (!ratios_.allFinite()) {
      return PortfolioOutcome::singular;
    }
    if (short_sales && ratios_.size() > 1 && (ratios_.array() != 0.0).any()) {
      return closed_form();
    }
    Index best = 0;
    if (ratios_.maxCoeff(&best) <= 0.0) {
      x_[best] = 1.0;
      return PortfolioOutcome::no_gain;
    }
    return active_set();
  }

  Eigen::VectorXd amounts() const { return x_.cwiseProduct(held_.inverse_sd()); }
  double drops() const { return drops_; }
  double exchanges() const { return exchanges_; }

 private:
  // Dividing by a negative sum would give the least Sharpe ratio, not the greatest.
  PortfolioOutcome closed_form() {
    if (!held_.assign_all()) {
      return PortfolioOutcome::singular;
    }
    x_ = held_.solve(ratios_);
    return amounts().sum() > 1e-12 * amounts().lpNorm<1>() ? PortfolioOutcome::regular
                                                           : PortfolioOutcome::unbounded;
  }

  // Algorithm 1 of Metel, Pirvu and Wong. Each pass starts at the optimum of the held assets.
  PortfolioOutcome active_set() {
    const Index crowd = std::max<Index>(16, ratios_.size() / 6);
    for (Index pass = 0; pass < 100 + 20 * ratios_.size(); ++pass) {
      if (held_.size() >= crowd && exchanges_ == 0) {
        exchange_blocks();
      }
      Index entering = 0;
      if (gains().maxCoeff(&entering) <= rounding()) {
        return PortfolioOutcome::regular;
      }
      if (!held_.add(entering)) {
        return PortfolioOutcome::singular;
      }
      Eigen::VectorXd target = held_.solve(ratios_);
      if (target[entering] <= 0.0) {
        return PortfolioOutcome::regular;  // its gain was rounding error
      }
      while (step_towards(target)) {
        target = held_.solve(ratios_);
      }
    }
    return PortfolioOutcome::stalled;
  }

  // Moves as far as x stays at 0 or more. True if an asset blocked the way and was dropped.
  bool step_towards(const Eigen::VectorXd& target) {
    Index blocking = -1;
    double length = 2.0;
    for (Index place = 0; place < held_.size(); ++place) {
      const Index i = held_[place];
      if (target[i] <= 0.0) {
        const double reach = x_[i] > 0.0 ? x_[i] / (x_[i] - target[i]) : 0.0;
        if (reach < length) {
          length = reach;
          blocking = place;
        }
      }
    }
    if (blocking < 0) {
      x_ = target;
      return false;
    }
    x_ += length * (target - x_);
    x_[held_[blocking]] = 0.0;
    held_.drop(blocking);
    ++drops_;
    return true;
  }

  // Exchanges all misplaced assets at once while their number falls. That alone could cycle, so it
  // then only drops assets until x is feasible, and leaves the rest to single steps.
  void exchange_blocks() {
    constexpr int kPatience = 3;
    std::size_t fewest = std::numeric_limits<std::size_t>::max();
    for (int setbacks = 0;;) {
      HeldAssets::Indices leaving;
      HeldAssets::Indices entering;
      for (Index place = held_.size() - 1; place >= 0; --place) {
        if (x_[held_[place]] <= 0.0) {
          leaving.push_back(place);
        }
      }
      if (setbacks < kPatience) {
        const Eigen::VectorXd gain = gains();
        const double least = rounding();
        for (Index i = 0; i < gain.size(); ++i) {
          if (gain[i] > least) {
            entering.push_back(i);
          }
        }
      }
      const std::size_t misplaced = leaving.size() + entering.size();
      if (misplaced == 0) {
        return;
      }
      setbacks += misplaced < fewest ? 0 : 1;
      fewest = std::min(fewest, misplaced);
      ++exchanges_;
      if (!exchange(leaving, entering)) {
        setbacks = kPatience;
      }
      x_ = held_.solve(ratios_);
    }
  }

  // `leaving` holds places in falling order. False if the new set is singular.
  bool exchange(const HeldAssets::Indices& leaving, HeldAssets::Indices entering) {
    constexpr Index kHeldPerUpdate = 6;  // with more changes, a new factor is cheaper
    if (static_cast<Index>(leaving.size() + entering.size()) * kHeldPerUpdate <= held_.size()) {
      for (const Index place : leaving) {
        held_.drop(place);
      }
      return std::all_of(entering.begin(), entering.end(),
                         [&](const Index asset) { return held_.add(asset); });
    }
    for (Index place = 0; place < held_.size(); ++place) {
      if (x_[held_[place]] > 0.0) {
        entering.push_back(held_[place]);
      }
    }
    std::sort(entering.begin(), entering.end());
    return held_.assign(std::move(entering));
  }

  // z - R x, the negated multipliers, and 0 for held assets. Only their columns of R are read.
  Eigen::VectorXd gains() {
    Eigen::VectorXd gain = ratios_;
    for (Index place = 0; place < held_.size(); ++place) {
      gain -= x_[held_[place]] * column(held_[place]);
    }
    for (Index place = 0; place < held_.size(); ++place) {
      gain[held_[place]] = 0.0;
    }
    return gain;
  }

  const Eigen::VectorXd& column(const Index asset) {
    Eigen::VectorXd& kept = columns_[static_cast<std::size_t>(asset)];
    if (kept.size() == 0) {
      kept.resize(ratios_.size());
      for (Index i = 0; i < kept.size(); ++i) {
        kept[i] = held_.correlation(i, asset);
      }
    }
    return kept;
  }

  double rounding() const { return 32.0 * std::numeric_limits<double>::epsilon() * x_.lpNorm<1>(); }

  HeldAssets held_;
  Eigen::VectorXd ratios_;
  Eigen::VectorXd x_;
  std::vector<Eigen::VectorXd> columns_;
  int drops_ = 0;
  int exchanges_ = 0;
};

}  // namespace

void maximise_sharpe(const Execution& execution, const SharpeJob& job) {
  const std::size_t assets = job.weights.columns;
  const double work = 10.0 * static_cast<double>(moment_count(assets) + 100);
  parallel_for(execution, job.weights.rows, block_size_for(work), [&](const Range block) {
    for (std::size_t row = block.begin; row < block.end; ++row) {
      SharpeSearch search({job.parameters, row, assets}, job.threshold);
      const PortfolioOutcome outcome = search.run(job.short_sales);
      const Eigen::VectorXd amounts = search.amounts();
      const double total = outcome <= PortfolioOutcome::no_gain
                               ? amounts.sum()
                               : std::numeric_limits<double>::quiet_NaN();
      for (std::size_t i = 0; i < assets; ++i) {
        job.weights(row, i) = amounts[static_cast<Eigen::Index>(i)] / total;
      }
      job.report(row, 0) = static_cast<int>(outcome);
      job.report(row, 1) = search.drops();
      job.report(row, 2) = search.exchanges();
    }
  });
}

}  // namespace estrisk
