// Binary glTF 2.0: a header, a chunk of JSON that describes the scene, and a chunk with the
// positions and then the indices.
#include <cmath>
#include <limits>

#include <fmt/ranges.h>

#include "formats/crs/definition.hpp"
#include "formats/fault.hpp"
#include "formats/readers/binary.hpp"
#include "formats/writers/mesh.hpp"

namespace naw::io {
namespace {

constexpr std::uint64_t glb_vertex_bytes = 3 * sizeof(float);
constexpr std::uint64_t glb_triangle_bytes = 3 * sizeof(std::uint32_t);
constexpr std::uint64_t glb_header_bytes = 12;
constexpr std::uint64_t glb_chunk_header_bytes = 8;
/// The headers and the JSON take less than this, even with every number at its longest.
constexpr std::uint64_t glb_most_other_bytes = 1024;

/// Turns the axes so that y is up and north is along -z. That is a rotation, so every triangle
/// keeps its winding. Subtracting from zero makes no negative zero.
Row with_y_up(const Row& p) { return {p[0], p[2], 0.0 - p[1]}; }

/// Returns the nearest float. Without `volatile`, GCC 12 drops the rounding where it does two of
/// these side by side in a vector.
double nearest_float(double value) {
  const volatile auto narrow = static_cast<float>(value);
  return narrow;
}

/// Returns the box around the vertices. Fails if it is beyond the floats in which viewers work.
detail::Box<3> glb_box(const VertexList& vertices) {
  auto box = detail::Box<3>::empty();
  vertices.runs([&](std::span<const Row> run) {
    box = box.joined(detail::Box<3>::around(run.data(), run.size()));
  });
  for (const Row& corner : {box.low, box.high}) {
    for (const double value : corner) {
      if (std::abs(value) > std::numeric_limits<float>::max())
        refuse_argument("the coordinate {} is too large for GLB's floats; write ply", value);
    }
  }
  return box;
}

/// Positions are floats, measured from an origin near the middle of the vertices.
class GlbFrame {
 public:
  explicit GlbFrame(const detail::Box<3>& box) {
    for (std::size_t k = 0; k < 3; ++k) origin_[k] = origin_between(box.low[k], box.high[k]);
  }

  [[nodiscard]] const Row& origin() const { return origin_; }

  /// Returns the position that the file holds for a point, still with z up.
  [[nodiscard]] Row position(const Row& point) const {
    Row rounded;
    for (std::size_t k = 0; k < 3; ++k) rounded[k] = nearest_float(point[k] - origin_[k]);
    return rounded;
  }

  /// Returns the square of how far rounding moves a point, given the length of a unit on each axis.
  [[nodiscard]] double squared_shift(const Row& point, const Row& unit_lengths) const {
    const Row rounded = position(point);
    double sum = 0;
    for (std::size_t k = 0; k < 3; ++k) {
      const double shift = (point[k] - origin_[k] - rounded[k]) * unit_lengths[k];
      sum += shift * shift;
    }
    return sum;
  }

 private:
  /// Some viewers hold the origin in floats too, and would shift neighbouring tiles against each
  /// other. So it is a float, unless that is far enough from the middle to cost precision.
  static double origin_between(double low, double high) {
    constexpr double most_share_of_side = 1.0 / 64;
    const double middle = (low + high) / 2 + 0.0;  // -0 becomes 0
    const double rounded = nearest_float(middle);
    return std::abs(rounded - middle) <= most_share_of_side * (high - low) ? rounded : middle;
  }

