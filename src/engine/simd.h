// Which instruction sets exist in this build and on this CPU.
#pragma once

#include <cstddef>

// MinGW misaligns AVX spills (GCC bug 54412), so Windows keeps to the portable kernels.
#if defined(__x86_64__) && !defined(_WIN32)
#define ESTRISK_HAS_AVX
#define ESTRISK_WIDEST 8
#else
#define ESTRISK_WIDEST 2
#endif

namespace estrisk {

enum class Simd { portable, avx2, avx512 };

// The widest lane count. Blocks of work are multiples of it.
constexpr std::size_t kMaxLanes = 8;

inline bool cpu_supports(const Simd simd) {
#ifdef ESTRISK_HAS_AVX
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  if (simd == Simd::avx2) {
    return avx2;
  }
  if (simd == Simd::avx512) {
    return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
  }
#endif
  return simd == Simd::portable;
}

template <typename Kernel>
Kernel choose_kernel(const Simd simd, const Kernel portable, const Kernel avx2,
                     const Kernel avx512) {
  if (simd == Simd::avx512) {
    return avx512;
  }
  return simd == Simd::avx2 ? avx2 : portable;
}

}  // namespace estrisk

// The build of kernel `name` for the instruction set `simd`; see for_each_simd.h.
#ifdef ESTRISK_HAS_AVX
#define ESTRISK_KERNEL(simd, name) choose_kernel(simd, &portable::name, &avx2::name, &avx512::name)
#else
#define ESTRISK_KERNEL(simd, name) (&portable::name)
#endif
