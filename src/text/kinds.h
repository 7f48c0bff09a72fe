// What each cell of a table holds, and which of its rows say something about its layout.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/parallel.h"
#include "text/cells.h"

namespace estrisk {

struct CellVocabulary {
  std::vector<std::string> currencies;
  std::vector<std::string> missing_signs;  // in any letter case
  // Whether a cell is a date does not depend on its digits. So this is asked once for each shape,
  // which is a cell's text with its digits set to 0.
  std::function<std::vector<bool>(const std::vector<std::string>&)> are_dates;
};

void classify_cells(const Execution& execution, CellTable& table, const CellVocabulary& vocabulary);

// Some rows and columns of a table, counted from 1 as in R.
struct TableView {
  const CellTable& table;
  SpanOf<const int> rows;
  SpanOf<const int> columns;

  std::string_view text(const std::size_t row, const std::size_t column) const {
    return table.text(index(rows, row), index(columns, column));
  }
  CellClass class_of(const std::size_t row, const std::size_t column) const {
    return table.class_of(index(rows, row), index(columns, column));
  }
  CellKind kind(const std::size_t row, const std::size_t column) const {
    return class_of(row, column).kind;
  }

 private:
  static std::size_t index(const SpanOf<const int> places, const std::size_t at) {
    return static_cast<std::size_t>(places[at] - 1);
  }
};

// The rows that a thread takes at a time.
constexpr std::size_t kRowBlock = 16384;

// kCellKinds counts for each column.
std::vector<int> count_kinds(const TableView& view);

// The rows that could be headings, notes or totals, with their neighbours and both ends of the
// table, counted from 1. Every other row is data like the row above it.
std::vector<int> notable_rows(const Execution& execution, const TableView& view,
                              SpanOf<const int> lines, const std::vector<std::string>& total_words);

// A date without its time of day, and whether that time is other than midnight.
struct DayText {
  std::string_view day;
  bool timed;
};

DayText without_time(std::string_view date);

}  // namespace estrisk
