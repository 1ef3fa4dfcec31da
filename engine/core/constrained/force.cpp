// Most segments are edges already, and are found in parallel. The rest are forced up a tree of
// ranges of vertices, which lie together as their tiles do: each in the least range that holds all
// that it touches. The tree depends on the data alone, and so do the result's bytes.
#include "constrained/force.hpp"

#include <algorithm>
#include <numeric>
#include <optional>
#include <string>
#include <utility>

#include "constrained/partners.hpp"
#include "constrained/scrambler.hpp"
#include "constrained/walker.hpp"

namespace naw::detail {
namespace {

template <class T>
void append(std::vector<T>& to, const std::vector<T>& more) {
  to.insert(to.end(), more.begin(), more.end());
}

class Forcing {
 public:
  Forcing(const Job& job, ForcedMesh& forced, std::span<const Segment> segments,
          const ConstraintBudget& budget, const ForceTuning& tuning, bool every_crossing)
      : job_(job),
        segments_(segments),
        slots_(forced.swept.whole.is_lone_point() ? 0 : 2 * forced.swept.tiling.distinct),
        task_vertices_(tuning.task_vertices),
        sites_(forced.swept.tiling.storage.sites()),
        representatives_(forced.swept.result->representatives.span()),
        vertices_(job.buffer<Vertex>(representatives_.size())),
        around_(job.buffer<Edge>(sites_.size)),
        terms_{{forced.swept.mesh(), forced.marks.data(), around_.data()},
               PlaneFilter(forced.swept.whole.box),
               budget,
               every_crossing} {
    index_vertices(forced.swept);
  }

  [[nodiscard]] Encounters force_all() const {
    std::vector<Stretch> missing = mark_edges();
    return force_within({0, static_cast<std::uint32_t>(sites_.size)}, missing);
  }

  [[nodiscard]] std::uint32_t row_of(Vertex v) const { return sites_.rows[index(v)]; }

  [[nodiscard]] Paths paths(std::span<const Encounters::Cut> cuts) const {
    const auto order = order_along_segments(cuts);
    Paths paths{job_.buffer<std::size_t>(segments_.size() + 1), {}};
    const auto* cut = order.begin();
    std::size_t size = 0;
    for (std::size_t s = 0; s < segments_.size(); ++s) {
      paths.starts[s] = size;
      size += end_of(s, 0) == end_of(s, 1) ? 1 : 2;
      for (; cut != order.end() && cuts[*cut].segment == s; ++cut) ++size;
    }
    paths.starts[segments_.size()] = size;
    paths.rows = job_.buffer<std::uint32_t>(size);
    job_.for_indices(segments_.size(), [&](std::size_t s) {
      paths.rows[paths.starts[s]] = end_of(s, 0);
      paths.rows[paths.starts[s + 1] - 1] = end_of(s, 1);
    });
    for (std::size_t i = 0, place = 0; i < order.size(); ++i) {
      const auto [segment, vertex] = cuts[order[i]];
      place = std::max(place, paths.starts[segment]) + 1;
      paths.rows[place] = row_of(vertex);
    }
    return paths;
  }

 private:
  /// The work of forcing a stretch, in points swept.
  static constexpr std::size_t stretch_work = 16;
  /// A pass over the facets of so many points takes as long as the search for one segment.
  static constexpr std::size_t points_a_search = 3;

  [[nodiscard]] std::uint32_t end_of(std::size_t segment, std::size_t k) const {
    return representatives_[segments_[segment][k]];
  }

  [[nodiscard]] std::array<Vertex, 2> ends_of(std::size_t segment) const {
    return {vertices_[end_of(segment, 0)], vertices_[end_of(segment, 1)]};
  }

  void index_vertices(const SweptMesh& swept) {
    const MarkedMesh mesh = terms_.mesh;
    const auto& tiles = swept.tiling.tiles;
    constexpr std::size_t task_tiles = 64;
    job_.for_each((tiles.size() + task_tiles - 1) / task_tiles, [&](std::size_t task) {
      const auto rest = std::span(tiles).subspan(task * task_tiles);
      for (const Tile<2>& tile : rest.first(std::min(task_tiles, rest.size()))) {
        for (std::uint32_t v = tile.begin; v < tile.begin + tile.size; ++v) {
          vertices_[sites_.rows[v]] = Vertex{v};
        }
      }
    });
    if (swept.whole.is_lone_point()) return;
    for (const Facet spare : swept.whole.spare) {
      mesh.set_corners(spare, Vertex::infinity, Vertex::infinity, Vertex::infinity);
    }
    job_.for_chunks(3 * slots_, [&, mesh](std::size_t begin, std::size_t end) {
      std::fill(mesh.marks + begin, mesh.marks + end, 0);
      for (auto e = static_cast<std::uint32_t>(begin); e < end; ++e) {
        store_any(mesh.around[index(mesh.apex(Edge{e}))], Edge{e});
      }
    });
  }

  [[nodiscard]] Partners mark_partners() const {
    Partners partners(job_, sites_.size);
    job_.for_indices(segments_.size(), [&](std::size_t s) {
      const auto [a, b] = ends_of(s);
      partners.propose(a, b);
    });
    job_.for_chunks(slots_, [&](std::size_t begin, std::size_t end) {
      partners.mark(terms_.mesh, begin, end);
    });
    return partners;
  }

