// Defines what cells.h declares.

#include "text/cells.h"

#include <algorithm>
#include <array>
#include <limits>
#include <stdexcept>

#include "text/letters.h"

namespace estrisk {
namespace {

// The plain spaces, and the no-break and narrow ones.
constexpr std::array<std::string_view, 8> kSpaces{" ",  "\t", "\n",       "\v",
                                                  "\f", "\r", "\xc2\xa0", "\xe2\x80\xaf"};

std::string_view without_spaces(std::string_view text) {
  std::size_t before = text.size() + 1;
  while (text.size() < before) {
    before = text.size();
    for (const std::string_view space : kSpaces) {
      if (text.substr(0, space.size()) == space) {
        text.remove_prefix(space.size());
      }
      if (text.size() >= space.size() && text.substr(text.size() - space.size()) == space) {
        text.remove_suffix(space.size());
      }
    }
  }
  return text;
}

// Excel is kept from converting a value by writing it as ="007" or as '007.
std::string_view without_guard(const std::string_view text) {
  if (text.size() > 2 && text.substr(0, 2) == "=\"" && text.back() == '"') {
    return text.substr(2, text.size() - 3);
  }
  if (text.size() > 1 && text.front() == '\'') {
    const std::size_t first = text[1] == '-' || text[1] == '+' ? 2 : 1;
    return first < text.size() && is_digit(text[first]) ? text.substr(1) : text;
  }
  return text;
}

// Without the zero-width space and the byte-order mark.
std::string visible_text(std::string_view text) {
  std::string visible;
  while (!text.empty()) {
    const bool hidden = text.substr(0, 3) == "\xe2\x80\x8b" || text.substr(0, 3) == "\xef\xbb\xbf";
    if (!hidden) {
      visible += text.front();
    }
    text.remove_prefix(hidden ? 3 : 1);
  }
  return visible;
}

// U+FF0C to U+FF19 are the full-width forms of , - . / and the digits. Other text stays as it is.
std::string narrow_digits(const std::string_view text) {
  std::string narrow;
  for (std::size_t at = 0; at < text.size(); ++at) {
    char letter = text[at];
    if (text.substr(at, 2) == "\xef\xbc" && at + 2 < text.size()) {
      at += 2;
      letter = static_cast<char>(static_cast<unsigned char>(text[at]) - 0x60);
    }
    if (letter < ',' || letter > '9') {
      return std::string(text);
    }
    narrow += letter;
  }
  return narrow;
}

}  // namespace

void CellTable::reserve(const std::size_t bytes, const std::size_t cells) {
  bytes_.reserve(bytes);
  starts_.reserve(cells + 1);
}

void CellTable::add_cell(const std::string_view cell) {
  if (!is_ascii(cell)) {
    bytes_ += without_guard(narrow_digits(without_spaces(visible_text(cell))));
  } else if (!cell.empty()) {
    const bool padded = cell.front() <= ' ' || cell.back() <= ' ';
    bytes_ += without_guard(padded ? without_spaces(cell) : cell);
  }
  if (bytes_.size() > std::numeric_limits<std::uint32_t>::max()) {
    throw std::length_error("The cells hold over 4 GB of text.");
  }
  starts_.push_back(static_cast<std::uint32_t>(bytes_.size()));
}

void CellTable::set_classes(std::vector<CellClass> classes) {
  classes_ = std::move(classes);
  for (std::size_t i = 0; i < rows(); ++i) {
    if (width(i) > counts_.size()) {
      counts_.resize(width(i));
    }
    for (std::size_t j = 0; j < width(i); ++j) {
      ++counts_[j][static_cast<std::size_t>(classes_[row_starts_[i] + j].kind)];
    }
  }
}

KindCounts CellTable::counts(const std::size_t column) const {
  KindCounts own = column < counts_.size() ? counts_[column] : KindCounts{};
  own[0] = static_cast<int>(rows()) - own[1] - own[2] - own[3];
  return own;
}

}  // namespace estrisk
