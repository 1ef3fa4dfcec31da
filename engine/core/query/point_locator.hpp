#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "query/common.hpp"

namespace naw::detail {

/// Finds its way about a triangulation of a convex region: it jumps to a landmark near the
/// place, by a k-d tree of a sample of the triangles, and walks from there.
class PointLocator {
 public:
  PointLocator(const Job& job, Triangulation mesh, Points2 points);

  [[nodiscard]] const Triangulation& mesh() const { return mesh_; }
  [[nodiscard]] const Points2& points() const { return points_; }

  /// Where the last search ended. The next one may start there.
  struct Trail {
    std::uint32_t landmark = none;
    std::uint32_t triangle = none;
  };

  /// Finite places, from `begin` up to `end`, of which each is near the one before.
  struct Run {
    std::uint32_t begin;
    std::uint32_t end;
  };
  /// The most runs that are walked abreast: enough that their waits for memory overlap.
  static constexpr std::size_t most_runs = 64;

  /// Which triangle is wanted, for a place that several hold.
  enum class Holder { first, any };
  struct Search {
    const Point2* places;
    std::uint32_t* found;
    Holder holder;
  };

  /// Sets found[i] to the holder, or to none, for each place i of the runs. No run may be empty.
  void locate(Isa isa, const Search& search, std::span<const Run> runs) const;
  /// As Locator's, for one finite place. The trail changes the time taken, and never the answer.
  /// Only this needs the mesh to be Delaunay.
  [[nodiscard]] std::uint32_t nearest(const Point2& p, Trail& trail) const;

 private:
  struct Landmark {
    Point2 at;
    std::uint32_t triangle;
    Axis axis;  // of the cut through it
  };

  struct Walker {
    Run left;
    Trail trail;
    std::uint32_t steps;  // towards the first place that is left
  };

  static void arrange(const Job& job, std::span<Landmark> landmarks);
  void jump(const Point2& p, Trail& trail) const;
  void step(Walker& walker, int move, const Search& search) const;
  [[nodiscard]] std::uint32_t walk(const Point2& p, Holder holder, std::uint32_t& t) const;
  [[nodiscard]] std::uint32_t first_holder(const Point2& p, std::uint32_t t,
                                           std::size_t edge) const;
  [[nodiscard]] std::uint32_t nearest_on_chain(const Point2& p) const;

  Triangulation mesh_;
  Points2 points_;
  std::span<const Triangle> triangles_;
  std::span<const Triangle> neighbors_;
  std::vector<Landmark> landmarks_;  // each range has its cut in its middle
};

}  // namespace naw::detail
