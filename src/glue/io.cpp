// Entry points of the readers. A file's cells stay in C++, and R asks for those that it needs:
// a string for each would take most of the time and memory. A `table` is a list with the `store`
// of cells, and the `row` and `column` numbers that belong to it.
#include <algorithm>
#include <fstream>
#include <limits>
#include <memory>
#include <string_view>
#include <unordered_map>

#include "glue/convert.h"
#include "text/kinds.h"
#include "text/numbers.h"
#include "text/rows.h"

using namespace estrisk;

namespace {

using CellStore = Rcpp::XPtr<CellTable>;

using FileBytes = Rcpp::XPtr<std::vector<char>>;

// From a raw vector, or from load_file_cpp().
std::string_view bytes_of(SEXP bytes) {
  if (TYPEOF(bytes) == RAWSXP) {
    return {reinterpret_cast<const char*>(RAW(bytes)), static_cast<std::size_t>(Rf_xlength(bytes))};
  }
  const FileBytes file(bytes);
  return {file->data(), file->size()};
}

SEXP as_string(const std::string_view text) {
  return Rf_mkCharLenCE(text.empty() ? "" : text.data(), static_cast<int>(text.size()), CE_UTF8);
}

template <typename Text>
Rcpp::CharacterVector as_strings(const std::vector<Text>& texts) {
  Rcpp::CharacterVector strings(texts.size());
  for (std::size_t i = 0; i < texts.size(); ++i) {
    SET_STRING_ELT(strings, static_cast<R_xlen_t>(i), as_string(texts[i]));
  }
  return strings;
}

SpanOf<const int> integers_in(const Rcpp::List& list, const char* const name) {
  SEXP element = list[name];
  if (TYPEOF(element) != INTSXP) {
    Rcpp::stop("`%s` must hold integers.", name);
  }
  return {INTEGER(element), static_cast<std::size_t>(Rf_xlength(element))};
}

TableView view_of(const Rcpp::List& table) {
  SEXP store = table["store"];
  const TableView view{*CellStore(store), integers_in(table, "row"), integers_in(table, "column")};
  int least = 1;
  int most = 0;
  for (const int row : view.rows) {
    least = std::min(least, row);
    most = std::max(most, row);
  }
  if (least < 1 || static_cast<std::size_t>(most) > view.table.rows()) {
    Rcpp::stop("The table has no such row.");
  }
  return view;
}

// NA if the cell is no number under that mark, and nothing if only R's parser can read it.
std::optional<double> quick_value(const std::string_view cell, const char decimal,
                                  const std::vector<std::string>& currencies) {
  const auto simple = as_simple_number(as_written(cell));
  if (simple && (simple->mark == 0 || simple->mark == decimal || is_stored(cell))) {
    return decimal_value(*simple);
  }
  if (is_stored(cell)) {
    return std::nullopt;
  }
  const auto number = split_number(cell, currencies);
  if (!number || !fits_decimal(number->digits, decimal)) {
    return NA_REAL;
  }
  auto plain = as_simple_number(plain_digits(*number, decimal));
  if (!plain) {
    return std::nullopt;
  }
  plain->negative = number->negative;
  return decimal_value(*plain);
}

double parsed_value(const std::string_view cell, const char decimal,
                    const std::vector<std::string>& currencies) {
  const auto number = split_number(cell, currencies);
  const std::string digits =
      number ? plain_digits(*number, decimal) : std::string(as_written(cell));
  const double size = R_strtod(digits.c_str(), nullptr);
  return number && number->negative ? 0.0 - size : size;
}

}  // namespace

// A file's bytes outside R's heap, where they would set off a collection of garbage. NULL if the
// file cannot be read this way.
// [[Rcpp::export(rng = false)]]
SEXP load_file_cpp(const std::string& path, const double size) {
  auto bytes = std::make_unique<std::vector<char>>(static_cast<std::size_t>(size));
  std::ifstream file(path, std::ios::binary);
  file.read(bytes->data(), static_cast<std::streamsize>(size));
  return file ? static_cast<SEXP>(FileBytes(bytes.release())) : R_NilValue;
}

// [[Rcpp::export(rng = false)]]
void unload_file_cpp(SEXP bytes) {
  if (TYPEOF(bytes) == EXTPTRSXP) {
    FileBytes(bytes).release();
  }
}

// [[Rcpp::export(rng = false)]]
bool is_utf8_cpp(SEXP bytes) { return is_utf8_text(bytes_of(bytes)); }

