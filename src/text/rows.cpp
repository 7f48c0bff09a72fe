// Defines what rows.h declares.

#include "text/rows.h"

#include <algorithm>
#include <optional>
#include <string>

#include "text/letters.h"

namespace estrisk {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

// Up to the first line end. DOS ends a file with the byte 26. A search for one byte is the fastest,
// and the window keeps it short in a file that has no \n.
std::size_t line_size(const std::string_view text) {
  constexpr std::size_t kWindow = 256;
  for (std::size_t start = 0; start < text.size(); start += kWindow) {
    const std::string_view window = text.substr(start, kWindow);
    std::string_view line = window;
    for (const char ending : {'\n', '\r', '\032'}) {
      line = line.substr(0, line.find(ending));
    }
    if (line.size() < window.size()) {
      return start + line.size();
    }
  }
  return text.size();
}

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

// Leaves `rest` at the delimiter or the line's end. A quoted cell is built in `buffer`, and is
// absent if it is never closed.
std::optional<std::string_view> read_cell(LineReader& reader, std::string_view& rest,
                                          const char delimiter, std::string& buffer) {
  rest = after_spaces(rest, delimiter);
  const std::size_t guard = rest.size() > 1 && rest[0] == '=' && rest[1] == '"' ? 1 : 0;
  if (!rest.empty() && rest[guard] == '"') {
    buffer.clear();
    std::string_view inside = rest.substr(guard + 1);
    Quoting quoting = read_quoted(inside, delimiter, buffer);
    if (quoting != Quoting::stray) {
      while (quoting == Quoting::open && reader.advance()) {
        buffer += '\n';
        inside = reader.line();
        quoting = read_quoted(inside, delimiter, buffer);
      }
      rest = inside;
      return quoting == Quoting::closed ? std::optional<std::string_view>(buffer) : std::nullopt;
    }
  }
  const std::string_view cell = rest.substr(0, rest.find(delimiter));
  rest.remove_prefix(cell.size());
  return cell;
}

// The length of the UTF-8 character at the front, or 0 if it is none. Overlong forms, surrogates
// and numbers past U+10FFFF show in the second byte.
std::size_t character_size(const std::string_view bytes) {
  const auto byte = [bytes](const std::size_t at) {
    return at < bytes.size() ? static_cast<unsigned char>(bytes[at]) : 0U;
  };
  const unsigned lead = byte(0);
  const unsigned second = byte(1);
  if (lead < 0xC2 || lead > 0xF4 || (lead == 0xE0 && second < 0xA0) ||
      (lead == 0xED && second > 0x9F) || (lead == 0xF0 && second < 0x90) ||
      (lead == 0xF4 && second > 0x8F)) {
    return 0;
  }
  const std::size_t size = 2U + (lead >= 0xE0 ? 1U : 0U) + (lead >= 0xF0 ? 1U : 0U);
  for (std::size_t at = 1; at < size; ++at) {
    if ((byte(at) & 0xC0U) != 0x80U) {
      return 0;
    }
  }
  return size;
}

}  // namespace

LineReader::LineReader(const std::string_view text, const int skip, const int last)
    : rest_(text.substr(text.substr(0, 3) == "\xef\xbb\xbf" ? 3 : 0)), last_(last) {
  while (number_ < skip && advance()) {
  }
}

bool LineReader::advance() {
  if (rest_.empty() || number_ >= last_) {
    return false;
  }
  line_ = rest_.substr(0, line_size(rest_));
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

TextRows split_rows(LineReader reader, const char delimiter, const std::size_t most_cells) {
  TextRows rows;
  // Memory that is reserved and never written costs nothing, and growing would copy it.
  rows.cells.reserve(reader.bytes_left(), std::min(reader.bytes_left() / 2, most_cells));
  std::string buffer;
  while (rows.cells.size() <= most_cells && reader.advance_past_blanks()) {
    rows.lines.push_back(reader.number());
    for (std::string_view rest = reader.line();; rest.remove_prefix(1)) {
      const int line = reader.number();
      const std::optional<std::string_view> cell = read_cell(reader, rest, delimiter, buffer);
      if (!cell) {
        rows.unclosed = line;
        return rows;
      }
      if (reader.number() > line && cell->find(delimiter) != nowhere) {
        rows.joined.push_back(line);
      }
      rows.cells.add_cell(*cell);
      if (rest.empty() || rows.cells.size() > most_cells) {
        break;
      }
    }
    rows.cells.end_row();
  }
  return rows;
}

bool is_utf8_text(const std::string_view bytes) {
  if (is_ascii(bytes)) {
    return bytes.find('\0') == nowhere;
  }
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    if (static_cast<signed char>(bytes[at]) <= 0) {
      const std::size_t size = character_size(bytes.substr(at));
      if (size == 0) {
        return false;
      }
      at += size - 1;
    }
  }
  return true;
}

}  // namespace estrisk
