// Well-known text as a tree: OGC's version 1, ESRI's dialect of it, and version 2 (ISO 19162).
#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace naw::io {

/// A keyword and its bracketed items, or a bare value. Looking for what is absent gives an empty
/// node, so that lookups can be chained.
struct Wkt {
  using Keywords = std::initializer_list<std::string_view>;

  /// A keyword in capitals, or a value as it was written, with any quotes.
  std::string word{};
  std::vector<Wkt> items{};

  explicit operator bool() const { return !word.empty(); }
  [[nodiscard]] bool is(Keywords keywords) const;
  /// The first item with one of these keywords.
  [[nodiscard]] const Wkt& find(Keywords keywords) const;
  [[nodiscard]] const Wkt& at(std::size_t item) const;
  /// The word, without quotes.
  [[nodiscard]] std::string_view value() const;
  [[nodiscard]] std::string_view name() const { return at(0).value(); }
  /// 0 unless that item is a finite number.
  [[nodiscard]] double number(std::size_t item = 1) const;
  /// On one line, without spaces.
  [[nodiscard]] std::string text() const;
};

/// ESRI writes a vertical system after the horizontal one, with nothing around the pair. This is
/// the word of the node that holds them.
inline constexpr std::string_view esri_pair = ",";

/// Empty if the text is malformed.
Wkt parse_wkt(std::string_view text);

/// Without what is only for people to read: areas of use, scopes and remarks.
Wkt without_remarks(Wkt wkt);

/// The parts of a system, out of any compound or bound one. Either may be empty.
const Wkt& horizontal_part(const Wkt& system);
const Wkt& vertical_part(const Wkt& system);

/// In metres or radians, or 0 if it is not given.
double unit_of(const Wkt& part);

/// The number that an authority, such as "epsg", gives the node itself, or 0.
unsigned code_of(const Wkt& node, std::string_view authority = "epsg");

}  // namespace naw::io
