#include "hull/faces.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <span>
#include <utility>

#include "hull/polygon.hpp"
#include "hull/solid.hpp"
#include "predicates/box_filter.hpp"
#include "runtime/compact.hpp"

namespace naw::detail {
namespace {

/// Finds the edges between coplanar facets. In plain form, it takes orient() of each facet and the
/// apex behind each of its edges. It goes through a burst of facets in several short passes, which
/// have no branch to guess, and so have many loads under way at once.
class TieFinder {
 public:
  static constexpr std::size_t burst = 128;

  TieFinder(const FacetStore& surface, const Point3* points, const SpaceFilter& filter)
      : mesh_(surface.facets()), points_(points), filter_(filter) {}

  /// Sets `tied` on both sides of each such edge from the slots in [begin, end) to a later slot.
  void mark(std::size_t begin, std::size_t end, bool* tied) {
    for (const Hinge& hinge : not_clearly_bent(with_apexes(hinges_of(begin, end)))) {
      if (orient(at(hinge, 0), at(hinge, 1), at(hinge, 2), points_[index(hinge.apex)]) != 0)
        continue;
      std::atomic_ref(tied[slot_of(hinge.facet)]).store(true, std::memory_order_relaxed);
      std::atomic_ref(tied[slot_of(hinge.behind)]).store(true, std::memory_order_relaxed);
    }
  }

 private:
  /// A facet, the twin of one of its edges, and the apex of that twin.
  struct Hinge {
    Facet facet;
    Edge behind;
    Vertex apex;
  };

  [[nodiscard]] const Point3& at(const Hinge& hinge, std::size_t k) const {
    return points_[index(mesh_.corner(hinge.facet, k))];
  }

  std::span<Hinge> hinges_of(std::size_t begin, std::size_t end) {
    std::size_t count = 0;
    for (std::size_t slot = begin; slot < end; ++slot) {
      const Facet f = facet_in_slot(slot);
      for (std::size_t k = 0; k < 3; ++k) {
        const Edge behind = mesh_.twin(f, k);
        hinges_[count] = {f, behind, {}};
        count += index(behind) > index(f);
        __builtin_prefetch(points_ + index(mesh_.corner(f, k)));
      }
    }
    return {hinges_.data(), count};
  }

  [[nodiscard]] std::span<Hinge> with_apexes(std::span<Hinge> hinges) const {
    for (Hinge& hinge : hinges) {
      hinge.apex = mesh_.apex(hinge.behind);
      __builtin_prefetch(points_ + index(hinge.apex));
    }
    return hinges;
  }

  [[nodiscard]] std::span<Hinge> not_clearly_bent(std::span<Hinge> hinges) const {
    std::size_t count = 0;
    std::array<bool, 3 * burst> is_bent;
    for (std::size_t i = 0; i < hinges.size(); ++i) {
      const Hinge& hinge = hinges[i];
      is_bent[i] =
          filter_.is_clear(at(hinge, 0), at(hinge, 1), at(hinge, 2), points_[index(hinge.apex)]);
    }
    for (std::size_t i = 0; i < hinges.size(); ++i) {
      hinges[count] = hinges[i];
      count += !is_bent[i];
    }
    return hinges.first(count);
  }

  Facets mesh_;
  const Point3* points_;
  SpaceFilter filter_;
  std::array<Hinge, 3 * burst> hinges_;
};

/// For each facet, whether it is coplanar with a neighbour, as one without area always is.
Buffer<bool> find_ties(const Job& job, const FacetStore& surface, const Tiling<3>& tiling) {
  const SpaceFilter filter(box_of(tiling.tiles));
  auto tied = job.buffer<bool>(surface.slots());
  job.for_chunks(tied.size(), [&](std::size_t begin, std::size_t end) {
    std::fill(tied.data() + begin, tied.data() + end, false);
  });
  job.for_chunks(tied.size(), [&](std::size_t begin, std::size_t end) {
    TieFinder finder(surface, tiling.storage.sites().points, filter);
    for (; begin < end; begin += TieFinder::burst) {
      finder.mark(begin, std::min(end, begin + TieFinder::burst), tied.data());
    }
  });
  return tied;
}

/// Rebuilds the faces that have tied facets, in the slots of those.
class FaceBuilder {
 public:
  FaceBuilder(const Job& job, const FacetStore& surface, const Sites<3>& sites, const bool* tied)
      : job_(job),
        surface_(surface),
        mesh_(surface.facets()),
        points_(sites.points),
        tied_(tied),
        is_listed_(sites.size) {
    polygons_.of_triangle.assign(surface.slots(), none);
  }

  /// `of_triangle` is by slot, and free slots remain. Lone triangles are listed only if `all` is
  /// set.
  Polygons build(bool all) && {
    for (std::size_t slot = 0; slot < surface_.slots(); ++slot) {
      if (slot % Job::chunk == 0) job_.control().checkpoint();
      if (polygons_.of_triangle[slot] != none || !(all || tied_[slot])) continue;
      const auto [a, b, c] = surface_.corners()[slot];
      if (tied_[slot] && collinear(points_[a], points_[b], points_[c])) continue;
      gather_face(facet_in_slot(slot));
      const auto corners = corners_of_face(facet_in_slot(slot));
      if (tied_[slot]) fan(corners);
      polygons_.corners.insert(polygons_.corners.end(), corners.begin(), corners.end());
      polygons_.ends.push_back(static_cast<std::uint32_t>(polygons_.corners.size()));
    }
    join_sides();
    return std::move(polygons_);
  }

