#include "simplify/prune.hpp"

#include <algorithm>
#include <atomic>
#include <vector>

#include "simplify/hole.hpp"

namespace naw::detail {
namespace {

using VertexIds = std::vector<Vertex>;

/// Filling a hole can take time quadratic in its sides, so a vertex with more triangles stays.
constexpr std::size_t most_star_triangles = 1024;

/// What the tasks share. Each has an entry for each spot.
struct VertexStates {
  /// A half-edge that has the vertex for its apex.
  Buffer<Edge> around;
  /// Whether a neighbour of the vertex has been removed in the running pass.
  Buffer<bool> is_disturbed;
};

/// Removes vertices within one range.
class Remover {
 public:
  Remover(const Job& job, const Tin& tin, const VertexStates& states, SpotRange range)
      : job_(job),
        tin_(tin),
        states_(states),
        mesh_(tin.facets()),
        range_(range),
        hole_(tin.filter()) {}

  /// Returns the vertices whose triangles leave the range. The neighbours of a removed vertex wait
  /// for the next pass. Otherwise one hole could grow along a whole row, and all the spots under it
  /// would be measured again at each step.
  VertexIds run(VertexIds vertices) {
    VertexIds deferred;
    while (!vertices.empty()) {
      std::ranges::sort(vertices);
      vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
      for (const Vertex v : vertices) states_.is_disturbed[index(v)] = false;
      for (const Vertex v : vertices) {
        if (states_.is_disturbed[index(v)] || tin_.role(v) != Role::vertex) continue;
        const bool is_in_range = find_star(v);
        count_work(star_.size());
        if (!is_in_range) {
          deferred.push_back(v);
        } else if (star_.size() <= most_star_triangles && can_do_without(v)) {
          remove(v);
        }
      }
      vertices = std::exchange(disturbed_, {});
    }
    return deferred;
  }

 private:
  /// A spot, and the triangle of the hole that holds it.
  struct Move {
    std::uint32_t spot;
    std::uint32_t triangle;
  };

  void count_work(std::size_t items) {
    work_ += items;
    if (work_ % Job::chunk < items) job_.control().checkpoint();
  }

  /// Lists the half-edges opposite a vertex, counter-clockwise. False if they leave the range.
  bool find_star(Vertex v) {
    const Edge start = states_.around[index(v)];
    star_.clear();
    for (Edge e = start;;) {
      if (!tin_.is_in_range(facet_of(e), range_)) return false;
      star_.push_back(e);
      const Edge spoke = mesh_.twin(next(e));
      if (spoke == Edge::outside) return find_star_back_to_hull();
      e = next(spoke);
      if (e == start) break;
    }
    // Where the walk started depends on the threads, and the slots that are used must not.
    std::rotate(star_.begin(), std::ranges::min_element(star_), star_.end());
    return true;
  }

  bool find_star_back_to_hull() {
    std::ranges::reverse(star_);
    for (Edge spoke; (spoke = mesh_.twin(previous(star_.back()))) != Edge::outside;) {
      if (!tin_.is_in_range(facet_of(spoke), range_)) return false;
      star_.push_back(previous(spoke));
    }
    std::ranges::reverse(star_);
    return true;
  }

  /// A vertex on the hull is on the last side of its ring.
  void find_ring() {
    ring_.clear();
    outer_.clear();
    for (const Edge e : star_) {
      ring_.push_back(mesh_.tail(e));
      outer_.push_back(mesh_.twin(e));
    }
    if (mesh_.head(star_.back()) != ring_.front()) {
      ring_.push_back(mesh_.head(star_.back()));
      outer_.push_back(Edge::outside);
    }
    ring_points_.clear();
    for (const Vertex v : ring_) ring_points_.push_back(tin_.point(v));
  }

  [[nodiscard]] Slope slope_in_hole(std::size_t triangle) const {
    const auto [a, b, c] = hole_.corners(triangle);
    return tin_.slope(ring_[a], ring_[b], ring_[c]);
  }