  /// Marks the segments that are edges, and returns the others. If there are few, it leaves them
  /// all to the walkers, since each would then wait on memory twice.
  [[nodiscard]] std::vector<Stretch> mark_edges() const {
    const bool are_many = stretch_work * segments_.size() > sites_.size;
    std::optional<Partners> partners;
    if (points_a_search * segments_.size() > sites_.size) partners = mark_partners();
    const MarkedMesh mesh = terms_.mesh;
    std::vector<std::vector<Stretch>> missing(Job::chunk_count(segments_.size()));
    job_.for_chunks(segments_.size(), [&, mesh](std::size_t begin, std::size_t end) {
      for (std::size_t s = begin; s < end; ++s) {
        const auto [a, b] = ends_of(s);
        if (a == b || (partners && partners->has_marked(a, b))) continue;
        if (const auto edge = are_many ? Meeting(mesh, a, b).edge : std::nullopt) {
          store_any<std::uint8_t>(mesh.marks[index(*edge)], 1);
          store_any<std::uint8_t>(mesh.marks[index(mesh.twin(*edge))], 1);
        } else {
          missing[begin / Job::chunk].push_back({a, b, static_cast<std::uint32_t>(s)});
        }
      }
    });
    std::vector<Stretch> all;
    for (const auto& some : missing) append(all, some);
    job_.control().begin(Phase::result, all.size());
    return all;
  }

  /// The stretches have both ends in the range.
  [[nodiscard]] Encounters force_within(Walker::Range range, std::span<Stretch> stretches) const {
    Encounters met;
    auto rest = stretches.begin();
    if (range.end - range.begin > task_vertices_ && stretches.size() > 1) {
      const Walker::Range low{range.begin, std::midpoint(range.begin, range.end)};
      const Walker::Range high{low.end, range.end};
      const auto take = [&](Walker::Range half) {
        const auto first = rest;
        rest = std::partition(first, stretches.end(),
                              [&](const Stretch& s) { return half.holds(s.a) && half.holds(s.b); });
        return std::span(first, rest);
      };
      const auto in_low = take(low);
      const auto in_high = take(high);
      Encounters other;
      job_.fork_join(
          stretch_work * stretches.size(), [&] { met = force_within(low, in_low); },
          [&] { other = force_within(high, in_high); });
      append(met.cuts, other.cuts);
      append(met.blocks, other.blocks);
      append(met.deferred, other.deferred);
      terms_.budget.check(0, met.cuts.size() + met.blocks.size());
    }
    std::vector<Stretch> own = std::exchange(met.deferred, {});
    own.insert(own.end(), rest, stretches.end());
    shuffle(own);
    Walker walker(terms_, range, met);
    for (const Stretch& stretch : own) {
      job_.control().checkpoint();
      walker.force(stretch);
    }
    job_.control().advance(static_cast<std::size_t>(stretches.end() - rest));
    return met;
  }

  /// In the order given, nested segments might each cross all the edges that the last one made.
  static void shuffle(std::vector<Stretch>& stretches) {
    Scrambler random(stretches.size());
    for (std::size_t left = stretches.size(); left > 1; --left) {
      std::swap(stretches[left - 1], stretches[random.below(left)]);
    }
  }

  [[nodiscard]] Buffer<std::uint32_t> order_along_segments(
      std::span<const Encounters::Cut> cuts) const {
    auto order = job_.buffer<std::uint32_t>(cuts.size());
    std::iota(order.begin(), order.end(), 0);
    const auto point = [&](Vertex v) -> auto& { return sites_.points[index(v)]; };
    job_.sort(order.span(), [&](std::uint32_t i, std::uint32_t j) {
      const std::size_t s = cuts[i].segment;
      if (s != cuts[j].segment) return s < cuts[j].segment;
      if (precedes(point(vertices_[end_of(s, 1)]), point(vertices_[end_of(s, 0)]))) std::swap(i, j);
      return precedes(point(cuts[i].vertex), point(cuts[j].vertex));
    });
    return order;
  }

  const Job& job_;
  std::span<const Segment> segments_;
  std::size_t slots_;  // that hold facets
  std::uint32_t task_vertices_;
  Sites<2> sites_;
  std::span<const std::uint32_t> representatives_;
  Buffer<Vertex> vertices_;  // for each row that is a representative
  Buffer<Edge> around_;
  Walker::Terms terms_;
};

void check_ends(const Job& job, std::span<const Segment> segments,
                const TriangulationData& result) {
  if (result.skipped_count == 0) return;
  job.serial().for_indices(segments.size(), [&](std::size_t s) {
    for (const std::uint32_t row : segments[s]) {
      if (result.representatives[row] != none) continue;
      throw Error(ErrorCode::non_finite,
                  "segment " + std::to_string(s) + " ends at row " + std::to_string(row) +
                      ", which has a coordinate that is not finite",
                  row);
    }
  });
}

}  // namespace

ForcedMesh force_segments(const Job& job, Points2 points, std::span<const Segment> segments,
                          const ConstraintBudget& budget, const ForceTuning& tuning,
                          bool every_crossing) {
  ForcedMesh forced{sweep_points(job, points, budget.options, tuning.tiles)};
  check_ends(job, segments, *forced.swept.result);
  if (forced.swept.tiling.distinct == 0) return forced;
  forced.marks = job.buffer<std::uint8_t>(6 * forced.swept.tiling.distinct);
  const Forcing forcing(job, forced, segments, budget, tuning, every_crossing);
  const Encounters met = forcing.force_all();
  forced.paths = forcing.paths(met.cuts);
  for (const auto& [stretch, c, d] : met.blocks) {
    forced.crossings.push_back({stretch.segment,
                                {forcing.row_of(stretch.a), forcing.row_of(stretch.b)},
                                {forcing.row_of(c), forcing.row_of(d)}});
  }
  return forced;
}

}  // namespace naw::detail
