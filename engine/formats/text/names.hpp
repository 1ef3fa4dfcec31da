// What the name of a column means.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

namespace naw::io {

/// The names of x and y, from the best pair to the worst: a file with both x and longitude means x.
/// They are chosen as a pair, since a lone "n" is more often a count than a northing. Then the
/// names of z, likewise: beside a reduced level, "height" is that of the surveyor's rod.
enum class Family {
  xy,
  grid,
  globe,
  initials,
  rare_grid,
  rare_globe,
  z,
  elevation,
  reduced_level,
  level,
  height,
  rare_height
};

struct Meaning {
  std::size_t axis;
  Family family;

  /// A rare name may be an everyday word of some language, so it takes more to believe it.
  [[nodiscard]] bool is_rare() const;
};

/// In any case and without its unit: "X (m)", "x_mm", "X/m" and "//X" are all "x".
std::optional<Meaning> meaning_of(std::string_view name);

/// Whether it is a known name letter for letter, but for its case.
bool is_bare_name(std::string_view name);

/// The axis whose common name a cell is, or starts or ends with, as "field.x" does.
std::optional<std::size_t> axis_hinted(std::string_view cell);

/// Whether any word of `text` is a name of east (axis 0) or north (axis 1), as in "X (north)".
bool mentions_direction(std::string_view text, std::size_t axis);

bool is_unit(std::string_view word);

}  // namespace naw::io