// The first `most` lines that are not blank.
// [[Rcpp::export(rng = false)]]
Rcpp::List opening_lines_cpp(SEXP bytes, const int skip, const int last, const int most) {
  LineReader reader(bytes_of(bytes), skip, last);
  std::vector<std::string_view> lines;
  std::vector<int> numbers;
  while (static_cast<int>(lines.size()) < most && reader.advance_past_blanks()) {
    lines.push_back(reader.line());
    numbers.push_back(reader.number());
  }
  return Rcpp::List::create(Rcpp::Named("text") = as_strings(lines), Rcpp::Named("line") = numbers);
}

// The fields of TextRows, with the `width` of each row.
// [[Rcpp::export(rng = false)]]
Rcpp::List split_rows_cpp(SEXP bytes, const int skip, const int last, const std::string& delimiter,
                          const double most_cells) {
  using Rcpp::Named;
  TextRows rows = split_rows(LineReader(bytes_of(bytes), skip, last), delimiter[0],
                             static_cast<std::size_t>(most_cells));
  Rcpp::IntegerVector widths(rows.cells.rows());
  for (std::size_t i = 0; i < rows.cells.rows(); ++i) {
    widths[static_cast<R_xlen_t>(i)] = static_cast<int>(rows.cells.width(i));
  }
  const CellStore store(std::make_unique<CellTable>(std::move(rows.cells)).release());
  return Rcpp::List::create(Named("store") = store, Named("line") = rows.lines,
                            Named("width") = widths, Named("joined") = rows.joined,
                            Named("unclosed") = rows.unclosed);
}

// [[Rcpp::export(rng = false)]]
SEXP store_cells_cpp(const Rcpp::CharacterMatrix& cells) {
  const CellStore store(std::make_unique<CellTable>().release());
  const R_xlen_t rows = cells.nrow();
  const R_xlen_t columns = cells.ncol();
  for (R_xlen_t i = 0; i < rows; ++i) {
    for (R_xlen_t j = 0; j < columns; ++j) {
      store->add_cell(CHAR(STRING_ELT(cells, j * rows + i)));
    }
    store->end_row();
  }
  return store;
}

// Must come before any question about kinds.
// [[Rcpp::export(rng = false)]]
void classify_cells_cpp(SEXP store, const std::vector<std::string>& currencies,
                        const std::vector<std::string>& missing_signs,
                        const Rcpp::Function& are_dates, const Rcpp::List& engine) {
  const auto ask = [&are_dates](const std::vector<std::string>& shapes) {
    return Rcpp::as<std::vector<bool>>(are_dates(as_strings(shapes)));
  };
  classify_cells(glue::execution_of(engine), *CellStore(store), {currencies, missing_signs, ask});
}