  /// Fills the hole, and lists the moves of the vertex and of the spots under its star. False as
  /// soon as one of them would be beyond the tolerance; the vertex itself is the likeliest.
  bool can_do_without(Vertex v) {
    const std::span<const Spot> spots = tin_.terrain().spots;
    const double tolerance = tin_.terrain().tolerance;
    find_ring();
    hole_.fill(tin_.point(v), ring_points_);
    std::size_t triangle = hole_.triangle_at(tin_.point(v), 0);
    if (!slope_in_hole(triangle).is_within(spots[index(v)].xyz(), tolerance)) return false;

    moves_.assign(1, {index(v), static_cast<std::uint32_t>(triangle)});
    slopes_.resize(hole_.triangle_count());
    for (std::size_t t = 0; t < slopes_.size(); ++t) slopes_[t] = slope_in_hole(t);
    for (const Edge e : star_) {
      for (std::uint32_t s = tin_.first_under(facet_of(e)); s != none; s = spots[s].next) {
        triangle = hole_.triangle_at(spots[s].xy, triangle);
        if (!slopes_[triangle].is_within(spots[s].xyz(), tolerance)) return false;
        moves_.push_back({s, static_cast<std::uint32_t>(triangle)});
        count_work(1);
      }
    }
    return true;
  }

  /// The hole's triangles take the first slots of the star.
  void copy_hole() {
    const Facets filling = hole_.facets();
    const auto in_mesh = [&](Edge e) { return edge(facet_of(star_[slot_of(e)]), index(e) % 3); };
    for (std::uint32_t i = 0; i < 3 * hole_.triangle_count(); ++i) {
      const Edge e{i};
      const Vertex apex = ring_[index(filling.apex(e))];
      mesh_.set_apex(in_mesh(e), apex);
      states_.around[index(apex)] = in_mesh(e);
      const bool is_side = hole_.is_side(e);
      tin_.link(in_mesh(e), is_side ? outer_[index(filling.tail(e))] : in_mesh(filling.twin(e)));
    }
    for (std::size_t i = hole_.triangle_count(); i < star_.size(); ++i)
      tin_.discard(facet_of(star_[i]));
  }

  void remove(Vertex v) {
    tin_.role(v) = Role::dropped;
    copy_hole();
    for (const Edge e : star_) tin_.first_under(facet_of(e)) = none;
    for (const auto& [spot, triangle] : moves_) tin_.put_under(facet_of(star_[triangle]), spot);
    for (const Vertex neighbor : ring_) {
      states_.is_disturbed[index(neighbor)] = true;
      disturbed_.push_back(neighbor);
    }
  }

  const Job& job_;
  const Tin& tin_;
  const VertexStates& states_;
  Facets mesh_;
  SpotRange range_;
  VertexIds disturbed_;
  std::size_t work_ = 0;

  // These are for one vertex.
  std::vector<Edge> star_;
  VertexIds ring_;
  std::vector<Point2> ring_points_;
  /// For each side of the ring, the half-edge beyond it.
  std::vector<Edge> outer_;
  Hole hole_;
  std::vector<Slope> slopes_;
  std::vector<Move> moves_;
};

}  // namespace

void prune_tin(const Job& job, const Tin& tin) {
  const std::size_t spots = tin.terrain().spots.size();
  const VertexStates states = {job.buffer<Edge>(spots), job.buffer<bool>(spots)};
  job.for_each(tin.tile_count(), [&](std::size_t tile) {
    tin.for_each_facet(tile, [&](Facet f) {
      for (std::uint32_t k = 0; k < 3; ++k) {
        std::atomic_ref(states.around[index(tin.facets().corner(f, k))])
            .store(edge(f, k), std::memory_order_relaxed);
      }
    });
  });
  const auto vertices_of_tile = [&](std::size_t tile) {
    tin.advance(job, tile);
    tin.fetch(tile);
    const SpotRange range = tin.range_of(tile, tile + 1);
    VertexIds vertices;
    for (std::size_t s = range.begin; s < range.end; ++s) {
      if (tin.terrain().roles[s] == Role::vertex) vertices.push_back(static_cast<Vertex>(s));
    }
    return vertices;
  };
  tin.work_upwards(job, vertices_of_tile, [&](SpotRange range, VertexIds vertices) {
    return Remover(job, tin, states, range).run(std::move(vertices));
  });
}

}  // namespace naw::detail