  Row origin_{};
};

/// Returns the metres in one unit of x, y and z, near a place. An unknown unit counts as a metre.
Row metres_per_unit(const SystemMeaning& system, const Row& place) {
  constexpr double earth_radius = 6'378'137;
  if (system.kind == SystemKind::geographic) {
    const double north = earth_radius * system.unit;
    const double east = north * std::abs(std::cos(place[1] * system.unit));
    return {east, north, system.z_unit > 0 ? system.z_unit : 1};
  }
  const double across = system.unit > 0 ? system.unit : 1;
  return {across, across, system.z_unit > 0 ? system.z_unit : across};
}

/// The JSON of every file starts with this.
constexpr std::string_view glb_asset = R"({"asset":{"version":"2.0","generator":"naw"},"scene":0,)";

std::string glb_scene(const MeshFeed& mesh, const detail::Box<3>& box, const GlbFrame& frame) {
  // Rounding keeps the order, so the box's corners give the extremes. Those of y change places.
  const Row least = with_y_up(frame.position({box.low[0], box.high[1], box.low[2]}));
  const Row most = with_y_up(frame.position({box.high[0], box.low[1], box.high[2]}));
  const std::uint64_t position_bytes = mesh.vertices.count * glb_vertex_bytes;
  const std::uint64_t index_bytes = mesh.triangle_count() * glb_triangle_bytes;
  constexpr int float_type = 5126, uint32_type = 5125;
  constexpr int vertex_target = 34962, index_target = 34963;

  Chunk json;
  json.append(glb_asset);
  json.append(R"("scenes":[{"nodes":[0]}],)");
  json.print(R"("nodes":[{{"mesh":0,"translation":[{}]}}],)",
             fmt::join(with_y_up(frame.origin()), ","));
  json.append(
      R"("meshes":[{"primitives":[{"attributes":{"POSITION":0},"indices":1,"material":0}]}],)");
  // The default material is a metal, which is nearly black under plain lights, and has one side.
  json.append(R"("materials":[{"pbrMetallicRoughness":{"baseColorFactor":[0.6,0.6,0.6,1],)"
              R"("metallicFactor":0},"doubleSided":true}],)");
  json.print(R"("accessors":[{{"bufferView":0,"componentType":{},"count":{},"type":"VEC3",)",
             float_type, mesh.vertices.count);
  json.print(R"("min":[{}],"max":[{}]}},)", fmt::join(least, ","), fmt::join(most, ","));
  json.print(R"({{"bufferView":1,"componentType":{},"count":{},"type":"SCALAR"}}],)", uint32_type,
             3 * mesh.triangle_count());
  json.print(R"("bufferViews":[{{"buffer":0,"byteLength":{},"target":{}}},)", position_bytes,
             vertex_target);
  json.print(R"({{"buffer":0,"byteOffset":{},"byteLength":{},"target":{}}}],)", position_bytes,
             index_bytes, index_target);
  json.print(R"("buffers":[{{"byteLength":{}}}]}})", position_bytes + index_bytes);
  return std::string(json.bytes());
}

/// Writes all that comes before the positions. Without any data, there is no second chunk.
void put_glb_start(Output& out, std::string json, std::uint64_t data_bytes) {
  constexpr std::uint32_t version = 2;
  while (json.size() % 4 != 0) json += ' ';
  std::uint64_t total = glb_header_bytes + glb_chunk_header_bytes + json.size();
  if (data_bytes > 0) total += glb_chunk_header_bytes + data_bytes;
  out.append("glTF");
  out.binary(version, static_cast<std::uint32_t>(total));
  out.binary(static_cast<std::uint32_t>(json.size()));
  out.append("JSON");
  out.append(json);
  if (data_bytes == 0) return;
  out.binary(static_cast<std::uint32_t>(data_bytes));
  out.append({"BIN\0", 4});
}

void put_glb_positions(Output& out, const MeshFeed& mesh, const GlbFrame& frame) {
  const SystemMeaning system =
      mesh.coordinate_system ? checked_meaning_of(*mesh.coordinate_system) : SystemMeaning();
  if (system.kind == SystemKind::geographic)
    out.warn("x and y are angles, but viewers of GLB will take them for metres");
  const Row unit_lengths = metres_per_unit(system, frame.origin());
  double largest_square = 0;
  mesh.vertices.runs([&](std::span<const Row> run) {
    for (const Row& point : run)
      largest_square = std::max(largest_square, frame.squared_shift(point, unit_lengths));
    out.each(run.size(), [&](Chunk& chunk, std::size_t v) {
      const auto [x, y, z] = with_y_up(frame.position(run[v]));
      chunk.binary(static_cast<float>(x), static_cast<float>(y), static_cast<float>(z));
    });
  });
  const double millimetres = 1000 * std::sqrt(largest_square);
  if (millimetres > 1) {
    out.warn(fmt::format("GLB holds floats, so points move by up to {:.3g} mm; PLY keeps them",
                         millimetres));
  }
}

std::uint64_t glb_data_bytes(std::uint64_t vertices, std::uint64_t triangles) {
  return capped_sum(capped_product(vertices, glb_vertex_bytes),
                    capped_product(triangles, glb_triangle_bytes));
}

}  // namespace

void check_glb_size(std::uint64_t vertices, std::uint64_t triangles) {
  if (glb_data_bytes(vertices, triangles) <= UINT32_MAX - glb_most_other_bytes) return;
  throw Fault{ErrorCode::too_many_points,
              fmt::format("{} vertices and {} triangles take more than the 4 GiB that GLB can "
                          "hold; write ply, or keep fewer points with `tolerance`",
                          vertices, triangles)};
}

void write_glb(Output& out, const MeshFeed& mesh) {
  // A mesh, an accessor and a buffer may not be empty, but a scene may.
  if (mesh.face_count == 0)
    return put_glb_start(out, std::string(glb_asset) + R"("scenes":[{}]})", 0);
  const detail::Box<3> box = glb_box(mesh.vertices);
  const GlbFrame frame(box);
  put_glb_start(out, glb_scene(mesh, box, frame),
                glb_data_bytes(mesh.vertices.count, mesh.triangle_count()));
  put_glb_positions(out, mesh, frame);
  put_triangles(out, mesh, [](Chunk& chunk, const MeshPiece& piece, const Triangle& triangle) {
    for (const std::uint32_t point : triangle)
      chunk.binary(static_cast<std::uint32_t>(piece.numbering(point)));
  });
}

}  // namespace naw::io
