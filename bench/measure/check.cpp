// naw::verify decides whether triangles are right. The rest of this file says how it is wrong.
#include "check.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <naw/naw.hpp>

#include "random.hpp"

namespace naw::bench {
namespace {

/// Whether `mesh`, whose corners index `rows`, is a Delaunay triangulation of just those rows.
template <std::size_t N>
bool is_delaunay_of(Points2 points, const std::array<std::uint32_t, N>& rows,
                    std::initializer_list<Triangle> mesh) {
  std::array<double, 2 * N> xy{};
  for (std::size_t i = 0; i < N; ++i) std::ranges::copy(points[rows[i]], &xy[2 * i]);
  return static_cast<bool>(verify(Points2(xy.data(), N), std::span(mesh.begin(), mesh.size())));
}

bool is_clockwise(Points2 points, const Triangle& corners) {
  // Far above the determinant's relative rounding error, and what underflow can add to it.
  constexpr double relative_doubt = 1e-12;
  constexpr double absolute_doubt = 1e-300;
  const auto a = points[corners[0]], b = points[corners[1]], c = points[corners[2]];
  const double left = (b[0] - a[0]) * (c[1] - a[1]);
  const double right = (b[1] - a[1]) * (c[0] - a[0]);
  const double doubt = relative_doubt * (std::abs(left) + std::abs(right)) + absolute_doubt;
  if (std::abs(left - right) > doubt) return left < right;
  return is_delaunay_of(points, corners, {{0, 2, 1}});
}

/// Sorted, with each triangle starting at its least corner and naming representative rows.
std::vector<Triangle> canonical(std::span<const Triangle> mesh, const Triangulation& exact) {
  const auto representatives = exact.representatives();
  std::vector<Triangle> triangles(mesh.begin(), mesh.end());
  for (Triangle& triangle : triangles) {
    for (std::uint32_t& corner : triangle) corner = representatives[corner];
    std::rotate(triangle.begin(), std::ranges::min_element(triangle), triangle.end());
  }
  std::ranges::sort(triangles);
  return triangles;
}

/// Counts the edges between two of `suspects` that must be flipped: their quadrilateral is Delaunay
/// with the other diagonal, and not with this one.
std::size_t count_bad_edges(Points2 points, std::span<const Triangle> suspects) {
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> apexes;
  std::size_t count = 0;
  for (const Triangle& triangle : suspects) {
    for (std::size_t k = 0; k < 3; ++k) {
      const std::uint32_t from = triangle[k], to = triangle[(k + 1) % 3];
      const std::uint32_t apex = triangle[(k + 2) % 3];
      const auto twin = apexes.extract({to, from});
      if (twin.empty()) {
        apexes[{from, to}] = apex;
        continue;
      }
      const std::array quad = {from, twin.mapped(), to, apex};
      count += !is_delaunay_of(points, quad, {{0, 1, 2}, {0, 2, 3}}) &&
               is_delaunay_of(points, quad, {{0, 1, 3}, {1, 2, 3}});
    }
  }
  return count;
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

/// The differences from the exact triangulation that can be counted.
std::vector<std::string> list_differences(Points2 points, std::span<const Triangle> given) {
  const Triangulation exact = delaunay(points);
  const std::vector<Triangle> theirs = canonical(given, exact);
  const std::vector<Triangle> ours = canonical(exact.triangles(), exact);
  // Neither triangle at a non-Delaunay edge has an empty circle, so neither is one of ours.
  std::vector<Triangle> suspects;
  std::ranges::set_difference(theirs, ours, std::back_inserter(suspects));
  const std::size_t dropped = exact.vertex_count() - count_vertices(theirs, points.size());
  const std::size_t bad_edges = count_bad_edges(points, suspects);

  std::vector<std::string> differences;
  if (dropped > 0) differences.push_back(counted(dropped, "dropped point"));
  if (bad_edges > 0) differences.push_back(counted(bad_edges, "non-Delaunay edge"));
  if (theirs.size() != ours.size()) {
    differences.push_back(
        fmt::format("{} instead of {}", counted(theirs.size(), "triangle"), ours.size()));
  }
  return differences;
}

/// The differences from the exact hull's corners.
std::vector<std::string> list_differences(Points3 points, std::span<const Triangle> given) {
  const Hull exact = convex_hull(points);
  std::set<std::uint32_t> corners;
  std::set<std::uint32_t> others;
  for (const Triangle& triangle : given) {
    for (const std::uint32_t row : triangle) {
      const std::uint32_t corner = exact.representatives()[row];
      corner == none ? others.insert(row) : corners.insert(corner);
    }
  }
  const std::size_t dropped = exact.vertices().size() - corners.size();

  std::vector<std::string> differences;
  if (dropped > 0) differences.push_back(counted(dropped, "dropped corner"));
  if (!others.empty()) differences.push_back(counted(others.size(), "false corner"));
  return differences;
}

template <std::size_t Dim>
std::string describe_faults(Points<Dim> points, std::span<const Triangle> triangles) {
  const Verdict verdict = verify(points, triangles);
  if (verdict) return {};
  const std::vector<std::string> differences = list_differences(points, triangles);
  return differences.empty() ? verdict.fault : fmt::format("{}", fmt::join(differences, ", "));
}

constexpr const char* stray_corner = "a corner is not an input row";

bool has_stray_corner(std::span<const Triangle> triangles, std::size_t rows) {
  return std::ranges::any_of(triangles,
                             [&](const Triangle& t) { return std::ranges::max(t) >= rows; });
}

/// The corners of some triangles, and those triangles by their places among the corners.
struct CompactMesh {
  std::vector<std::array<double, 3>> corners;
  std::vector<Triangle> triangles;
};

CompactMesh compact_mesh(Points3 points, std::vector<Triangle> triangles) {
  CompactMesh mesh{{}, std::move(triangles)};
  std::vector<std::uint32_t> numbers(points.size(), none);
  for (Triangle& triangle : mesh.triangles) {
    for (std::uint32_t& row : triangle) {
      if (numbers[row] == none) {
        numbers[row] = static_cast<std::uint32_t>(mesh.corners.size());
        mesh.corners.push_back(points[row]);
      }
      row = numbers[row];
    }
  }
  return mesh;
}

/// Every edge is forced, since a peer may break ties in its own way.
std::vector<double> heights_on(const CompactMesh& mesh, Points2 places) {
  std::vector<Segment> edges;
  for (const auto& [a, b, c] : mesh.triangles) edges.insert(edges.end(), {{a, b}, {b, c}, {c, a}});
  const Points2 xy(mesh.corners);
  const Triangulation same = constrained_delaunay(xy, edges);
  return Locator(same, xy).interpolate(places, vertex_heights(same, mesh.corners));
}

}  // namespace

std::size_t count_vertices(std::span<const Triangle> triangles, std::size_t rows) {
  std::vector<bool> used(rows);
  for (const Triangle& triangle : triangles) {
    for (const std::uint32_t corner : triangle) used[corner] = true;
  }
  return static_cast<std::size_t>(std::count(used.begin(), used.end(), true));
}

std::string check_delaunay(const PointSet& points, std::vector<Triangle> triangles, bool rewind) {
  const Points2 xy = points.xy();
  if (has_stray_corner(triangles, xy.size())) return stray_corner;
  for (Triangle& triangle : triangles) {
    if (rewind && is_clockwise(xy, triangle)) std::swap(triangle[1], triangle[2]);
  }
  return describe_faults(xy, triangles);
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): the signature is that of a Check.
std::string check_constrained(const PointSet& points, std::vector<Triangle> triangles,
                              bool /*rewind*/) {
  if (has_stray_corner(triangles, points.size())) return stray_corner;
  const ConstrainedTriangulation exact = constrained_delaunay(points.xy(), points.segments);
  const Verdict verdict = verify(points.xy(), points.segments, exact);
  if (!verdict) return "NAW's own mesh: " + verdict.fault;
  std::vector<Triangle> differing;
  std::ranges::set_symmetric_difference(canonical(triangles, exact),
                                        canonical(exact.triangles(), exact),
                                        std::back_inserter(differing));
  return differing.empty() ? "" : counted(differing.size(), "triangle") + " missing or extra";
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): the signature is that of a Check.
std::string check_hull(const PointSet& points, std::vector<Triangle> triangles, bool /*rewind*/) {
  if (has_stray_corner(triangles, points.size())) return stray_corner;
  return describe_faults(points.xyz(), triangles);
}

std::string check_simplified(const PointSet& points, std::vector<Triangle> triangles,
                             bool /*rewind*/) {
  if (has_stray_corner(triangles, points.size())) return stray_corner;
  const Triangulation all = delaunay(points.xy());
  if (all.dimension() < 2 && triangles.empty()) return {};
  const CompactMesh mesh = compact_mesh(points.xyz(), std::move(triangles));
  if (const Verdict verdict = verify(Points2(mesh.corners), mesh.triangles); !verdict)
    return verdict.fault;

  const std::vector<double> heights = heights_on(mesh, points.xy());
  double scale = 0;
  for (const auto& [x, y, z] : mesh.corners) scale = std::max(scale, std::abs(z));
  const double allowed = points.tolerance + 1e-11 * scale;
  std::size_t misses = 0;
  for (std::size_t row = 0; row < points.size(); ++row) {
    const bool is_within = std::abs(heights[row] - points.xyz()[row][2]) <= allowed;
    misses += all.representatives()[row] == row && !is_within ? 1 : 0;
  }
  return misses == 0 ? "" : counted(misses, "point") + " beyond the hull or the tolerance";
}

std::uint64_t fingerprint(std::span<const Triangle> triangles) {
  std::uint64_t sum = 0;
  for (const auto [a, b, c] : triangles) {
    const std::uint64_t edge = shapes::Random(std::uint64_t{a} << 32 | b).bits();
    sum += shapes::Random(edge + c).bits();
  }
  return sum;
}

}  // namespace naw::bench