 private:
  [[nodiscard]] const Point3& at(Facet f, std::size_t k) const {
    return points_[index(mesh_.corner(f, k))];
  }

  // A facet without area that lies along an edge goes to whichever face reaches it first.
  void gather_face(Facet seed) {
    const auto claim = [&](Facet f) {
      polygons_.of_triangle[slot_of(f)] = static_cast<std::uint32_t>(polygons_.ends.size());
      face_.push_back(f);
    };
    face_.clear();
    claim(seed);
    for (std::size_t i = 0; tied_[slot_of(seed)] && i < face_.size(); ++i) {
      for (std::size_t k = 0; k < 3; ++k) {
        const Edge behind = mesh_.twin(face_[i], k);
        if (!tied_[slot_of(behind)]) {
          sides_.push_back(behind);
        } else if (polygons_.of_triangle[slot_of(behind)] == none &&
                   orient(at(seed, 0), at(seed, 1), at(seed, 2),
                          points_[index(mesh_.apex(behind))]) == 0) {
          claim(facet_of(behind));
        }
      }
    }
  }

  /// Counter-clockwise from outside, from the least.
  [[nodiscard]] std::vector<std::uint32_t> corners_of_face(Facet seed) {
    const auto less = [&](std::uint32_t a, std::uint32_t b) {
      return precedes(points_[a], points_[b]);
    };
    std::vector<std::uint32_t> ids;
    ids.reserve(face_.size() + 2);
    for (const Facet f : face_) {
      for (const std::uint32_t v : surface_.corners()[slot_of(f)]) {
        if (!is_listed_[v]) ids.push_back(v);
        is_listed_[v] = true;
      }
    }
    for (const std::uint32_t v : ids) is_listed_[v] = false;
    if (face_.size() == 1) {
      std::rotate(ids.begin(), std::min_element(ids.begin(), ids.end(), less), ids.end());
      return ids;
    }

    const auto facing = [&](Axis k) {
      return orient(seen_along(k, at(seed, 0)), seen_along(k, at(seed, 1)),
                    seen_along(k, at(seed, 2)));
    };
    Axis axis = 0;
    while (facing(axis) == 0) ++axis;
    // Any lexicographic order of space is a sweep order for each plane in it.
    job_.sort(ids, less);
    return corners_of_sorted(ids, [&, side = facing(axis)](auto a, auto b, auto c) {
      return orient(seen_along(axis, points_[a]), seen_along(axis, points_[b]),
                    seen_along(axis, points_[c])) == side;
    });
  }

  void fan(const std::vector<std::uint32_t>& corners) {
    const std::size_t count = corners.size() - 2;
    for (std::size_t i = 0; i < count; ++i) {
      surface_.corners()[slot_of(face_[i])] = {corners[0], corners[i + 1], corners[i + 2]};
      sides_.push_back(edge(face_[i], 0));
      if (i > 0) mesh_.link(face_[i], 2, edge(face_[i - 1], 1));
    }
    sides_.insert(sides_.end(), {edge(face_[0], 2), edge(face_[count - 1], 1)});
    for (std::size_t i = count; i < face_.size(); ++i) FreeSlots().give(mesh_, face_[i]);
  }

  void join_sides() const {
    std::vector<std::pair<std::uint64_t, Edge>> by_ends;
    by_ends.reserve(sides_.size());
    for (const Edge e : sides_) {
      const auto [low, high] = std::minmax({index(mesh_.tail(e)), index(mesh_.head(e))});
      by_ends.emplace_back((std::uint64_t{low} << 32) | high, e);
    }
    std::sort(by_ends.begin(), by_ends.end());
    for (std::size_t i = 0; i < by_ends.size(); i += 2) {
      mesh_.link(by_ends[i].second, by_ends[i + 1].second);
    }
  }

  const Job& job_;
  const FacetStore& surface_;
  Facets mesh_;
  const Point3* points_;
  const bool* tied_;
  std::vector<bool> is_listed_;  // by vertex; all false between faces
  Polygons polygons_;
  std::vector<Facet> face_;
  std::vector<Edge> sides_;  // each half-edge whose twin is out of date
};

}  // namespace

FacetStore true_surface(const Job& job, FacetStore surface, const Tiling<3>& tiling,
                        Polygons* polygons) {
  const auto tied = find_ties(job, surface, tiling);
  if (polygons == nullptr && std::find(tied.begin(), tied.end(), true) == tied.end())
    return surface;

  Polygons faces =
      FaceBuilder(job, surface, tiling.storage.sites(), tied.data()).build(polygons != nullptr);
  const auto live = live_slots(job, surface);
  if (polygons != nullptr) {
    for (std::size_t t = 0; t < live.size(); ++t) faces.of_triangle[t] = faces.of_triangle[live[t]];
    faces.of_triangle.resize(live.size());
    *polygons = std::move(faces);
  }
  if (live.size() == surface.slots()) return surface;
  return surface.subset(job, live.span());
}

Buffer<std::uint32_t> vertices_of(const Job& job, const FacetStore& surface, std::size_t sites) {
  const auto used = job.buffer<bool>(sites);
  job.for_indices(sites, [&](std::size_t v) { used[v] = false; });
  job.for_indices(surface.slots(), [&](std::size_t slot) {
    for (const std::uint32_t v : surface.corners()[slot]) {
      std::atomic_ref(used[v]).store(true, std::memory_order_relaxed);
    }
  });
  return indices_where(job, sites, [&](std::size_t v) { return used[v]; });
}

}  // namespace naw::detail
