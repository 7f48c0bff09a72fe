#include "text/rows.h"

#include <algorithm>

namespace estrisk {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

// DOS ends a file with the byte 26.
bool ends_line(const char letter) { return letter == '\n' || letter == '\r' || letter == '\032'; }

std::string_view after_spaces(std::string_view text, const char delimiter) {
  while (delimiter != ' ' && !text.empty() && text.front() == ' ') {
    text.remove_prefix(1);
  }
  return text;
}

enum class Quoting { closed, open, stray };

// Adds to `cell` the text up to the closing quotation mark, which only a delimiter or the line's
// end may follow. Pairs of other marks are part of the text.
Quoting read_quoted(std::string_view& rest, const char delimiter, std::string& cell) {
  int strays = 0;
  for (std::size_t at = rest.find('"'); at != nowhere; at = rest.find('"')) {
    cell += rest.substr(0, at);
    rest.remove_prefix(at + 1);
    const std::string_view after = after_spaces(rest, delimiter);
    if (!rest.empty() && rest.front() == '"' && strays % 2 == 0) {
      rest.remove_prefix(1);
    } else if (strays % 2 == 0 && (after.empty() || after.front() == delimiter)) {
      rest = after;
      return Quoting::closed;
    } else {
      ++strays;
    }
    cell += '"';
  }
  cell += rest;
  return strays == 0 ? Quoting::open : Quoting::stray;
}

// Leaves `rest` at the delimiter or the line's end. False if the cell is never closed.
bool read_cell(LineReader& reader, std::string_view& rest, const char delimiter,
               std::string& cell) {
  rest = after_spaces(rest, delimiter);
  const std::size_t guard = rest.substr(0, 2) == "=\"" ? 1 : 0;
  if (rest.substr(guard, 1) == "\"") {
    cell.clear();
    std::string_view inside = rest.substr(guard + 1);
    Quoting quoting = read_quoted(inside, delimiter, cell);
    if (quoting != Quoting::stray) {
      while (quoting == Quoting::open && reader.advance()) {
        cell += '\n';
        inside = reader.line();
        quoting = read_quoted(inside, delimiter, cell);
      }
      rest = inside;
      return quoting == Quoting::closed;
    }
  }
  cell = rest.substr(0, rest.find(delimiter));
  rest.remove_prefix(cell.size());
  return true;
}

void write_cell(const std::string& cell, std::string& csv) {
  const auto special = [](const char c) { return c == ',' || c == '"' || c == '\n'; };
  if (!cell.empty() && std::none_of(cell.begin(), cell.end(), special)) {
    csv += cell;
    return;
  }
  csv += '"';
  for (const char letter : cell) {
    csv.append(letter == '"' ? 2 : 1, letter);
  }
  csv += '"';
}

}  // namespace

LineReader::LineReader(const std::string_view text, const int skip, const int last)
    : rest_(text), last_(last) {
  while (number_ < skip && advance()) {
  }
}

bool LineReader::advance() {
  if (rest_.empty() || number_ >= last_) {
    return false;
  }
  const auto size = std::find_if(rest_.begin(), rest_.end(), ends_line) - rest_.begin();
  line_ = rest_.substr(0, static_cast<std::size_t>(size));
  rest_.remove_prefix(line_.size());
  std::size_t ending = std::min<std::size_t>(1, rest_.size());
  for (const std::string_view longer : {"\r\n", "\r\r\n"}) {
    ending = rest_.substr(0, longer.size()) == longer ? longer.size() : ending;
  }
  rest_.remove_prefix(ending);
  ++number_;
  return true;
}

bool LineReader::advance_past_blanks() {
  while (advance()) {
    if (line_.find_first_not_of(" \t\f\v") != nowhere) {
      return true;
    }
  }
  return false;
}

TextRows split_rows(LineReader reader, const char delimiter) {
  TextRows rows;
  std::string cell;
  while (reader.advance_past_blanks()) {
    rows.lines.push_back(reader.number());
    rows.widths.push_back(1);
    for (std::string_view rest = reader.line();; rest.remove_prefix(1)) {
      const int line = reader.number();
      if (!read_cell(reader, rest, delimiter, cell)) {
        rows.unclosed = line;
        return rows;
      }
      if (reader.number() > line && cell.find(delimiter) != nowhere) {
        rows.joined.push_back(line);
      }
      write_cell(cell, rows.csv);
      if (rest.empty()) {
        break;
      }
      rows.csv += ',';
      ++rows.widths.back();
    }
    rows.ends.push_back(rows.csv.size());
  }
  return rows;
}

std::string padded_csv(const TextRows& rows, const int width) {
  std::string csv;
  csv.reserve(rows.csv.size() + rows.ends.size());
  std::size_t start = 0;
  for (std::size_t i = 0; i < rows.ends.size(); ++i) {
    csv.append(rows.csv, start, rows.ends[i] - start);
    csv.append(static_cast<std::size_t>(width - rows.widths[i]), ',');
    csv += '\n';
    start = rows.ends[i];
  }
  return csv;
}

}  // namespace estrisk
