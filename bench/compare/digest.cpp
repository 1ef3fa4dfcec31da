#include "digest.hpp"

#include "random.hpp"

namespace naw::bench {
namespace {

std::uint64_t mix(std::uint64_t hash, std::uint64_t value) {
  return shapes::Random(shapes::Random(hash).bits() + value).bits();
}

double weight_of(std::size_t index) { return shapes::Random(index).unit(); }

/// A triangle or a ring, by its directed edges.
std::uint64_t hash_cycle(std::span<const std::uint32_t> rows) {
  std::uint64_t hash = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) hash += mix(rows[i], rows[(i + 1) % rows.size()]);
  return mix(hash, rows.size());
}

Digest digest_values(std::span<const double> values) {
  Digest digest;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (values[i] == no_data) {
      digest.hash = mix(digest.hash, i);
    } else {
      digest.sum += weight_of(i) * values[i];
    }
  }
  return digest;
}

Digest digest_places(std::span<const Triangle> mesh, std::span<const std::uint32_t> places) {
  Digest digest;
  for (const std::uint32_t place : places) {
    digest.hash = mix(digest.hash, place == none ? 0 : hash_cycle(mesh[place]));
  }
  return digest;
}

Digest digest_outlines(std::span<const Outline> polygons) {
  Digest digest;
  for (const Outline& polygon : polygons) {
    std::uint64_t holes = 0;
    for (const auto& hole : polygon.holes) holes += hash_cycle(hole);
    digest.hash += mix(hash_cycle(polygon.shell), holes);
  }
  return digest;
}

Digest digest_triangles(const PointSet& points, std::span<const Triangle> triangles) {
  Digest digest;
  std::vector<bool> is_corner(points.size());
  for (const Triangle& triangle : triangles) {
    digest.hash += hash_cycle(triangle);
    for (const std::uint32_t row : triangle) is_corner[row] = true;
  }
  for (std::size_t row = 0; row < is_corner.size(); ++row) {
    if (is_corner[row]) digest.sum += weight_of(row);
  }
  return digest;
}

}  // namespace

Digest digest_of(const PointSet& points, const Output& output) {
  return digest_triangles(points, triangles_of(output));
}

Digest digest_of(std::span<const PointSet> batch, std::span<const Result<Triangulation>> meshes) {
  Digest digest;
  for (std::size_t set = 0; set < batch.size(); ++set) {
    digest.add(digest_triangles(batch[set], meshes[set].value().triangles()));
  }
  return digest;
}

Digest digest_of(const QueryScene& scene, const QueryResult& result) {
  if (const auto* raster = std::get_if<std::vector<double>>(&result)) return digest_values(*raster);
  if (const auto* cells = std::get_if<Voronoi>(&result)) return digest_values(cells->areas);
  if (const auto* places = std::get_if<std::vector<std::uint32_t>>(&result)) {
    return digest_places(scene.mesh.triangles(), *places);
  }
  return digest_outlines(std::get<std::vector<Outline>>(result));
}

}  // namespace naw::bench
