// The cells of a table, kept as one run of bytes so that R need not hold a string for each.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace estrisk {

// In the order of the kinds in R/io-cells.R. A value is a number or a date.
enum class CellKind : std::uint8_t { blank, value, missing, text };
constexpr std::size_t kCellKinds = 4;
using KindCounts = std::array<int, kCellKinds>;

// Opens a number that a workbook stored, to which the file's decimal mark does not apply.
constexpr char kStoredMark = '\001';

inline bool is_stored(const std::string_view cell) {
  return !cell.empty() && cell.front() == kStoredMark;
}

inline std::string_view as_written(const std::string_view cell) {
  return is_stored(cell) ? cell.substr(1) : cell;
}

// What the writing of a number shows, as in `number_marks` in R/io-numbers.R. A mark is open if it
// could be a decimal one or one of thousands. A code has a leading zero, or over 15 digits alone.
enum NumberMark : std::uint8_t {
  kPointOnly = 1,
  kCommaOnly = 2,
  kOpenPoint = 4,
  kOpenComma = 8,
  kPercent = 16,
  kNoPercent = 32,
  kCurrency = 64,
  kCode = 128
};

struct CellClass {
  CellKind kind = CellKind::blank;
  std::uint8_t marks = 0;
};

// Rows may differ in width. A cell past the end of its row is blank.
class CellTable {
 public:
  void reserve(std::size_t bytes, std::size_t cells);
  // Takes off the spaces and guards that spreadsheets put around a value, and narrows wide digits.
  void add_cell(std::string_view cell);
  void end_row() { row_starts_.push_back(static_cast<std::uint32_t>(size())); }

  std::size_t size() const { return starts_.size() - 1; }
  std::size_t rows() const { return row_starts_.size() - 1; }
  std::size_t width(const std::size_t row) const { return row_starts_[row + 1] - row_starts_[row]; }

  std::string_view text(const std::size_t row, const std::size_t column) const {
    if (column >= width(row)) {
      return {};
    }
    const std::size_t cell = row_starts_[row] + column;
    return {bytes_.data() + starts_[cell], starts_[cell + 1] - starts_[cell]};
  }

  // The place of a row's first cell among all cells, counted row by row.
  std::size_t first_cell(const std::size_t row) const { return row_starts_[row]; }

  CellClass class_of(const std::size_t row, const std::size_t column) const {
    return column < width(row) ? classes_[row_starts_[row] + column] : CellClass{};
  }

  void set_classes(std::vector<CellClass> classes);
  KindCounts counts(std::size_t column) const;

 private:
  std::string bytes_;
  std::vector<std::uint32_t> starts_{0};
  std::vector<std::uint32_t> row_starts_{0};
  std::vector<CellClass> classes_;
  std::vector<KindCounts> counts_;
};

}  // namespace estrisk
