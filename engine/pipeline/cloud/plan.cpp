#include "pipeline/cloud/plan.hpp"

#include <algorithm>
#include <iterator>

#include "formats/fault.hpp"
#include "query/frame.hpp"

namespace naw::io {

double Plan::margin() const {
  return recipe.product == Product::raster ? 4 * detail::rounding_in(bounds(), recipe.cell) : 0;
}

Rectangle Plan::box_with_lines() const {
  Rectangle all = total.box;
  for (const Row& vertex : line_vertices()) all = all.joined({xy_of(vertex), xy_of(vertex)});
  return all;
}

std::vector<std::size_t> Plan::parts() const {
  std::vector<std::size_t> found;
  for (std::size_t z = 0; z < zones.size(); ++z) {
    if (zones[z].is_part()) found.push_back(z);
  }
  return found;
}

void Plan::require_room(std::uint64_t points, std::string_view what) const {
  // Little beside what the process takes in any case, and enough for the frontiers of tiny parts.
  constexpr std::uint64_t always_allowed = 8 << 20;
  check_point_count(points);
  if (budget.need(points) <= std::max(budget.limit(), always_allowed)) return;
  budget.refuse(fmt::format("taking {} {} at once", points, what), budget.need(points),
                budget.need(total.rows + files.segment_count()));
}

ZonePoints Plan::load(std::size_t zone, bool with_halo, const Options& call) const {
  ZonePoints points;
  std::vector<NumberedPoint> more;
  const auto add_line_vertices = [&, vertices = line_vertices()](bool held) {
    for (std::size_t v = 0; v < vertices.size(); ++v) {
      if (zones[zone].holds(vertices[v]) == held) more.push_back({vertices[v], total.rows + v});
    }
  };
  add_line_vertices(true);
  const std::size_t own_line_vertices = more.size();
  if (with_halo && zone > 0)
    std::ranges::copy(scratch.load(halo_file, zone).span(), std::back_inserter(more));
  add_line_vertices(false);
  if (zones[zone].is_part()) {
    const auto check = [&](std::size_t count) {
      require_room(count, lines ? "points of a part, its halo and the lines"
                                : "points of a part and its halo");
    };
    points.all = spill.load(zones[zone], more, check, quietly(call));
  } else {
    const std::size_t half = zones[zone].first_half;
    const auto count = [&](std::size_t z) {
      return scratch.open(frontier_file, z).bytes() / sizeof(NumberedPoint);
    };
    const std::size_t size = count(half) + count(half + 1) + more.size();
    require_room(size, recipe.product == Product::hull
                           ? "possible corners of the hull"
                           : "points beside the cuts and wide gaps, or on one circle,");
    points.all = {nullptr, size};
    const auto end =
        std::ranges::merge(scratch.load(frontier_file, half).span(),
                           scratch.load(frontier_file, half + 1).span(), points.all.begin(), {},
                           &NumberedPoint::row, &NumberedPoint::row)
            .out;
    std::ranges::copy(more, end);
  }
  const std::size_t first_more = points.all.size() - more.size();
  points.own = first_more + own_line_vertices;
  points.line_places.resize(line_vertices().size());
  for (std::size_t p = 0; p < more.size(); ++p) {
    if (more[p].row >= total.rows)
      points.line_places[more[p].row - total.rows] = static_cast<std::uint32_t>(first_more + p);
  }
  return points;
}

}  // namespace naw::io
