// Compiles the file named by ESTRISK_LANES_FILE once for each instruction set.
//
// Each build has a namespace of its own, so the linker cannot hand an AVX copy of an inline
// function to portable code. For the same reason a *_lanes.h file includes nothing but other
// *_lanes.h files: whatever else it needs is included before this file. One that several files
// share has a guard that closes only in the last build, the one with ESTRISK_WIDEST lanes.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <vector>

#include "engine/matrix.h"
#include "engine/parallel.h"
#include "engine/simd.h"
#include "engine/stream_key.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

#define ESTRISK_LANES 2
namespace estrisk::portable {
#include "engine/all_lanes.h"
}  // namespace estrisk::portable
#undef ESTRISK_LANES

#ifdef ESTRISK_HAS_AVX

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2,fma")
#endif
#define ESTRISK_LANES 4
namespace estrisk::avx2 {
#include "engine/all_lanes.h"
}  // namespace estrisk::avx2
#undef ESTRISK_LANES

#ifdef __clang__
#pragma clang attribute pop
#pragma clang attribute push(__attribute__((target("avx512f,avx512dq,fma"))), apply_to = function)
#else
#pragma GCC target("avx512f,avx512dq,fma")
#endif
#define ESTRISK_LANES 8
namespace estrisk::avx512 {
#include "engine/all_lanes.h"
}  // namespace estrisk::avx512
#undef ESTRISK_LANES

#ifdef __clang__
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif

#endif

#undef ESTRISK_LANES_FILE
