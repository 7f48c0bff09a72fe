// Makes the ragged, loosely quoted lines of a delimited file into a rectangle of standard CSV.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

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

 private:
  std::string_view rest_;
  std::string_view line_;
  int number_ = 0;
  int last_;
};

struct TextRows {
  std::string csv;
  std::vector<std::size_t> ends;  // of each row in `csv`
  std::vector<int> lines;         // on which each row starts
  std::vector<int> widths;        // the number of cells in each row
  std::vector<int> joined;        // lines that open a cell with both a line end and a delimiter
  int unclosed = 0;               // the line of a quotation mark that is never closed
};

TextRows split_rows(LineReader reader, char delimiter);

// The rows, each filled up to `width` with blank cells.
std::string padded_csv(const TextRows& rows, int width);

}  // namespace estrisk
