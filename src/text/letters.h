// Tests of ASCII letters that, unlike those of <cctype>, do not depend on the locale.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace estrisk {

inline bool is_digit(const char letter) { return letter >= '0' && letter <= '9'; }

// Eight bytes at a time.
inline bool is_ascii(std::string_view text) {
  std::uint64_t bits = 0;
  for (; text.size() >= sizeof bits; text.remove_prefix(sizeof bits)) {
    std::uint64_t word = 0;
    std::memcpy(&word, text.data(), sizeof word);
    bits |= word;
  }
  for (const char letter : text) {
    bits |= static_cast<unsigned char>(letter);
  }
  return (bits & 0x8080808080808080U) == 0;
}

inline char lower_case(const char letter) {
  return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

inline bool is_letter(const char letter) {
  return lower_case(letter) >= 'a' && lower_case(letter) <= 'z';
}

inline bool same_letters(const std::string_view a, const std::string_view b) {
  return a.size() == b.size() &&
         std::equal(a.begin(), a.end(), b.begin(),
                    [](const char x, const char y) { return lower_case(x) == lower_case(y); });
}

}  // namespace estrisk
