// Splits the ragged, loosely quoted lines of a delimited file into cells.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "text/cells.h"

namespace estrisk {

// The lines of a text after the first `skip`, up to line `last`. Lines count from 1.
class LineReader {
 public:
  LineReader(std::string_view text, int skip, int last);

  // Moves to the next line, if there is one.
  bool advance();
  bool advance_past_blanks();

  std::string_view line() const { return line_; }
  int number() const { return number_; }
  std::size_t bytes_left() const { return rest_.size(); }

 private:
  std::string_view rest_;
  std::string_view line_;
  int number_ = 0;
  int last_;
};

struct TextRows {
  CellTable cells;
  std::vector<int> lines;   // on which each row starts
  std::vector<int> joined;  // lines that open a cell with both a line end and a delimiter
  int unclosed = 0;         // the line of a quotation mark that is never closed
};

// Stops as soon as there are more than `most_cells`.
TextRows split_rows(LineReader reader, char delimiter, std::size_t most_cells);

// Whether the bytes are UTF-8, with no zero among them.
bool is_utf8_text(std::string_view bytes);

}  // namespace estrisk
