#include "qhull/solution.hpp"

#include <algorithm>
#include <ctime>

#include "formats/fault.hpp"
#include "predicates/predicates.hpp"
#include "runtime/job.hpp"

namespace naw::cli::qhull {
namespace {

bool needs_ties(const Request& request) {
  return !request.triangulate || (request.measure && request.has_summary());
}

std::uint8_t side_bit(unsigned side) { return static_cast<std::uint8_t>(1U << side); }

/// Asks are_tied(t, other) once for each pair of neighbours.
template <class AreTied>
Ties find_ties(std::span<const Triangle> neighbors, const AreTied& are_tied) {
  Ties ties(neighbors.size());
  detail::run_job(detail::resources_here(), {}, ties.size(), [&](const detail::Job& job) {
    job.for_indices(ties.size(), [&](std::size_t t) {
      for (unsigned side = 0; side < 3; ++side) {
        const std::uint32_t other = neighbors[t][side];
        if (other < t && are_tied(t, other)) ties[t] |= side_bit(side);
      }
    });
  });
  for (std::size_t t = 0; t < ties.size(); ++t) {
    for (unsigned side = 0; side < 3; ++side) {
      const std::uint32_t other = neighbors[t][side];
      if ((ties[t] >> side & 1) != 0) ties[other] |= side_bit(side_facing(neighbors[other], t));
    }
  }
  return ties;
}

template <class Result, class AreTied>
void set_facets(Solution& solution, const Request& request, const Result& result,
                const AreTied& are_tied) {
  const Ties ties = needs_ties(request) ? find_ties(result.neighbors(), are_tied) : Ties();
  solution.has_ties = std::ranges::any_of(ties, [](std::uint8_t sides) { return sides != 0; });
  solution.facets = solution.has_ties && !request.triangulate
                        ? Facets(result.triangles(), result.neighbors(), ties)
                        : Facets(result.triangles(), result.neighbors());
}

Solution solve_delaunay(const Request& request, const io::Cloud& cloud) {
  const Points2 xy(cloud.points);
  Solution solution{.mesh = delaunay(xy)};
  const Triangulation& mesh = solution.mesh;
  if (mesh.dimension() < 2) throw std::runtime_error("no triangles: the points are collinear");
  const std::span<const Triangle> triangles = mesh.triangles();
  const std::span<const Triangle> neighbors = mesh.neighbors();
  set_facets(solution, request, mesh, [&](std::size_t t, std::size_t other) {
    const auto [a, b, c] = triangles[t];
    const std::uint32_t apex = triangles[other][side_facing(neighbors[other], t)];
    return detail::incircle(xy[a], xy[b], xy[c], xy[apex]) == 0;
  });
  solution.extremes = mesh.boundary();
  if (request.measure) solution.hull = convex_hull(xy);
  solution.area = solution.hull.area();
  return solution;
}

Solution solve_polygon(const io::Cloud& cloud) {
  const Hull hull = convex_hull(Points2(cloud.points));
  if (hull.dimension() < 2) throw FlatInput("no 2D hull: the points are collinear");
  return {.hull = hull,
          .facets = Facets(hull.boundary()),
          .extremes = hull.boundary(),
          .area = hull.perimeter(),
          .volume = hull.area()};
}

Solution solve_solid(const Request& request, const io::Cloud& cloud) {
  const Hull hull = convex_hull(Points3(cloud.points), {.merge_coplanar = needs_ties(request)});
  if (hull.dimension() < 3) throw FlatInput("no 3D hull: the points are coplanar");
  Solution solution{
      .hull = hull, .extremes = hull.vertices(), .area = hull.area(), .volume = hull.volume()};
  const io::Polygon faces = hull.triangle_polygons();
  set_facets(solution, request, hull,
             [&](std::size_t t, std::size_t other) { return faces[t] == faces[other]; });
  return solution;
}

void verify_solution(const Request& request, const io::Cloud& cloud, const Solution& solution) {
  const Points2 xy(cloud.points);
  const Verdict verdict = request.program == Program::qdelaunay ? verify(xy, solution.mesh)
                          : cloud.has_z ? verify(Points3(cloud.points), solution.hull)
                                        : verify(xy, solution.hull);
  if (!verdict) throw std::runtime_error("the result failed verification: " + verdict.fault);
}

}  // namespace

Solution solve(const Request& request, const io::Cloud& cloud) {
  const bool delaunay = request.program == Program::qdelaunay;
  if (delaunay && cloud.has_z) {
    throw std::runtime_error("dimension 3 is not supported: qdelaunay takes dimension 2");
  }
  if (const std::size_t least = cloud.has_z ? 4 : 3; cloud.points.size() < least) {
    throw std::runtime_error("the input has " + io::counted(cloud.points.size(), "point") +
                             ", but at least " + std::to_string(least) + " are needed");
  }
  const std::clock_t start = std::clock();
  Solution solution = delaunay      ? solve_delaunay(request, cloud)
                      : cloud.has_z ? solve_solid(request, cloud)
                                    : solve_polygon(cloud);
  solution.cpu_seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  if (request.verify) verify_solution(request, cloud, solution);
  return solution;
}

}  // namespace naw::cli::qhull
