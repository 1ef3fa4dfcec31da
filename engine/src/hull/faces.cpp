#include "hull/faces.hpp"

#include <algorithm>
#include <array>
#include <atomic>

#include "predicates/predicates.hpp"
#include "runtime/compact.hpp"

namespace naw::detail {
namespace {

/// One face: its slots, and its sides in order.
class Face {
 public:
  Face(Facets mesh, const Point3* points) : mesh_(mesh), points_(points) {}

  // With no vertex inside it, a face's facets form a tree.
  void trace(Facet first, const FlatEdges& flat) {
    slots_.assign(1, first);
    sides_.clear();
    pending_ = {edge(first, 2), edge(first, 1), edge(first, 0)};
    while (!pending_.empty()) {
      const Edge e = pending_.back();
      pending_.pop_back();
      const Edge behind = mesh_.twin(e);
      if (flat.contains(e)) {
        slots_.push_back(facet_of(behind));
        pending_.insert(pending_.end(), {previous(behind), next(behind)});
      } else {
        sides_.push_back({mesh_.tail(e), behind});
      }
    }
    const auto least = std::min_element(sides_.begin(), sides_.end(), [&](Side a, Side b) {
      return precedes(points_[index(a.tail)], points_[index(b.tail)]);
    });
    std::rotate(sides_.begin(), least, sides_.end());
  }

  void fan() const {
    Edge spoke = sides_.front().behind;
    for (std::size_t i = 0; i < slots_.size(); ++i) {
      mesh_.set_corners(slots_[i], sides_[0].tail, sides_[i + 1].tail, sides_[i + 2].tail);
      mesh_.link(slots_[i], 0, sides_[i + 1].behind);
      mesh_.link(slots_[i], 2, spoke);
      spoke = edge(slots_[i], 1);
    }
    mesh_.link(spoke, sides_.back().behind);
  }

  void append_to(Polygons& polygons) const {
    for (const Facet f : slots_) {
      polygons.of_triangle[slot_of(f)] = static_cast<std::uint32_t>(polygons.ends.size());
    }
    for (const Side& side : sides_) polygons.corners.push_back(index(side.tail));
    polygons.ends.push_back(static_cast<std::uint32_t>(polygons.corners.size()));
  }

 private:
  struct Side {
    Vertex tail;
    Edge behind;
  };

  Facets mesh_;
  const Point3* points_;
  std::vector<Facet> slots_;
  std::vector<Side> sides_;
  std::vector<Edge> pending_;
};

bool is_corner(Facets mesh, const Point3* points, Edge vertex) {
  using Rim = std::array<Point3, 2>;  // with the vertex, a plane
  const Point3& v = points[index(mesh.apex(vertex))];
  std::array<Rim, 2> planes;
  std::size_t found = 0;
  Edge e = vertex;
  do {
    const Rim rim = {points[index(mesh.tail(e))], points[index(mesh.head(e))]};
    const auto holds_rim = [&](const Rim& plane) {
      return orient(v, plane[0], plane[1], rim[0]) == 0 &&
             orient(v, plane[0], plane[1], rim[1]) == 0;
    };
    if (std::none_of(planes.data(), planes.data() + found, holds_rim) &&
        !collinear(v, rim[0], rim[1])) {
      if (found == planes.size()) return true;
      planes[found++] = rim;
    }
    e = mesh.around_apex(e);
  } while (e != vertex);
  return false;
}

}  // namespace

FlatEdges::FlatEdges(const Job& job, const FacetStore& surface, const Point3* points)
    : flat_(job.buffer<bool>(3 * surface.slots())) {
  const Facets mesh = surface.facets();
  std::atomic<bool> any = false;
  job.for_indices(surface.slots(), [&](std::size_t slot) {
    const Facet f = facet_in_slot(slot);
    const auto [a, b, c] = surface.corners()[slot];
    for (std::uint32_t k = 0; k < 3; ++k) {
      const Edge behind = mesh.twin(f, k);
      if (behind < edge(f, k)) continue;
      const bool flat =
          orient(points[a], points[b], points[c], points[index(mesh.apex(behind))]) == 0;
      flat_[index(edge(f, k))] = flat_[index(behind)] = flat;
      if (flat && !any.load(std::memory_order_relaxed)) any = true;
    }
  });
  any_ = any;
}

Buffer<std::uint32_t> true_corners(const Job& job, const FacetStore& surface, const Point3* points,
                                   std::size_t sites, const FlatEdges& flat) {
  const Facets mesh = surface.facets();
  const auto handles = job.buffer<Edge>(sites);
  job.for_indices(sites, [&](std::size_t v) { handles[v] = Edge::outside; });
  job.for_indices(3 * surface.slots(), [&](std::size_t i) {
    const Edge e{
        static_cast<std::uint32_t>(i)};  // any one that has the vertex for its apex will do
    std::atomic_ref(handles[index(mesh.apex(e))]).store(e, std::memory_order_relaxed);
  });
  job.for_indices(flat.any() ? sites : 0, [&](std::size_t v) {
    if (handles[v] != Edge::outside && !is_corner(mesh, points, handles[v]))
      handles[v] = Edge::outside;
  });
  return indices_where(job, sites, [&](std::size_t v) { return handles[v] != Edge::outside; });
}

Polygons fan_faces(const FacetStore& surface, const Point3* points, const FlatEdges& flat) {
  Polygons polygons;
  polygons.of_triangle.assign(surface.slots(), none);
  Face face(surface.facets(), points);
  for (std::size_t slot = 0; slot < surface.slots(); ++slot) {
    if (polygons.of_triangle[slot] != none) continue;
    face.trace(facet_in_slot(slot), flat);
    face.fan();
    face.append_to(polygons);
  }
  return polygons;
}

}  // namespace naw::detail
