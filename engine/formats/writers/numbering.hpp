#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace naw::io {

/// The number that a file gives each of some points, such as its row in the input.
struct Numbering {
  /// Empty if they are numbered as they stand.
  std::span<const std::uint64_t> numbers{};

  std::uint64_t operator()(std::size_t point) const {
    return numbers.empty() ? point : numbers[point];
  }
};

}  // namespace naw::io
