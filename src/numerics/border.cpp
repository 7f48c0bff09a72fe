// Defines what border.h declares.

#include "numerics/border.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <utility>

#include "numerics/eigen.h"
#include "numerics/minimiser.h"
#include "numerics/special.h"

namespace estrisk {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

Eigen::Map<const MatrixXd> eigen_view(const ConstMatrix x) {
  return {x.data, static_cast<Index>(x.rows), static_cast<Index>(x.columns)};
}

ConstMatrix plain_view(const MatrixXd& x) {
  return {x.data(), static_cast<std::size_t>(x.rows()), static_cast<std::size_t>(x.cols())};
}

// The search along one ray. Its gap is the root of the deviance less the radius, which is nearly
// linear in the length. It steps from a guess until it has crossed the border, and then closes in.
class Ray {
 public:
  // `stride` is the first step, as a share of the `guess`.
  Ray(VectorXd centre, VectorXd direction, const double guess, const double stride)
      : centre_(std::move(centre)),
        direction_(std::move(direction)),
        trial_(guess),
        stride_(stride) {}

  VectorXd trial() const { return centre_ + trial_ * direction_; }
  VectorXd end() const { return centre_ + inner_.length * direction_; }
  double length() const { return inner_.length; }

  // Takes the deviance of the trial, and returns whether the search goes on.
  bool advance(const double deviance, const Region& region, const double tolerance) {
    const double gap =
        deviance < 2500.0 ? std::sqrt(std::max(deviance, 0.0)) - region.radius : kInf;
    earlier_ = std::exchange(latest_, {trial_, gap});
    (gap <= 0.0 ? inner_ : outer_) = latest_;
    const double width = outer_.length - inner_.length;
    if ((gap <= 0.0 && gap > -tolerance) || width < tolerance * (1.0 + inner_.length) ||
        inner_.length >= region.farthest || ++steps_ == kMaxSteps) {
      return false;
    }
    if (width == kInf || (inner_.length == 0.0 && stride_ < 1.0)) {
      trial_ = gap <= 0.0 ? trial_ * (1.0 + stride_) : trial_ / (1.0 + stride_);
      stride_ = std::min(1.0, 8.0 * stride_);
      return true;
    }
    // The secant aims just inside, since only a point inside can end the search. Halving takes
    // over where the secant gains too little, as at the cliff at the end of a support.
    const double secant =
        trial_ - (gap + 0.25 * tolerance) * (trial_ - earlier_.length) / (gap - earlier_.gap);
    const bool trusted = secant > inner_.length && secant < outer_.length &&
                         std::abs(secant - trial_) < 0.5 * earlier_step_;
    const double next = trusted ? secant : inner_.length + 0.5 * width;
    earlier_step_ = std::exchange(step_, std::abs(next - trial_));
    trial_ = next;
    return true;
  }

 private:
  struct Mark {
    double length;
    double gap;
  };
  static constexpr int kMaxSteps = 200;

  VectorXd centre_;
  VectorXd direction_;
  double trial_;
  double stride_;
  Mark inner_{0.0, kNotANumber};
  Mark outer_{kInf, kNotANumber};
  Mark latest_{0.0, kNotANumber};
  Mark earlier_{0.0, kNotANumber};
  double step_ = kInf;
  double earlier_step_ = kInf;
  int steps_ = 0;
};

Ray ray_without_guess(VectorXd centre, VectorXd direction) {
  return {std::move(centre), std::move(direction), 0.5, 1.0};
}

// The ends of the rays, one a row.
MatrixXd follow_rays(const Region& region, std::vector<Ray>& rays, const Index size,
                     const double tolerance) {
  std::vector<std::size_t> open(rays.size());
  std::iota(open.begin(), open.end(), std::size_t{0});
  while (!open.empty()) {
    MatrixXd points(open.size(), size);
    for (std::size_t i = 0; i < open.size(); ++i) {
      points.row(static_cast<Index>(i)) = rays[open[i]].trial();
    }
    const std::vector<double> deviances = region.deviance(plain_view(points));
    std::vector<std::size_t> going;
    for (std::size_t i = 0; i < open.size(); ++i) {
      if (rays[open[i]].advance(deviances.at(i), region, tolerance)) {
        going.push_back(open[i]);
      }
    }
    open = std::move(going);
  }
  MatrixXd ends(rays.size(), size);
  for (std::size_t i = 0; i < rays.size(); ++i) {
    ends.row(static_cast<Index>(i)) = rays[i].end();
  }
  return ends;
}

// The search for the best turn of one ray. A turn is a step at right angles to the ray.
class Turning {
 public:
  Turning(const BorderSearches& searches, const std::size_t index)
      : centre_(eigen_view(searches.centres).row(static_cast<Index>(index))),
        to_beat_(searches.best[index]),
        scale_(searches.scale[index]),
        point_(centre_) {
    const VectorXd ray = eigen_view(searches.rays).row(static_cast<Index>(index)).normalized();
    const Index free = ray.size() - 1;
    ahead_ = eigen_view(searches.axes) * ray;
    if (free > 0) {
      // The reflection that takes the first axis to the ray takes the others across it.
      VectorXd mirror = ray;
      mirror[0] += std::copysign(1.0, ray[0]);
      const MatrixXd reflection = MatrixXd::Identity(ray.size(), ray.size()) -
                                  2.0 * mirror * mirror.transpose() / mirror.squaredNorm();
      across_ = eigen_view(searches.axes) * reflection.rightCols(free);
      minimiser_ =
          free == 1 ? line_minimiser(2.0 * searches.spread) : simplex_minimiser(free, 0.2, 1e-11);
    }
  }

