// The passes over every line or cell of a file. In R each would make a string a cell, and every
// garbage collection visits every string.
#include <algorithm>
#include <string_view>

#include "glue.h"
#include "text/numbers.h"
#include "text/rows.h"

using namespace estrisk;

namespace {

std::string_view text_at(const Rcpp::CharacterVector& texts, const R_xlen_t i) {
  SEXP text = STRING_ELT(texts, i);
  return {CHAR(text), static_cast<std::size_t>(LENGTH(text))};
}

// `stored_mark` in R.
bool is_stored(const std::string_view cell) { return !cell.empty() && cell.front() == '\001'; }

template <typename Test>
Rcpp::LogicalVector test_cells(const Rcpp::CharacterVector& cells, const Test test) {
  const R_xlen_t count = cells.size();
  Rcpp::LogicalVector passed(count);
  for (R_xlen_t i = 0; i < count; ++i) {
    const bool again = i > 0 && STRING_ELT(cells, i) == STRING_ELT(cells, i - 1);
    passed[i] = again ? passed[i - 1] : static_cast<int>(test(text_at(cells, i)));
  }
  return passed;
}

}  // namespace

// The first `most` lines that are not blank.
// [[Rcpp::export(rng = false)]]
Rcpp::List opening_lines_cpp(const Rcpp::CharacterVector& text, const int skip, const int last,
                             const int most) {
  LineReader reader(text_at(text, 0), skip, last);
  std::vector<std::string> lines;
  std::vector<int> numbers;
  while (static_cast<int>(lines.size()) < most && reader.advance_past_blanks()) {
    lines.emplace_back(reader.line());
    numbers.push_back(reader.number());
  }
  return Rcpp::List::create(Rcpp::Named("text") = lines, Rcpp::Named("line") = numbers);
}

// The fields of TextRows. `csv` is padded, and is empty if it would pass `most_cells`.
// [[Rcpp::export(rng = false)]]
Rcpp::List square_rows_cpp(const Rcpp::CharacterVector& text, const int skip, const int last,
                           const std::string& delimiter, const double most_cells) {
  using Rcpp::Named;
  const TextRows rows = split_rows(LineReader(text_at(text, 0), skip, last), delimiter[0]);
  const int width =
      rows.widths.empty() ? 0 : *std::max_element(rows.widths.begin(), rows.widths.end());
  const bool fits = static_cast<double>(rows.widths.size()) * width <= most_cells;
  const std::string csv = fits ? padded_csv(rows, width) : "";
  return Rcpp::List::create(Named("csv") = Rcpp::RawVector(csv.begin(), csv.end()),
                            Named("line") = rows.lines, Named("width") = rows.widths,
                            Named("joined") = rows.joined, Named("unclosed") = rows.unclosed);
}

// Whether each cell may have spaces or guards to remove.
// [[Rcpp::export(rng = false)]]
Rcpp::LogicalVector is_untidy_cpp(const Rcpp::CharacterVector& cells) {
  return test_cells(cells, [](const std::string_view cell) {
    const auto holds = [](const std::string_view text, const auto part) {
      return text.find(part) != std::string_view::npos;
    };
    const auto wide = [](const char letter) { return static_cast<unsigned char>(letter) > 127; };
    return !cell.empty() &&
           (holds(" \t\n\v\f\r='", cell.front()) || holds(" \t\n\v\f\r", cell.back()) ||
            std::any_of(cell.begin(), cell.end(), wide));
  });
}

// Whether each cell is digits alone that a number would not keep: a leading zero, or over 15.
// [[Rcpp::export(rng = false)]]
Rcpp::LogicalVector is_code_cpp(const Rcpp::CharacterVector& cells) {
  return test_cells(cells, [](const std::string_view cell) {
    return cell.size() > 1 && (cell.front() == '0' || cell.size() > 15) &&
           cell.find_first_not_of("0123456789") == std::string_view::npos;
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::LogicalVector is_number_cpp(const Rcpp::CharacterVector& cells,
                                  const std::vector<std::string>& currencies) {
  return test_cells(cells, [&](const std::string_view cell) {
    const auto number = split_number(cell, currencies);
    return number ? fits_decimal(number->digits, '.') || fits_decimal(number->digits, ',')
                  : is_stored(cell);
  });
}

// Each cell's value under a decimal point and under a decimal comma, or NA.
// [[Rcpp::export(rng = false)]]
Rcpp::List read_numbers_cpp(const Rcpp::CharacterVector& cells,
                            const std::vector<std::string>& currencies) {
  using Rcpp::Named;
  const R_xlen_t count = cells.size();
  Rcpp::NumericVector point(count, NA_REAL);
  Rcpp::NumericVector comma(count, NA_REAL);
  Rcpp::LogicalVector percent(count);
  Rcpp::IntegerVector currency(count);
  for (R_xlen_t i = 0; i < count; ++i) {
    const std::string_view cell = text_at(cells, i);
    if (is_stored(cell)) {
      point[i] = comma[i] = R_strtod(cell.data() + 1, nullptr);
    } else if (const auto number = split_number(cell, currencies)) {
      const auto value = [&](const char decimal) {
        if (!fits_decimal(number->digits, decimal)) {
          return NA_REAL;
        }
        const double size = R_strtod(plain_digits(*number, decimal).c_str(), nullptr);
        return number->negative ? 0.0 - size : size;
      };
      point[i] = value('.');
      comma[i] = value(',');
      percent[i] = static_cast<int>(number->percent);
      currency[i] = number->currency;
    }
  }
  return Rcpp::List::create(Named(".") = point, Named(",") = comma, Named("percent") = percent,
                            Named("currency") = currency);
}
