// Forces segments into a mesh, one at a time, within a range of its vertices.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "constrained/budget.hpp"
#include "constrained/cavity.hpp"

namespace naw::detail {

/// What is left to force of a segment. Its ends are in either order.
struct Stretch {
  Vertex a;
  Vertex b;
  std::uint32_t segment;
};

/// What walks have met on their way.
struct Encounters {
  /// A vertex exactly on a segment.
  struct Cut {
    std::uint32_t segment;
    Vertex vertex;
  };
  /// A constrained edge, from c to d, that a stretch without cuts crosses.
  struct Block {
    Stretch stretch;
    Vertex c;
    Vertex d;
  };

  std::vector<Cut> cuts;
  std::vector<Block> blocks;
  /// Stretches that left the range.
  std::vector<Stretch> deferred;
};

/// Whether two vertices are joined by an edge, found in time for the lesser of their degrees.
struct Meeting {
  std::optional<Edge> edge;
  bool second_has_fewer = false;

  Meeting(const MarkedMesh& mesh, Vertex a, Vertex b);
};

/// It changes only facets whose corners are all in its range, and the twins that lead into them. It
/// reads only facets with a corner there. So walkers with disjoint ranges may run at once.
class Walker {
 public:
  struct Range {
    std::uint32_t begin;
    std::uint32_t end;

    [[nodiscard]] bool holds(Vertex v) const { return index(v) - begin < end - begin; }
  };
  /// What all the walkers of one mesh share.
  struct Terms {
    MarkedMesh mesh;
    PlaneFilter filter;
    const ConstraintBudget& budget;
    bool notes_every_block;
  };

  Walker(const Terms& terms, Range range, Encounters& met)
      : terms_(terms), mesh_(terms.mesh), range_(range), met_(met), cavity_(mesh_, terms.filter) {}

  /// Makes edges of a stretch whose ends are in the range, but for any part that is blocked.
  void force(Stretch stretch);

 private:
  std::optional<Vertex> step(const Stretch& stretch);
  std::optional<Vertex> cross(const Stretch& stretch, Edge first);
  void mark(Edge e) const { mesh_.marks[index(e)] = mesh_.marks[index(mesh_.twin(e))] = 1; }
  /// 1 if v is to the left of the stretch, -1 to its right, and 0 on its line.
  [[nodiscard]] int side(const Stretch& stretch, Vertex v) const {
    return terms_.filter.orientation(mesh_.point(stretch.a), mesh_.point(stretch.b),
                                     mesh_.point(v));
  }

  const Terms& terms_;
  MarkedMesh mesh_;
  Range range_;
  Encounters& met_;
  Cavity cavity_;
  std::vector<Edge> blocking_;
};

}  // namespace naw::detail