  // A small turn from the best ray so far changes the length about as little.
  Ray next_ray() const {
    if (!minimiser_) {
      return ray_without_guess(centre_, ahead_);
    }
    const VectorXd turn = minimiser_->trial();
    const VectorXd direction = ahead_ + across_ * turn;
    const double stride = length_ > 0.0 ? std::max((turn - turn_).norm(), 1e-11) : 1.0;
    return stride < 0.05 ? Ray(centre_, direction, length_, stride)
                         : ray_without_guess(centre_, direction);
  }

  // Returns whether the search goes on.
  bool advance(const Ray& ray, const double height) {
    if (height > height_) {
      height_ = height;
      point_ = ray.end();
      length_ = ray.length();
      turn_ = minimiser_ ? minimiser_->trial() : VectorXd();
    }
    const double relative = std::isnan(height) ? -kInf : 1.0 + (height - to_beat_) / scale_;
    return minimiser_ && height_ < kInf &&
           minimiser_->advance(-std::asinh(std::clamp(relative, -1e300, 1e300)));
  }

  const VectorXd& point() const { return point_; }
  double height() const { return height_; }

 private:
  VectorXd centre_;
  double to_beat_;
  double scale_;
  VectorXd ahead_;
  MatrixXd across_;
  std::unique_ptr<Minimiser> minimiser_;
  // Of the highest point so far.
  VectorXd point_;
  VectorXd turn_;
  double length_ = 0.0;
  double height_ = -kInf;
};

Eigen::Map<MatrixXd> eigen_output(const Matrix x) {
  return {x.data, static_cast<Index>(x.rows), static_cast<Index>(x.columns)};
}

}  // namespace

void border_points(const Region& region, const ConstSpan centre, const ConstMatrix rays,
                   const double tolerance, const Matrix points) {
  const auto size = static_cast<Index>(centre.size);
  std::vector<Ray> cast;
  cast.reserve(rays.rows);
  for (Index i = 0; i < static_cast<Index>(rays.rows); ++i) {
    cast.push_back(
        ray_without_guess(Eigen::Map<const VectorXd>(centre.data, size), eigen_view(rays).row(i)));
  }
  eigen_output(points) = follow_rays(region, cast, size, tolerance);
}

void turn_rays(const Region& region, const Heights& heights, const BorderSearches& searches,
               const Matrix found) {
  const auto size = static_cast<Index>(searches.rays.columns);
  std::vector<std::size_t> open(searches.rays.rows);
  std::iota(open.begin(), open.end(), std::size_t{0});
  std::vector<Turning> turnings;
  turnings.reserve(open.size());
  for (const std::size_t index : open) {
    turnings.emplace_back(searches, index);
  }
  while (!open.empty()) {
    std::vector<Ray> rays;
    rays.reserve(open.size());
    for (const std::size_t index : open) {
      rays.push_back(turnings[index].next_ray());
    }
    const MatrixXd ends = follow_rays(region, rays, size, 1e-11);
    const std::vector<double> reached = heights(plain_view(ends), open);
    std::vector<std::size_t> going;
    for (std::size_t i = 0; i < open.size(); ++i) {
      if (turnings[open[i]].advance(rays[i], reached.at(i))) {
        going.push_back(open[i]);
      }
    }
    open = std::move(going);
  }
  for (std::size_t i = 0; i < turnings.size(); ++i) {
    eigen_output(found).row(static_cast<Index>(i)) << turnings[i].point().transpose(),
        turnings[i].height();
  }
}

}  // namespace estrisk
