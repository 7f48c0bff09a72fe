// Defines what tilted_transform.h declares.

#include "numerics/tilted_transform.h"

#include <algorithm>
#include <boost/math/constants/constants.hpp>
#include <cmath>

#include "numerics/eigen.h"

namespace estrisk {

struct TiltedTransform::Plan {
  Eigen::FFT<double> fft{Eigen::default_fft_impl<double>(), Eigen::FFT<double>::HalfSpectrum};
};

TiltedTransform::TiltedTransform(const std::size_t size)
    : size_(size),
      damping_(size),
      buffer_(size),
      points_less_one_(size / 2 + 1),
      plan_(std::make_unique<Plan>()) {
  const auto count = static_cast<double>(size);
  for (std::size_t k = 0; k < size; ++k) {
    damping_[k] = std::exp(-kTilt * static_cast<double>(k) / count);
  }
  // The half angle keeps the digits of points near 1.
  const double growth = std::expm1(-kTilt / count);
  for (std::size_t j = 0; j <= size / 2; ++j) {
    const double half = -boost::math::double_constants::pi * static_cast<double>(j) / count;
    const double twice = 2.0 * (1.0 + growth) * std::sin(half);
    points_less_one_[j] = {growth - twice * std::sin(half), twice * std::cos(half)};
  }
}

TiltedTransform::~TiltedTransform() = default;

Spectrum TiltedTransform::forward(const std::vector<double>& terms) {
  std::fill(buffer_.begin(), buffer_.end(), 0.0);
  for (std::size_t k = 1; k < terms.size(); ++k) {
    buffer_[k - 1] = terms[k] * damping_[k - 1];
  }
  buffer_.back() += terms.front() / damping_[1];
  Spectrum values(size_ / 2 + 1);
  plan_->fft.fwd(values.data(), buffer_.data(), static_cast<Eigen::Index>(size_));
  return values;
}

std::vector<double> TiltedTransform::backward(const Spectrum& values) {
  constexpr std::size_t kOverhang = 8;
  plan_->fft.inv(buffer_.data(), values.data(), static_cast<Eigen::Index>(size_));
  std::vector<double> terms(margin() + size_ / 2 + kOverhang);
  for (std::size_t k = 1; k <= margin(); ++k) {
    terms[margin() - k] = buffer_[size_ - k] * damping_[k];
  }
  for (std::size_t k = 0; margin() + k < terms.size(); ++k) {
    terms[margin() + k] = buffer_[k] / damping_[k];
  }
  return terms;
}

}  // namespace estrisk
