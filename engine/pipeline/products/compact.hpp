#pragma once

#include <cstdint>

#include <naw/io.hpp>

#include "formats/row.hpp"
#include "runtime/pool.hpp"

namespace naw::io {

/// The points that a mesh's faces use, in their order.
struct UsedPoints {
  detail::Buffer<Row> points;
  /// For each point of the mesh that is used, its place among them.
  detail::Buffer<std::uint64_t> numbers;
};

UsedPoints used_points(const Mesh& mesh);

}  // namespace naw::io
