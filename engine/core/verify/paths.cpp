#include "verify/paths.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <vector>

#include "mesh/paths.hpp"
#include "predicates/normal.hpp"
#include "predicates/predicates.hpp"

namespace naw::detail {
namespace {

double largest_coordinate(Points2 points, std::span<const Segment> segments) {
  double largest = 0;
  for (const Segment& segment : segments) {
    for (const std::uint32_t row : segment) {
      largest = std::max({largest, std::abs(points[row][0]), std::abs(points[row][1])});
    }
  }
  return largest;
}

/// Whether p is within `slack` of the segment a-b, or if it `must_be_on` it, exactly so.
bool is_along(const Point2& a, const Point2& b, const Point2& p, double slack, bool must_be_on) {
  if (must_be_on) return orient(a, b, p) == 0 && precedes(a, p) == precedes(p, b);
  for (Axis k = 0; k < 2; ++k) {
    if (p[k] < std::min(a[k], b[k]) - slack || p[k] > std::max(a[k], b[k]) + slack) return false;
  }
  return distance_from_line(a, b, p) <= slack;
}

void check_routes(const Job& job, Points2 points, std::span<const Segment> segments,
                  const ConstrainedTriangulation& mesh) {
  const auto first = mesh.representatives();
  const double slack = std::max(0x1p-44 * largest_coordinate(points, segments), DBL_TRUE_MIN);
  check_each(job, segments.size(), [&](std::size_t s) {
    const auto path = mesh.path(s);
    const auto [a, b] = segments[s];
    require(!path.empty() && path.front() == first[a] && path.back() == first[b] &&
                (path.size() == 1) == (first[a] == first[b]),
            "the path of segment ", s, " does not join its ends");
    for (std::size_t i = 1; i + 1 < path.size(); ++i) {
      require(path[i] < points.size() && is_along(points[a], points[b], points[path[i]], slack,
                                                  mesh.crossing_count() == 0),
              "the path of segment ", s, " strays to row ", path[i]);
    }
  });
}

void check_edges(const Job& job, std::span<const Segment> segments,
                 const ConstrainedTriangulation& mesh) {
  std::vector<std::uint64_t> wanted;
  for (std::size_t s = 0; s < segments.size(); ++s) {
    const auto path = mesh.path(s);
    for (std::size_t i = 1; i < path.size(); ++i) wanted.push_back(edge_key(path[i - 1], path[i]));
  }
  std::sort(wanted.begin(), wanted.end());
  wanted.erase(std::unique(wanted.begin(), wanted.end()), wanted.end());

  std::vector<bool> found(wanted.size());
  const auto meet = [&](std::uint32_t a, std::uint32_t b) {
    const auto place = std::lower_bound(wanted.begin(), wanted.end(), edge_key(a, b));
    if (place == wanted.end() || *place != edge_key(a, b)) return false;
    found[static_cast<std::size_t>(place - wanted.begin())] = true;
    return true;
  };
  const auto triangles = mesh.triangles();
  job.serial().for_indices(triangles.size(), [&](std::size_t t) {
    for (std::size_t k = 0; k < 3; ++k) {
      require(meet(triangles[t][(k + 1) % 3], triangles[t][(k + 2) % 3]) ==
                  ((mesh.constrained_edges()[t] >> k & 1) != 0),
              "edge ", k, " of triangle ", t, " is wrongly marked");
    }
  });
  // Collinear points have their chain for edges.
  const auto chain = triangles.empty() ? mesh.boundary() : std::span<const std::uint32_t>{};
  for (std::size_t i = 1; i < chain.size(); ++i) meet(chain[i - 1], chain[i]);
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    require(found[i], "rows ", wanted[i] >> 32, " and ", wanted[i] & none,
            " follow each other on a path, but share no edge");
  }
}

void check_added(const Job& job, const ConstrainedTriangulation& mesh) {
  const auto added = mesh.added_points();
  const std::size_t given = mesh.representatives().size() - added.size();
  std::vector<std::array<bool, 2>> is_on(added.size());
  job.serial().for_indices(mesh.segment_count(), [&](std::size_t s) {
    for (const std::uint32_t row : mesh.path(s)) {
      for (std::size_t k = 0; k < 2 && row >= given; ++k) {
        is_on[row - given][k] |= added[row - given].segments[k] == s;
      }
    }
  });
  for (std::size_t i = 0; i < added.size(); ++i) {
    require(is_on[i][0] && is_on[i][1] && added[i].segments[0] < added[i].segments[1],
            "added point ", i, " is not on two segments that it names");
  }
}

}  // namespace

void check_paths(const Job& job, Points2 points, std::span<const Segment> segments,
                 const ConstrainedTriangulation& mesh) {
  require(mesh.segment_count() == segments.size(), "there is not one path a segment");
  const std::size_t given = points.size() - mesh.added_points().size();
  for (std::size_t s = 0; s < segments.size(); ++s) {
    require(std::max(segments[s][0], segments[s][1]) < given, "segment ", s, " ends at no row");
  }
  check_routes(job, points, segments, mesh);
  check_edges(job, segments, mesh);
  check_added(job, mesh);
}

}  // namespace naw::detail
