// A set of held assets with the Cholesky factor of their correlations, which follows its changes.
// Working with correlations makes every tolerance independent of the assets' units.
#pragma once

#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "models/portfolio/portfolio.h"
#include "numerics/eigen.h"

namespace estrisk {

class HeldAssets {
 public:
  using Index = Eigen::Index;
  using Indices = std::vector<Index>;

  explicit HeldAssets(const ReturnMoments& moments)
      : moments_(moments), inverse_sd_(moments.assets), factor_(moments.assets, moments.assets) {
    for (std::size_t i = 0; i < moments.assets; ++i) {
      inverse_sd_[static_cast<Index>(i)] = 1.0 / std::sqrt(moments.covariance(i, i));
    }
  }

  Index size() const { return static_cast<Index>(assets_.size()); }
  Index operator[](const Index place) const { return assets_[static_cast<std::size_t>(place)]; }
  const Eigen::VectorXd& inverse_sd() const { return inverse_sd_; }

  double correlation(const Index i, const Index j) const {
    return moments_.covariance(static_cast<std::size_t>(i), static_cast<std::size_t>(j)) *
           inverse_sd_[i] * inverse_sd_[j];
  }

  // Factors anew. If the assets are singular, none is held afterwards.
  bool assign(Indices assets) {
    assets_ = std::move(assets);
    for (Index j = 0; j < size(); ++j) {
      for (Index i = j; i < size(); ++i) {
        factor_(i, j) = correlation((*this)[i], (*this)[j]);
      }
    }
    Eigen::Ref<Eigen::MatrixXd> corner = factor_.topLeftCorner(size(), size());
    const bool sound = Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>>(corner).info() == Eigen::Success &&
                       (corner.diagonal().array().square() > kLeastPivot).all();
    if (!sound) {
      assets_.clear();
    }
    return sound;
  }

  bool assign_all() {
    Indices all(moments_.assets);
    for (std::size_t i = 0; i < all.size(); ++i) {
      all[i] = static_cast<Index>(i);
    }
    return assign(std::move(all));
  }

  // Borders the factor with one row.
  bool add(const Index asset) {
    Eigen::VectorXd row(size());
    for (Index i = 0; i < size(); ++i) {
      row[i] = correlation((*this)[i], asset);
    }
    substitute_forwards(row);
    const double pivot = correlation(asset, asset) - row.squaredNorm();
    if (!(pivot > kLeastPivot)) {
      return false;
    }
    factor_.row(size()).head(size()) = row;
    factor_(size(), size()) = std::sqrt(pivot);
    assets_.push_back(asset);
    return true;
  }

  // Deletes a row, and folds its column into the later ones by Givens rotations.
  void drop(const Index place) {
    Eigen::VectorXd spare(size());
    spare.tail(size() - place) = factor_.col(place).segment(place, size() - place);
    for (Index j = 0; j < place; ++j) {
      for (Index i = place + 1; i < size(); ++i) {
        factor_(i - 1, j) = factor_(i, j);
      }
    }
    for (Index j = place + 1; j < size(); ++j) {
      const double length = std::hypot(factor_(j, j), spare[j]);
      const double cosine = factor_(j, j) / length;
      const double sine = spare[j] / length;
      const Index rest = size() - j;
      const auto column = factor_.col(j).segment(j, rest);
      factor_.col(j - 1).segment(j - 1, rest) = cosine * column + sine * spare.tail(rest);
      spare.tail(rest) = cosine * spare.tail(rest) - sine * column;
    }
    assets_.erase(assets_.begin() + place);
  }

  // x with R[P, P] x[P] = z[P] on the held assets P, and 0 elsewhere.
  Eigen::VectorXd solve(const Eigen::VectorXd& z) const {
    Eigen::VectorXd part(size());
    for (Index i = 0; i < size(); ++i) {
      part[i] = z[(*this)[i]];
    }
    substitute_forwards(part);
    Eigen::VectorXd x = Eigen::VectorXd::Zero(z.size());
    for (Index j = size() - 1; j >= 0; --j) {
      const Index rest = size() - j - 1;
      part[j] -= factor_.col(j).segment(j + 1, rest).dot(part.tail(rest));
      part[j] /= factor_(j, j);
      x[(*this)[j]] = part[j];
    }
    return x;
  }

 private:
  // Looser than the check of a model, since pivots depend on the assets' order.
  static constexpr double kLeastPivot = 1e-13;

  void substitute_forwards(Eigen::VectorXd& x) const {
    for (Index j = 0; j < size(); ++j) {
      const Index rest = size() - j - 1;
      x[j] /= factor_(j, j);
      x.tail(rest) -= x[j] * factor_.col(j).segment(j + 1, rest);
    }
  }

  ReturnMoments moments_;
  Eigen::VectorXd inverse_sd_;
  Eigen::MatrixXd factor_;
  Indices assets_;
};

}  // namespace estrisk
