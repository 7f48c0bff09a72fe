// Numbers as people write them, in UTF-8.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace estrisk {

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

}  // namespace estrisk
