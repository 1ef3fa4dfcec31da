#pragma once

#include <cstdint>
#include <vector>

#include <naw/io.hpp>

#include "io/row.hpp"

namespace naw::io {

/// A copy of a mesh with only the points that its faces use, in their order.
class CompactMesh {
 public:
  explicit CompactMesh(const Mesh& full);
  CompactMesh(const CompactMesh&) = delete;
  CompactMesh& operator=(const CompactMesh&) = delete;

  [[nodiscard]] const Mesh& mesh() const { return mesh_; }

 private:
  std::vector<Row> points_;
  std::vector<Triangle> triangles_;
  std::vector<std::vector<std::uint32_t>> corners_;
  std::vector<Polygon> polygons_;
  Mesh mesh_;
};

}  // namespace naw::io
