// Views of memory that the caller owns.
#pragma once

#include <cstddef>

namespace estrisk {

// The half-open range of items [begin, end).
struct Range {
  std::size_t begin;
  std::size_t end;
};

template <typename Value>
struct SpanOf {
  Value* data;
  std::size_t size;

  Value* begin() const { return data; }
  Value* end() const { return data + size; }
  Value& operator[](const std::size_t index) const { return data[index]; }
};

// Column-major, as in R.
template <typename Value>
struct MatrixOf {
  Value* data;
  std::size_t rows;
  std::size_t columns;

  SpanOf<Value> column(const std::size_t index) const { return {data + index * rows, rows}; }
  Value& operator()(const std::size_t row, const std::size_t index) const {
    return data[index * rows + row];
  }
};

using Span = SpanOf<double>;
using ConstSpan = SpanOf<const double>;
using Matrix = MatrixOf<double>;
using ConstMatrix = MatrixOf<const double>;

}  // namespace estrisk