// Column by column.
// [[Rcpp::export(rng = false)]]
Rcpp::CharacterVector cell_text_cpp(const Rcpp::List& table) {
  const TableView view = view_of(table);
  Rcpp::CharacterVector texts(view.rows.size * view.columns.size);
  R_xlen_t at = 0;
  for (std::size_t j = 0; j < view.columns.size; ++j) {
    for (std::size_t i = 0; i < view.rows.size; ++i) {
      SET_STRING_ELT(texts, at++, as_string(as_written(view.text(i, j))));
    }
  }
  return texts;
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cell_kinds_cpp(const Rcpp::List& table) {
  const TableView view = view_of(table);
  Rcpp::IntegerVector kinds(view.rows.size * view.columns.size);
  int* next = kinds.begin();
  for (std::size_t j = 0; j < view.columns.size; ++j) {
    for (std::size_t i = 0; i < view.rows.size; ++i) {
      *next++ = static_cast<int>(view.kind(i, j));
    }
  }
  return kinds;
}

// [[Rcpp::export(rng = false)]]
std::vector<int> count_kinds_cpp(const Rcpp::List& table) { return count_kinds(view_of(table)); }

// The rows, from 1, in which every cell is blank.
// [[Rcpp::export(rng = false)]]
std::vector<int> blank_rows_cpp(const Rcpp::List& table) {
  const TableView view = view_of(table);
  std::vector<int> blank;
  for (std::size_t i = 0; i < view.rows.size; ++i) {
    std::size_t j = 0;
    while (j < view.columns.size && view.kind(i, j) == CellKind::blank) {
      ++j;
    }
    if (j == view.columns.size) {
      blank.push_back(static_cast<int>(i + 1));
    }
  }
  return blank;
}

// [[Rcpp::export(rng = false)]]
std::vector<int> notable_rows_cpp(const Rcpp::List& table,
                                  const std::vector<std::string>& total_words,
                                  const Rcpp::List& engine) {
  return notable_rows(glue::execution_of(engine), view_of(table), integers_in(table, "line"),
                      total_words);
}

// The functions below read the table's first column.

// All the NumberMarks that some cell has.
// [[Rcpp::export(rng = false)]]
int marks_seen_cpp(const Rcpp::List& table) {
  const TableView view = view_of(table);
  unsigned seen = 0;
  for (std::size_t i = 0; i < view.rows.size; ++i) {
    seen |= view.class_of(i, 0).marks;
  }
  return static_cast<int>(seen);
}

// The rows, from 1, that have one of these NumberMarks.
// [[Rcpp::export(rng = false)]]
std::vector<int> marked_rows_cpp(const Rcpp::List& table, const int marks) {
  const TableView view = view_of(table);
  std::vector<int> rows;
  for (std::size_t i = 0; i < view.rows.size; ++i) {
    if ((view.class_of(i, 0).marks & static_cast<unsigned>(marks)) != 0) {
      rows.push_back(static_cast<int>(i + 1));
    }
  }
  return rows;
}

// Each cell's currency, counted from 1, or 0 for none.
// [[Rcpp::export(rng = false)]]
std::vector<int> currencies_cpp(const Rcpp::List& table, const std::vector<std::string>& currencies,
                                const Rcpp::List& engine) {
  const TableView view = view_of(table);
  std::vector<int> found(view.rows.size);
  parallel_for(glue::execution_of(engine), found.size(), kRowBlock, [&](const Range rows) {
    for (std::size_t i = rows.begin; i < rows.end; ++i) {
      found[i] = split_number(view.text(i, 0), currencies).value_or(WrittenNumber{}).currency;
    }
  });
  return found;
}

// NA where a cell is no number under that decimal mark.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector read_numbers_cpp(const Rcpp::List& table, const std::string& decimal,
                                     const std::vector<std::string>& currencies,
                                     const Rcpp::List& engine) {
  // No quick value is infinite, so that can mark the cells that are left to the main thread.
  static constexpr double kLeft = std::numeric_limits<double>::infinity();
  const TableView view = view_of(table);
  Rcpp::NumericVector result = glue::new_vector(static_cast<double>(view.rows.size), engine);
  const Span values = glue::output(result);
  parallel_for(glue::execution_of(engine), values.size, kRowBlock, [&](const Range rows) {
    for (std::size_t i = rows.begin; i < rows.end; ++i) {
      values[i] = view.kind(i, 0) == CellKind::value
                      ? quick_value(view.text(i, 0), decimal[0], currencies).value_or(kLeft)
                      : NA_REAL;
    }
  });
  for (std::size_t i = 0; i < values.size; ++i) {
    if (values[i] == kLeft) {
      values[i] = parsed_value(view.text(i, 0), decimal[0], currencies);
    }
  }
  return result;
}

// NA for the texts that are `absent`.
// [[Rcpp::export(rng = false)]]
Rcpp::CharacterVector read_words_cpp(const Rcpp::List& table,
                                     const std::vector<std::string>& absent) {
  const TableView view = view_of(table);
  Rcpp::CharacterVector words(view.rows.size);
  for (std::size_t i = 0; i < view.rows.size; ++i) {
    const std::string_view word = as_written(view.text(i, 0));
    const bool missing = std::find(absent.begin(), absent.end(), word) != absent.end();
    SET_STRING_ELT(words, static_cast<R_xlen_t>(i), missing ? NA_STRING : as_string(word));
  }
  return words;
}

// The distinct `text` of the days, the place there of each row's `day`, and whether any is `timed`.
// [[Rcpp::export(rng = false)]]
Rcpp::List distinct_days_cpp(const Rcpp::List& table) {
  const TableView view = view_of(table);
  Rcpp::IntegerVector places(view.rows.size, NA_INTEGER);
  std::unordered_map<std::string_view, int> known;
  std::vector<std::string_view> days;
  bool timed = false;
  int place = 0;
  for (std::size_t i = 0; i < view.rows.size; ++i) {
    if (view.kind(i, 0) == CellKind::value) {
      const DayText date = without_time(as_written(view.text(i, 0)));
      if (place == 0 || days[static_cast<std::size_t>(place - 1)] != date.day) {
        const auto [entry, added] = known.try_emplace(date.day, static_cast<int>(days.size()) + 1);
        if (added) {
          days.push_back(date.day);
        }
        place = entry->second;
      }
      places[static_cast<R_xlen_t>(i)] = place;
      timed = timed || date.timed;
    }
  }
  return Rcpp::List::create(Rcpp::Named("text") = as_strings(days), Rcpp::Named("day") = places,
                            Rcpp::Named("timed") = timed);
}
