#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/ranges.h>

#include "formats/fault.hpp"

namespace naw::io {

/// The attributes that features have, as far as they bear on ReadOptions::z_field.
struct Fields {
  bool has_z_field = false;
  /// The first few, for a message.
  std::vector<std::string> names{};

  void add(std::string_view name) {
    constexpr std::size_t most_names = 40;
    if (names.size() < most_names && std::ranges::find(names, name) == names.end())
      names.emplace_back(name);
  }

  void add(const Fields& others) {
    has_z_field = has_z_field || others.has_z_field;
    for (const std::string& name : others.names) add(name);
  }

  /// Fails if a field is asked for, and is not among these.
  void require(const std::string& z_field) const {
    if (z_field.empty() || has_z_field) return;
    std::vector<std::string> quoted(names.size());
    std::ranges::transform(names, quoted.begin(), excerpt);
    if (quoted.empty())
      refuse("`z_field`: no file has the field {}, nor any other", excerpt(z_field));
    refuse("`z_field`: no file has the field {}; there are {}", excerpt(z_field),
           fmt::join(quoted, ", "));
  }
};

}  // namespace naw::io
