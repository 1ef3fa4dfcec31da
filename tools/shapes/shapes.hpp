// Seeded synthetic point sets, shared by `naw generate`, naw-bench and the tests.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace naw::shapes {

using Cloud = std::vector<std::array<double, 3>>;

struct Shape {
  std::string_view name;
  std::string_view description;
  /// 2 if z is always 0, else 3.
  int dimensions;
  /// Exactly `count` points, the same for the same seed.
  Cloud (*generate)(std::size_t count, std::uint64_t seed);
};

std::span<const Shape> all();

/// Throws std::invalid_argument, listing the names, if there is no such shape.
const Shape& find(std::string_view name);

}  // namespace naw::shapes
