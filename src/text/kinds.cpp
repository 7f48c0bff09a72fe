// Defines what kinds.h declares.

#include "text/kinds.h"

#include <algorithm>
#include <cstdint>
#include <unordered_map>

#include "text/letters.h"
#include "text/numbers.h"

namespace estrisk {
namespace {

bool is_among(const std::string_view text, const std::vector<std::string>& words) {
  const char first = text.empty() ? '\0' : lower_case(text.front());
  return std::any_of(words.begin(), words.end(), [text, first](const std::string& word) {
    return word.size() == text.size() && lower_case(word.front()) == first &&
           same_letters(text, word);
  });
}

// The digit of a quarter decides whether it is one, so Q1 to Q4 become Q1.
char shape_letter(const std::string_view cell, const std::size_t i) {
  if (!is_digit(cell[i])) {
    return cell[i];
  }
  const bool quarter = i > 0 && (cell[i - 1] == 'q' || cell[i - 1] == 'Q');
  return quarter && cell[i] >= '1' && cell[i] <= '4' ? '1' : '0';
}

bool has_shape(const std::string_view cell, const std::string_view shape) {
  bool same = cell.size() == shape.size();
  for (std::size_t i = 0; same && i < cell.size(); ++i) {
    same = shape_letter(cell, i) == shape[i];
  }
  return same;
}

// A quick test that spares words and random codes their shapes. A number or a date has a digit, and
// at most one lone letter between digits, as in 1e5 and 1982Q1.
bool may_be_value(const std::string_view cell) {
  int lone_letters = 0;
  for (std::size_t i = 1; i + 1 < cell.size(); ++i) {
    lone_letters +=
        static_cast<int>(is_letter(cell[i]) && is_digit(cell[i - 1]) && is_digit(cell[i + 1]));
  }
  return lone_letters < 2 && std::any_of(cell.begin(), cell.end(), is_digit);
}

// Sorts the cells of some rows into kinds. Those that are no numbers but hold digits stay open,
// as text, until their shapes are judged.
class Classifier {
 public:
  explicit Classifier(const CellVocabulary& vocabulary) : vocabulary_(vocabulary) {
    // The user may name a number, such as -999, as a sign of a missing value.
    for (const std::string& sign : vocabulary.missing_signs) {
      longest_sign_ = std::max(longest_sign_, sign.size());
      if (std::any_of(sign.begin(), sign.end(), is_digit)) {
        digit_signs_.push_back(sign);
      }
    }
  }

  void classify(const CellTable& table, const Range rows, std::vector<CellClass>& classes) {
    std::vector<std::uint32_t> above;
    for (std::size_t i = rows.begin; i < rows.end; ++i) {
      above.resize(std::max(above.size(), table.width(i)));
      for (std::size_t j = 0; j < table.width(i); ++j) {
        const std::size_t place = table.first_cell(i) + j;
        classes[place] = class_of(table.text(i, j), place, above[j]);
      }
    }
  }

  const std::vector<std::string>& shapes() const { return shapes_; }

  // `dates` holds the verdicts on these shapes from `first` on.
  void settle(const std::vector<bool>& dates, const std::size_t first,
              std::vector<CellClass>& classes) const {
    for (const auto& [place, shape] : open_) {
      classes[place].kind = dates[first + shape] ? CellKind::value : CellKind::text;
    }
  }

 private:
  // `shape` is that of the cell above, which is most often the same.
  CellClass class_of(const std::string_view cell, const std::size_t place, std::uint32_t& shape) {
    if (cell.empty()) {
      return {};
    }
    if (!digit_signs_.empty() && is_among(as_written(cell), digit_signs_)) {
      return {CellKind::missing};
    }
    if (is_stored(cell)) {
      return {CellKind::value};
    }
    if (const auto simple = as_simple_number(cell)) {
      return {CellKind::value, number_marks(cell, *simple)};
    }
    if (shape >= shapes_.size() || !has_shape(cell, shapes_[shape])) {
      if (!may_be_value(cell)) {
        const bool sign = cell.size() <= longest_sign_ && is_among(cell, vocabulary_.missing_signs);
        return {sign ? CellKind::missing : CellKind::text};
      }
      shape = find_shape(cell);
    }
    const auto number = numeric_[shape] ? split_number(cell, vocabulary_.currencies) : std::nullopt;
    if (const auto marks = number ? number_marks(*number) : std::nullopt) {
      return {CellKind::value, *marks};
    }
    open_.emplace_back(static_cast<std::uint32_t>(place), shape);
    return {CellKind::text};
  }

  std::uint32_t find_shape(const std::string_view cell) {
    shape_.resize(cell.size());
    for (std::size_t i = 0; i < cell.size(); ++i) {
      shape_[i] = shape_letter(cell, i);
    }
    const auto [place, added] =
        numbers_.try_emplace(shape_, static_cast<std::uint32_t>(shapes_.size()));
    if (added) {
      shapes_.push_back(shape_);
      numeric_.push_back(split_number(shape_, vocabulary_.currencies).has_value());
    }
    return place->second;
  }

