// Defines what convert.h declares.

#include "glue/convert.h"

#include "glue/threads.h"

#include <array>
#include <cstdint>
#include <functional>
#include <memory>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace estrisk::glue {
namespace {

class Repeater : public RcppParallel::Worker {
 public:
  explicit Repeater(const std::function<void()>& work) : work_(work) {}
  void operator()(const std::size_t begin, const std::size_t end) override {
    for (std::size_t i = begin; i < end; ++i) {
      work_();
    }
  }

 private:
  const std::function<void()>& work_;
};

// One item a thread also bounds tinythread, which ignores the thread count.
void launch(const std::size_t threads, const std::function<void()>& work) {
  Repeater repeater(work);
  RcppParallel::parallelFor(0, threads, repeater, 1, static_cast<int>(threads));
}

// Fresh memory can cost more to fault in, 4 kB at a time, than to fill. So ask for huge pages
// where they fit, and have the threads fault in the rest in bulk. Both are only advice.
void prepare_memory([[maybe_unused]] const Span memory, [[maybe_unused]] const Rcpp::List& engine) {
#if defined(MADV_HUGEPAGE) && defined(MADV_POPULATE_WRITE)
  constexpr std::size_t kPiece = std::size_t{1} << 16U;
  constexpr std::size_t kHugePage = std::size_t{1} << 21U;
  const auto whole_units = [&](const std::size_t unit) {
    void* start = memory.data;
    std::size_t bytes = memory.size * sizeof(double);
    const bool fits = std::align(unit, unit, start, bytes) != nullptr;
    return SpanOf<char>{static_cast<char*>(start), fits ? bytes - bytes % unit : 0};
  };
  const SpanOf<char> huge = whole_units(kHugePage);
  const SpanOf<char> pieces = whole_units(kPiece);
  std::array<unsigned char, kPiece / 4096> resident{};
  if (pieces.size == 0 ||
      (mincore(pieces.end() - kPiece, kPiece, resident.data()) == 0 && (resident[0] & 1U) != 0)) {
    return;
  }
  if (huge.size > 0) {
    madvise(huge.data, huge.size, MADV_HUGEPAGE);
  }
  parallel_for(execution_of(engine), pieces.size, 2 * kPiece, [&](const Range piece) {
    char* const start = pieces.data + piece.begin;
    if (start < huge.begin() || start >= huge.end()) {
      madvise(start, piece.end - piece.begin, MADV_POPULATE_WRITE);
    }
  });
#endif
}

}  // namespace

Execution execution_of(const Rcpp::List& engine) {
  const Rcpp::Function progress = engine["progress"];
  return {Rcpp::as<std::size_t>(engine["threads"]),
          static_cast<Simd>(Rcpp::as<int>(engine["simd"])), launch, [progress](const double share) {
            Rcpp::checkUserInterrupt();
            progress(share);
          }};
}

StreamKey stream_key(const double seed, const Purpose purpose, const double first_replicate) {
  return {static_cast<std::uint64_t>(static_cast<std::int64_t>(seed)), purpose,
          static_cast<std::uint64_t>(first_replicate)};
}

Rcpp::NumericVector new_vector(const double size, const Rcpp::List& engine) {
  Rcpp::NumericVector result(Rcpp::no_init(static_cast<R_xlen_t>(size)));
  prepare_memory(output(result), engine);
  return result;
}

Rcpp::NumericMatrix new_matrix(const int rows, const int columns, const Rcpp::List& engine) {
  Rcpp::NumericMatrix result(Rcpp::no_init(rows, columns));
  prepare_memory({result.begin(), static_cast<std::size_t>(result.size())}, engine);
  return result;
}

}  // namespace estrisk::glue
