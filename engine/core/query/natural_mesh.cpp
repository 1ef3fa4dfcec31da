#include "query/natural_mesh.hpp"

#include "delaunay/result.hpp"

namespace naw::detail {
namespace {

/// Reads the constrained edges of any triangulation, which only a derived class can reach.
class WallReader : Triangulation {
 public:
  explicit WallReader(const Triangulation& mesh) : Triangulation(mesh) {}

  /// The span lasts as long as the mesh, and is empty if that has no segments.
  [[nodiscard]] std::span<const std::uint8_t> walls() const {
    if (!is_constrained()) return {};
    return data().constrained_edges.span();
  }
};

}  // namespace

NaturalMesh::NaturalMesh(const Submesh& mesh, Points2 points)
    : mesh_(mesh),
      points_(points),
      triangles_(mesh.triangles()),
      neighbors_(mesh.neighbors()),
      walls_(WallReader(mesh.whole()).walls()) {}

}  // namespace naw::detail
