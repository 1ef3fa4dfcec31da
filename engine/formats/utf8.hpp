// Telling valid UTF-8 from other bytes, for outputs that may hold nothing else.
#pragma once

#include <cstddef>
#include <string_view>

namespace naw::io {

/// Counts the bytes in the first character of `text`. Returns 0 if that is not valid UTF-8.
inline std::size_t character_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return 1;
  const std::size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (lead < 0xc0 || lead > 0xf4 || text.size() < length) return 0;
  unsigned code = lead & (0x7fU >> length);
  for (const char next : text.substr(1, length - 1)) {
    if ((next & 0xc0) != 0x80) return 0;
    code = code << 6 | (next & 0x3f);
  }
  constexpr unsigned least_code[] = {0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xd800 && code < 0xe000;
  return code < least_code[length - 2] || code > 0x10ffff || surrogate ? 0 : length;
}

}  // namespace naw::io
