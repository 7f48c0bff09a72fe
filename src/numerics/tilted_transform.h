// A sequence's generating function on a circle inside the unit one, and back, by Eigen's FFT.
#pragma once

#include <complex>
#include <cstddef>
#include <map>
#include <memory>
#include <vector>

#include "engine/simd.h"

namespace estrisk {

using Spectrum = std::vector<std::complex<double>>;

// What wraps round is damped by exp(-kTilt), and rounding grows by up to exp(kTilt / 2) in the
// lower half of the sequence. 20 balances the two.
constexpr double kTilt = 20.0;

// For sequences on -size / 8, ..., size - 1. Points are w_j = exp(-(kTilt + 2 pi i j) / size) for j
// from 0 to size / 2. One object serves one thread.
class TiltedTransform {
 public:
  explicit TiltedTransform(std::size_t size);
  ~TiltedTransform();
  TiltedTransform(const TiltedTransform&) = delete;
  TiltedTransform& operator=(const TiltedTransform&) = delete;

  std::size_t margin() const { return size_ / 8; }
  const Spectrum& points_less_one() const { return points_less_one_; }

  // `terms` begin at index -1.
  Spectrum forward(const std::vector<double>& terms);
  // The terms from -margin() up to a little past size / 2.
  std::vector<double> backward(const Spectrum& values);

 private:
  struct Plan;
  std::size_t size_;
  std::vector<double> damping_;
  std::vector<double> buffer_;
  Spectrum points_less_one_;
  std::unique_ptr<Plan> plan_;
};

// Keeps the tables of each size that a thread has used, and the instruction set for their spectra.
class Transforms {
 public:
  explicit Transforms(const Simd simd) : simd_(simd) {}

  Simd simd() const { return simd_; }
  TiltedTransform& of_size(const std::size_t size) {
    return tables_.try_emplace(size, size).first->second;
  }

 private:
  Simd simd_;
  std::map<std::size_t, TiltedTransform> tables_;
};

}  // namespace estrisk
