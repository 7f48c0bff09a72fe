// Defines what minimiser.h declares.

#include "numerics/minimiser.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#include "numerics/special.h"

namespace estrisk {
namespace {

class LineMinimiser final : public Minimiser {
 public:
  explicit LineMinimiser(const double reach) : lower_(-reach), upper_(reach) {}

  Eigen::VectorXd trial() const override { return Eigen::VectorXd::Constant(1, trial_); }

  bool advance(const double cost) override {
    record({trial_, cost});
    const double left = best_.place - lower_;
    const double right = upper_ - best_.place;
    const double least = 1.5e-8 * std::abs(best_.place) + 3e-10;
    if (std::max(left, right) <= 2.0 * least) {
      return false;
    }
    const double wider = right > left ? right : -left;
    const double vertex = step_to_vertex();
    // A parabola is trusted only while its steps keep shrinking.
    if (std::abs(earlier_step_) > least && std::abs(vertex) < 0.5 * std::abs(earlier_step_) &&
        vertex > -left && vertex < right) {
      const bool at_end = std::min(vertex + left, right - vertex) < 2.0 * least;
      earlier_step_ = std::exchange(step_, at_end ? std::copysign(least, wider) : vertex);
    } else {
      earlier_step_ = wider;
      step_ = kGolden * wider;
    }
    trial_ = best_.place + std::copysign(std::max(std::abs(step_), least), step_);
    return true;
  }

 private:
  struct Seen {
    double place = 0.0;
    double cost = kInf;
  };
  static constexpr double kGolden = 0.3819660112501051;

  void record(const Seen seen) {
    const bool better = seen.cost < best_.cost;
    if (best_.cost < kInf) {
      const bool rightwards = seen.place > best_.place;
      (rightwards == better ? lower_ : upper_) = better ? best_.place : seen.place;
    }
    if (better) {
      third_ = std::exchange(second_, std::exchange(best_, seen));
    } else if (seen.cost <= second_.cost) {
      third_ = std::exchange(second_, seen);
    } else if (seen.cost <= third_.cost) {
      third_ = seen;
    }
  }

  // Not finite until there are three points that bend.
  double step_to_vertex() const {
    const double a = second_.place - best_.place;
    const double b = third_.place - best_.place;
    const double rise_a = second_.cost - best_.cost;
    const double rise_b = third_.cost - best_.cost;
    return 0.5 * (a * a * rise_b - b * b * rise_a) / (a * rise_b - b * rise_a);
  }

  double lower_;
  double upper_;
  double trial_ = 0.0;
  double step_ = 0.0;
  double earlier_step_ = 0.0;
  Seen best_;
  Seen second_;
  Seen third_;
};

class SimplexMinimiser final : public Minimiser {
 public:
  SimplexMinimiser(const Eigen::Index size, const double step, const double tolerance)
      : tolerance_(tolerance), trials_left_(400 * (size + 1)), trial_(Eigen::VectorXd::Zero(size)) {
    corners_.push_back({trial_, kInf});
    for (Eigen::Index j = 0; j < size; ++j) {
      corners_.push_back({step * Eigen::VectorXd::Unit(size, j), kInf});
    }
  }

  Eigen::VectorXd trial() const override { return trial_; }

  bool advance(const double cost) override {
    const Corner seen{trial_, cost};
    if (--trials_left_ == 0) {
      return false;
    }
    switch (move_) {
      case Move::fill:
        corners_[filling_] = seen;
        return ++filling_ < corners_.size() ? fill() : reflect();
      case Move::reflect:
        return after_reflection(seen);
      case Move::expand:
        return accept(cost < reflected_.cost ? seen : reflected_);
      case Move::contract:
        return cost < std::min(reflected_.cost, corners_.back().cost) ? accept(seen) : shrink();
    }
    return false;
  }

 private:
  struct Corner {
    Eigen::VectorXd place;
    double cost = kInf;
  };
  enum class Move : std::uint8_t { fill, reflect, expand, contract };

  bool fill() {
    move_ = Move::fill;
    trial_ = corners_[filling_].place;
    return true;
  }

  // Goes from the worst corner through the centre of the others, and `factor` times as far again.
  bool try_along(const Move move, const double factor) {
    Eigen::VectorXd centre = -corners_.back().place;
    for (const Corner& corner : corners_) {
      centre += corner.place;
    }
    centre /= static_cast<double>(centre.size());
    move_ = move;
    trial_ = centre + factor * (centre - corners_.back().place);
    return true;
  }

  bool reflect() {
    std::stable_sort(corners_.begin(), corners_.end(),
                     [](const Corner& a, const Corner& b) { return a.cost < b.cost; });
    const Corner& best = corners_.front();
    // Across a jump the costs never meet, however small the simplex gets.
    return corners_.back().cost - best.cost > tolerance_ &&
           (corners_.back().place - best.place).norm() > 1e-13 && try_along(Move::reflect, 1.0);
  }

  bool after_reflection(const Corner& seen) {
    reflected_ = seen;
    if (seen.cost < corners_.front().cost) {
      return try_along(Move::expand, 2.0);
    }
    if (seen.cost < corners_[corners_.size() - 2].cost) {
      return accept(seen);
    }
    return try_along(Move::contract, seen.cost < corners_.back().cost ? 0.5 : -0.5);
  }

  bool accept(const Corner& corner) {
    corners_.back() = corner;
    return reflect();
  }

  bool shrink() {
    for (Corner& corner : corners_) {
      corner.place = 0.5 * (corner.place + corners_.front().place);
    }
    filling_ = 1;
    return fill();
  }

  double tolerance_;
  Eigen::Index trials_left_;
  Eigen::VectorXd trial_;
  std::vector<Corner> corners_;
  Corner reflected_;
  Move move_ = Move::fill;
  std::size_t filling_ = 0;
};

}  // namespace

std::unique_ptr<Minimiser> line_minimiser(const double reach) {
  return std::make_unique<LineMinimiser>(reach);
}

std::unique_ptr<Minimiser> simplex_minimiser(const Eigen::Index size, const double step,
                                             const double tolerance) {
  return std::make_unique<SimplexMinimiser>(size, step, tolerance);
}

}  // namespace estrisk
