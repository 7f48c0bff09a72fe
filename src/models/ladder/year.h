// A year of development, which spans several steps if the periods are quarters or months.
//
// At each step the amounts of the open origins lie in slots. Slot 0 holds those whose year has
// ended, and which are only projected from here on. The others hold one age each, and develop.
#pragma once

#include <array>
#include <cstddef>

#include "engine/matrix.h"

namespace estrisk {

// Slot 0, and twelve months.
constexpr std::size_t kSlots = 13;

struct DevelopmentYear {
  // How many ages take each step within the year, from 1 to kSlots - 1. Empty stands for 1 each.
  ConstSpan ages;

  std::size_t slots(const std::size_t step) const {
    return ages.size == 0 ? 2 : 1 + static_cast<std::size_t>(ages[step]);
  }

  bool is_one_step() const {
    bool single = true;
    for (const double count : ages) {
      single = single && count == 1.0;
    }
    return single;
  }
};

// An amount for each slot.
struct SlotAmounts {
  std::array<double, kSlots> of{};
  std::size_t size = 1;

  // The ages that are done join slot 0, and `due` takes the last of `slots`.
  void next_step(const std::size_t slots, const double due) {
    for (; size >= slots; --size) {
      of[0] += of[1];
      for (std::size_t p = 2; p < size; ++p) {
        of[p - 1] = of[p];
      }
    }
    of[size++] = due;
  }

  double developing() const {
    double sum = 0.0;
    for (std::size_t p = 1; p < size; ++p) {
      sum += of[p];
    }
    return sum;
  }
};

// The covariances of the amounts in the slots.
class SlotCovariance {
 public:
  double& operator()(const std::size_t p, const std::size_t q) { return values_[p * kSlots + q]; }

  // As for the amounts. The new slot is certain.
  void next_step(const std::size_t slots) {
    SlotCovariance& c = *this;
    for (; size_ >= slots; --size_) {
      c(0, 0) += 2.0 * c(0, 1) + c(1, 1);
      for (std::size_t p = 2; p < size_; ++p) {
        c(0, p - 1) = c(0, p) + c(1, p);
        c(p - 1, 0) = c(0, p - 1);
      }
      for (std::size_t p = 2; p < size_; ++p) {
        for (std::size_t q = 2; q < size_; ++q) {
          c(p - 1, q - 1) = c(p, q);
        }
      }
    }
    for (std::size_t p = 0; p <= size_; ++p) {
      c(p, size_) = 0.0;
      c(size_, p) = 0.0;
    }
    ++size_;
  }

  // The covariance of slot p with the sum of all slots.
  double with_total(const std::size_t p) const {
    double sum = 0.0;
    for (std::size_t q = 0; q < size_; ++q) {
      sum += values_[p * kSlots + q];
    }
    return sum;
  }

  double total() const {
    double sum = 0.0;
    for (std::size_t p = 0; p < size_; ++p) {
      sum += with_total(p);
    }
    return sum;
  }

 private:
  std::array<double, kSlots * kSlots> values_{};
  std::size_t size_ = 1;
};

}  // namespace estrisk
