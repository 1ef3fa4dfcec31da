// Any bytes as the value of an XML attribute.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "formats/utf8.hpp"

namespace naw::io {

/// Returns how one valid UTF-8 character is written between double quotes. Empty if XML 1.0 has no
/// way to write it.
inline std::string_view xml_character(std::string_view character) {
  if (character == "&") return "&amp;";
  if (character == "<") return "&lt;";
  if (character == ">") return "&gt;";
  if (character == "\"") return "&quot;";
  // A parser would turn these three into blanks.
  if (character == "\t") return "&#9;";
  if (character == "\n") return "&#10;";
  if (character == "\r") return "&#13;";
  const bool is_control = static_cast<unsigned char>(character[0]) < ' ';
  const bool is_noncharacter = character == "\xef\xbf\xbe" || character == "\xef\xbf\xbf";
  return is_control || is_noncharacter ? std::string_view() : character;
}

/// Returns ` name="value"`, or nothing if the value is empty. A byte that is not valid UTF-8 and a
/// character that XML forbids each become U+FFFD.
inline std::string xml_attribute(std::string_view name, std::string_view value) {
  constexpr std::string_view replacement = "\xef\xbf\xbd";
  if (value.empty()) return {};
  std::string text = " ";
  text.append(name).append("=\"");
  while (!value.empty()) {
    const std::size_t length = character_length(value);
    const std::string_view written = length > 0 ? xml_character(value.substr(0, length)) : "";
    text += written.empty() ? replacement : written;
    value.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return text + '"';
}

}  // namespace naw::io
