// Numbers as people write them, in UTF-8.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace estrisk {

// Up to 19 digits with at most a minus and one mark, which is what nearly every cell holds.
struct SimpleNumber {
  std::uint64_t digits = 0;
  int decimals = 0;
  char mark = 0;
  bool negative = false;
  bool may_group = false;  // whether the mark could also be one of thousands, as in 1,234
};

std::optional<SimpleNumber> as_simple_number(std::string_view text);

// With its mark as the decimal one. It is rounded as R rounds the same digits.
double decimal_value(const SimpleNumber& number);

struct WrittenNumber {
  std::string digits;  // with their marks; a space or an apostrophe between thousands becomes _
  std::string_view exponent;
  bool negative = false;
  bool percent = false;
  int currency = 0;  // counts from 1
};

// Takes the sign, the currency and the per cent sign off a text, if it has the shape of a number.
std::optional<WrittenNumber> split_number(std::string_view text,
                                          const std::vector<std::string>& currencies);

// Whether the digits can be read with that decimal mark. Indian groups of two count as thousands.
bool fits_decimal(std::string_view digits, char decimal);

// The size of the number, as a program would write it.
std::string plain_digits(const WrittenNumber& number, char decimal);

// The NumberMarks of a cell. The second has none if it fits neither decimal mark.
std::uint8_t number_marks(std::string_view text, const SimpleNumber& number);
std::optional<std::uint8_t> number_marks(const WrittenNumber& number);

}  // namespace estrisk
