// Defines what numbers.h declares.

#include "text/numbers.h"

#include <algorithm>
#include <array>
#include <initializer_list>

#include "text/cells.h"
#include "text/letters.h"

namespace estrisk {
namespace {

using Choices = std::initializer_list<std::string_view>;

bool is_digit_or_mark(const char letter) {
  return is_digit(letter) || letter == '.' || letter == ',';
}

// Each take() removes what it finds from the front of the text.
bool take(std::string_view& text, const Choices choices) {
  for (const std::string_view choice : choices) {
    if (!text.empty() && text.front() == choice.front() &&
        text.substr(0, choice.size()) == choice) {
      text.remove_prefix(choice.size());
      return true;
    }
  }
  return false;
}

std::size_t take_digits(std::string_view& text) {
  const auto count =
      static_cast<std::size_t>(std::find_if_not(text.begin(), text.end(), is_digit) - text.begin());
  text.remove_prefix(count);
  return count;
}

// The plain, no-break, narrow and thin spaces.
bool take_space(std::string_view& text) {
  return take(text, {" ", "\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x89"});
}

int take_currency(std::string_view& text, const std::vector<std::string>& currencies) {
  for (std::size_t i = 0; i < currencies.size(); ++i) {
    const std::string& name = currencies[i];
    if (same_letters(text.substr(0, name.size()), name)) {
      text.remove_prefix(name.size());
      return static_cast<int>(i) + 1;
    }
  }
  return 0;
}

// The signs on one side of the digits, without spaces and the currency.
std::string take_signs(std::string_view& text, const std::vector<std::string>& currencies,
                       int& currency) {
  std::string signs;
  while (!text.empty() && !is_digit(text.front())) {
    const char first = text.front();
    if (take(text, {"-", "\xe2\x88\x92", "\xe2\x80\x93"})) {  // a hyphen, a minus or a dash
      signs += '-';
    } else if (take(text, {"+", "(", ")", "%"})) {
      signs += first;
    } else if (!take_space(text)) {
      const int found = currency == 0 ? take_currency(text, currencies) : 0;
      if (found == 0) {
        break;
      }
      currency = found;
    }
  }
  return signs;
}

std::string take_marked_digits(std::string_view& text) {
  std::string digits;
  while (!text.empty()) {
    std::string_view after = text;
    if (is_digit_or_mark(text.front())) {
      digits += text.front();
      text.remove_prefix(1);
    } else if ((take_space(after) || take(after, {"'", "\xe2\x80\x99"})) && !after.empty() &&
               is_digit(after.front())) {
      digits += '_';
      text = after;
    } else {
      break;
    }
  }
  return digits;
}

std::string_view take_exponent(std::string_view& text) {
  std::string_view after = text;
  if (!take(after, {"e-", "E-", "e+", "E+", "e", "E"}) || take_digits(after) == 0) {
    return {};
  }
  const std::string_view exponent = text.substr(0, text.size() - after.size());
  text = after;
  return exponent;
}

bool is_grouped(std::string_view whole) {
  const bool zero = whole.front() == '0';
  const std::size_t first = take_digits(whole);
  if (zero || first == 0 || first > 3) {
    return false;
  }
  const std::string_view mark = whole.substr(0, 1);
  std::size_t size = 3;
  while (size >= 2 && size <= 3 && take(whole, {mark})) {
    size = take_digits(whole);
  }
  return whole.empty() && size == 3;
}

unsigned decimal_marks(const char mark, const bool either) {
  if (mark == 0) {
    return 0;
  }
  if (either) {
    return mark == '.' ? kOpenPoint : kOpenComma;
  }
  return mark == '.' ? kPointOnly : kCommaOnly;
}

unsigned if_so(const bool condition, const unsigned mark) { return condition ? mark : 0U; }

bool is_code(const std::string_view text) {
  return text.size() > 1 && (text.front() == '0' || text.size() > 15) &&
         std::all_of(text.begin(), text.end(), is_digit);
}

}  // namespace

std::optional<SimpleNumber> as_simple_number(std::string_view text) {
  SimpleNumber number;
  number.negative = !text.empty() && text.front() == '-';
  text.remove_prefix(number.negative ? 1 : 0);
  std::size_t whole = text.size();
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (is_digit(text[i])) {
      number.digits = 10 * number.digits + static_cast<std::uint64_t>(text[i] - '0');
    } else if (number.mark == 0 && is_digit_or_mark(text[i])) {
      number.mark = text[i];
      whole = i;
    } else {
      return std::nullopt;
    }
  }
  const std::size_t count = text.size() - (number.mark == 0 ? 0 : 1);
  if (count == 0 || count > 19) {
    return std::nullopt;
  }
  number.decimals = static_cast<int>(count - whole);
  number.may_group = number.decimals == 3 && whole >= 1 && whole <= 3 && text.front() != '0';
  return number;
}

