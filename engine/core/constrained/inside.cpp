// The even-odd rule. An edge that an odd number of segments run along is a wall, and a flood from
// outside the hull changes sides at each.
#include "constrained/inside.hpp"

#include <algorithm>
#include <string>

#include "mesh/paths.hpp"
#include "query/common.hpp"
#include "query/submesh.hpp"

namespace naw::detail {
namespace {

void require_rings(const ConstrainedTriangulation& mesh, std::size_t first, std::size_t last) {
  const std::optional<LooseEnd> loose = first_loose_end(mesh, first, last);
  if (!loose) return;
  throw Error(ErrorCode::invalid_argument,
              "the segments do not form closed rings, so they have no inside: segment " +
                  std::to_string(loose->segment) + " has a loose end at row " +
                  std::to_string(loose->vertex),
              loose->vertex);
}

/// For each triangle, bit k is set if its edge k is a wall.
Buffer<std::uint8_t> find_walls(const Job& job, const ConstrainedTriangulation& mesh,
                                std::size_t first, std::size_t last) {
  std::vector<std::uint64_t> keys;
  for (std::size_t s = first; s < last; ++s) {
    const auto path = mesh.path(s);
    for (std::size_t i = 1; i < path.size(); ++i) keys.push_back(edge_key(path[i - 1], path[i]));
  }
  std::sort(keys.begin(), keys.end());
  auto walls = job.buffer<std::uint8_t>(mesh.triangles().size());
  job.advance_over(walls.size(), [&, triangles = mesh.triangles(),
                                  constrained = mesh.constrained_edges()](std::size_t t) {
    walls[t] = 0;
    for (std::size_t k = 0; k < 3; ++k) {
      if ((constrained[t] >> k & 1) == 0) continue;
      const auto [from, to] = std::equal_range(
          keys.begin(), keys.end(), edge_key(triangles[t][(k + 1) % 3], triangles[t][(k + 2) % 3]));
      walls[t] |= static_cast<std::uint8_t>((to - from) % 2 << k);
    }
  });
  return walls;
}

std::vector<std::uint8_t> flood_sides(const Job& job, const ConstrainedTriangulation& mesh,
                                      std::size_t first, std::size_t last) {
  require_rings(mesh, first, last);
  const auto walls = find_walls(job, mesh, first, last);
  const auto neighbors = mesh.neighbors();
  constexpr std::uint8_t unknown = 2;
  std::vector<std::uint8_t> sides(neighbors.size(), unknown);
  std::vector<std::uint32_t> pending;
  // Closed rings make every way to a triangle agree, so one way in from outside is enough.
  for (std::uint32_t t = 0; t < neighbors.size() && pending.empty(); ++t) {
    const auto k = std::ranges::find(neighbors[t], none) - neighbors[t].begin();
    if (k == 3) continue;
    sides[t] = walls[t] >> k & 1;
    pending.push_back(t);
  }
  job.serial().advance_over(neighbors.size(), [&](std::size_t /*step*/) {
    const std::uint32_t t = pending.back();
    pending.pop_back();
    for (std::size_t k = 0; k < 3; ++k) {
      const std::uint32_t other = neighbors[t][k];
      if (other == none || sides[other] != unknown) continue;
      sides[other] = sides[t] ^ (walls[t] >> k & 1);
      pending.push_back(other);
    }
  });
  return sides;
}

}  // namespace

std::optional<LooseEnd> first_loose_end(const ConstrainedTriangulation& mesh, std::size_t first,
                                        std::size_t last) {
  const auto ends_of = [&](std::size_t s) {
    return Segment{mesh.path(s).front(), mesh.path(s).back()};
  };
  std::vector<bool> is_open(mesh.representatives().size());
  for (std::size_t s = first; s < last; ++s) {
    for (const std::uint32_t vertex : ends_of(s)) is_open[vertex].flip();
  }
  for (std::size_t s = first; s < last; ++s) {
    const Segment ends = ends_of(s);
    for (std::size_t end = 0; end < 2; ++end) {
      if (is_open[ends[end]]) return LooseEnd{s, end, ends[end]};
    }
  }
  return std::nullopt;
}

std::vector<std::uint8_t> odd_side(const ConstrainedTriangulation& mesh, std::size_t first,
                                   std::size_t last, const Options& options) {
  return run_query(options, mesh.vertex_count(), 2 * mesh.triangles().size(),
                   [&](const Job& job) { return flood_sides(job, mesh, first, last); });
}

}  // namespace naw::detail

naw::Submesh naw::inside(const ConstrainedTriangulation& mesh, const Options& options) {
  return detail::run_query(
      options, mesh.vertex_count(), 3 * mesh.triangles().size(), [&](const detail::Job& job) {
        return detail::submesh_of(job, mesh,
                                  detail::flood_sides(job, mesh, 0, mesh.segment_count()));
      });
}