  const CellVocabulary& vocabulary_;
  std::vector<std::string> digit_signs_;
  std::size_t longest_sign_ = 0;
  std::unordered_map<std::string, std::uint32_t> numbers_;
  std::vector<std::string> shapes_;
  std::vector<bool> numeric_;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> open_;
  std::string shape_;
};

bool holds_word(std::string_view text, const std::vector<std::string>& words) {
  while (!text.empty()) {
    const auto size = static_cast<std::size_t>(
        std::find_if_not(text.begin(), text.end(), is_letter) - text.begin());
    if (size > 2 && is_among(text.substr(0, size), words)) {
      return true;
    }
    text.remove_prefix(std::min(size + 1, text.size()));
  }
  return false;
}

// A row with a value, and with text only in the columns of words.
bool is_plain_row(const TableView& view, const std::size_t row, const std::vector<bool>& worded,
                  const std::vector<std::string>& total_words) {
  bool valued = false;
  bool labelled = false;
  for (std::size_t j = 0; j < view.columns.size; ++j) {
    const CellKind kind = view.kind(row, j);
    if (kind == CellKind::text) {
      if (!worded[j] || (!labelled && holds_word(view.text(row, j), total_words))) {
        return false;
      }
      labelled = true;
    }
    valued = valued || (kind == CellKind::value && !worded[j]);
  }
  return valued;
}

}  // namespace

void classify_cells(const Execution& execution, CellTable& table,
                    const CellVocabulary& vocabulary) {
  std::vector<CellClass> classes(table.size());
  std::vector<Classifier> blocks(table.rows() / kRowBlock + 1, Classifier(vocabulary));
  parallel_for(execution, table.rows(), kRowBlock, [&](const Range rows) {
    blocks[rows.begin / kRowBlock].classify(table, rows, classes);
  });
  std::vector<std::string> shapes;
  for (const Classifier& block : blocks) {
    shapes.insert(shapes.end(), block.shapes().begin(), block.shapes().end());
  }
  const std::vector<bool> dates =
      shapes.empty() ? std::vector<bool>() : vocabulary.are_dates(shapes);
  std::size_t first = 0;
  for (const Classifier& block : blocks) {
    block.settle(dates, first, classes);
    first += block.shapes().size();
  }
  table.set_classes(std::move(classes));
}

// Most views leave out a few rows and keep the order. It is then quicker to count those.
std::vector<int> count_kinds(const TableView& view) {
  std::vector<int> counts(kCellKinds * view.columns.size);
  const auto add = [&](const std::size_t row, const int sign) {
    for (std::size_t j = 0; j < view.columns.size; ++j) {
      const CellKind kind =
          view.table.class_of(row, static_cast<std::size_t>(view.columns[j] - 1)).kind;
      counts[kCellKinds * j + static_cast<std::size_t>(kind)] += sign;
    }
  };
  if (2 * view.rows.size < view.table.rows() ||
      std::adjacent_find(view.rows.begin(), view.rows.end(), std::greater_equal<>()) !=
          view.rows.end()) {
    for (const int row : view.rows) {
      add(static_cast<std::size_t>(row - 1), 1);
    }
    return counts;
  }
  for (std::size_t j = 0; j < view.columns.size; ++j) {
    const KindCounts own = view.table.counts(static_cast<std::size_t>(view.columns[j] - 1));
    std::copy(own.begin(), own.end(), &counts[kCellKinds * j]);
  }
  std::size_t next = 0;
  for (std::size_t i = 0; i <= view.rows.size; ++i, ++next) {
    const std::size_t kept =
        i < view.rows.size ? static_cast<std::size_t>(view.rows[i] - 1) : view.table.rows();
    for (; next < kept; ++next) {
      add(next, -1);
    }
  }
  return counts;
}

std::vector<int> notable_rows(const Execution& execution, const TableView& view,
                              const SpanOf<const int> lines,
                              const std::vector<std::string>& total_words) {
  constexpr std::size_t kEnd = 1000;
  constexpr std::size_t kNeighbours = 3;
  const std::vector<int> counts = count_kinds(view);
  std::vector<bool> worded(view.columns.size);
  for (std::size_t j = 0; j < worded.size(); ++j) {
    worded[j] = counts[kCellKinds * j + static_cast<std::size_t>(CellKind::text)] >
                counts[kCellKinds * j + static_cast<std::size_t>(CellKind::value)];
  }
  const std::size_t count = view.rows.size;
  std::vector<std::uint8_t> odd(count);
  parallel_for(execution, count, kRowBlock, [&](const Range rows) {
    for (std::size_t i = rows.begin; i < rows.end; ++i) {
      odd[i] =
          static_cast<std::uint8_t>(i < kEnd || i + kEnd >= count || lines[i] > lines[i - 1] + 1 ||
                                    !is_plain_row(view, i, worded, total_words));
    }
  });
  std::vector<int> notable;
  std::size_t next = 0;
  for (std::size_t i = 0; i < count; ++i) {
    if (odd[i] != 0) {
      next = std::max(next, i - std::min(i, kNeighbours));
      while (next < std::min(count, i + kNeighbours + 1)) {
        notable.push_back(static_cast<int>(++next));
      }
    }
  }
  return notable;
}

DayText without_time(const std::string_view date) {
  const std::size_t colon = date.find(':');
  if (colon == std::string_view::npos || colon + 1 == date.size() || !is_digit(date[colon + 1])) {
    return {date, false};
  }
  const std::size_t hour = date.find_last_not_of("0123456789", colon - 1) + 1;
  const std::string_view time = date.substr(hour);
  const std::string_view clock = time.substr(0, time.find_first_not_of("0123456789:"));
  const bool twelve_at_night =
      clock.substr(0, 2) == "12" && time.find_first_of("aA") != std::string_view::npos;
  const std::size_t day_end = date.substr(0, hour).find_last_not_of(", Tt") + 1;
  return {date.substr(0, day_end),
          clock.find_first_not_of("0:", twelve_at_night ? 2 : 0) != std::string_view::npos};
}

}  // namespace estrisk