double decimal_value(const SimpleNumber& number) {
  static constexpr std::array<double, 20> kPowers{1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,
                                                  1e7,  1e8,  1e9,  1e10, 1e11, 1e12, 1e13,
                                                  1e14, 1e15, 1e16, 1e17, 1e18, 1e19};
  const auto size = static_cast<double>(static_cast<long double>(number.digits) /
                                        kPowers[static_cast<std::size_t>(number.decimals)]);
  return number.negative ? 0.0 - size : size;
}

std::optional<WrittenNumber> split_number(std::string_view text,
                                          const std::vector<std::string>& currencies) {
  WrittenNumber number;
  if (std::all_of(text.begin(), text.end(), is_digit_or_mark)) {
    number.digits = text;
    return std::any_of(text.begin(), text.end(), is_digit) ? std::optional(number) : std::nullopt;
  }
  std::string signs = take_signs(text, currencies, number.currency);
  number.digits = take_marked_digits(text);
  number.exponent = take_exponent(text);
  signs += '0';
  signs += take_signs(text, currencies, number.currency);
  const Choices shapes = {"0", "-0", "+0", "0-", "(0)", "0%", "-0%", "+0%", "0%-", "(0%)", "(0)%"};
  if (!text.empty() || std::none_of(number.digits.begin(), number.digits.end(), is_digit) ||
      std::find(shapes.begin(), shapes.end(), signs) == shapes.end()) {
    return std::nullopt;
  }
  number.negative = signs.find_first_of("-(") != std::string::npos;
  number.percent = signs.find('%') != std::string::npos;
  return number;
}

bool fits_decimal(const std::string_view digits, const char decimal) {
  const auto unmarked = [](std::string_view part) {
    take_digits(part);
    return part.empty();
  };
  const std::string_view whole = digits.substr(0, digits.find(decimal));
  return unmarked(digits.substr(std::min(whole.size() + 1, digits.size()))) &&
         (unmarked(whole) || is_grouped(whole));
}

std::string plain_digits(const WrittenNumber& number, const char decimal) {
  // The point of a percentage moves two places, since dividing would round twice.
  std::string plain = number.percent ? "00" : "";
  std::size_t point = std::string::npos;
  for (const char letter : number.digits) {
    if (letter == decimal) {
      point = plain.size();
    } else if (is_digit(letter)) {
      plain += letter;
    }
  }
  plain.insert(std::min(point, plain.size()) - (number.percent ? 2 : 0), 1, '.');
  return plain.append(number.exponent);
}

std::uint8_t number_marks(const std::string_view text, const SimpleNumber& number) {
  return static_cast<std::uint8_t>(decimal_marks(number.mark, number.may_group) |
                                   if_so(number.digits != 0, kNoPercent) |
                                   if_so(number.mark == 0 && is_code(text), kCode));
}

std::optional<std::uint8_t> number_marks(const WrittenNumber& number) {
  const bool point = fits_decimal(number.digits, '.');
  const bool comma = fits_decimal(number.digits, ',');
  if (!point && !comma) {
    return std::nullopt;
  }
  const std::size_t first = number.digits.find_first_of(".,");
  const char only = point ? '.' : ',';
  const char open = first == std::string::npos ? '\0' : number.digits[first];
  const bool zero = number.digits.find_first_of("123456789") == std::string::npos;
  return static_cast<std::uint8_t>(
      decimal_marks(point && comma ? open : only, point && comma) |
      if_so(number.percent, kPercent) | if_so(!number.percent && !zero, kNoPercent) |
      if_so(number.currency != 0, kCurrency) |
      if_so(number.digits.size() > 19 && is_code(number.digits), kCode));
}

}  // namespace estrisk
