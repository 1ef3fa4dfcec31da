// Character classes that, unlike <cctype>, ignore the host's locale.
#pragma once

#include <string>
#include <string_view>

namespace naw::io {

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

inline std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

}  // namespace naw::io
