#include "parts.hpp"

#include <algorithm>
#include <cmath>

#include <naw/naw.hpp>

#include "canvas.hpp"
#include "pipeline/cloud/frontier.hpp"
#include "query/common.hpp"
#include "random.hpp"

namespace naw::bench {
namespace {

using Places = std::vector<detail::Point2>;

/// Of a panel, in pixels. The points are in the same square.
constexpr double panel_side = 380;

Places points_around_a_lake(std::uint64_t seed) {
  shapes::Random random(seed);
  Places points;
  while (points.size() < 2400) {
    const double x = random.unit(), y = random.unit();
    if (std::hypot((x - 0.45) / 0.3, (y - 0.55) / 0.17 + x - 0.45) > 1)
      points.push_back({x * panel_side, y * panel_side});
  }
  return points;
}

Places held_by(const io::Zone& zone, const Places& points, bool inside = true) {
  Places some;
  std::ranges::copy_if(points, std::back_inserter(some), [&](const auto& p) {
    return io::holds(zone.area, {p[0], p[1], 0}) == inside;
  });
  return some;
}

/// choose(mesh, points) marks some.
template <class Choose>
Places chosen_from(const Places& points, const Choose& choose) {
  Places some;
  const io::Marks marks = choose(delaunay(points), Points2(points));
  for (std::size_t p = 0; p < points.size(); ++p) {
    if (marks[p] != 0) some.push_back(points[p]);
  }
  return some;
}

io::Rectangle on_panel(io::Rectangle area) {
  for (detail::Axis k = 0; k < 2; ++k) {
    area.low[k] = std::max(area.low[k], 0.0);
    area.high[k] = std::min(area.high[k], panel_side);
  }
  return area;
}

class Panel {
 public:
  Panel(Canvas& canvas, int number, std::string_view caption)
      : canvas_(canvas), left_(15 + number * (panel_side + 20)) {
    canvas.text({left_ + panel_side / 2, top + panel_side + 24}, caption);
  }

  void mesh(const Places& points) const {
    const Triangulation made = delaunay(points);
    std::vector<Outline> outlines;
    for (const auto [a, b, c] : made.triangles())
      outlines.push_back(placed({points[a], points[b], points[c]}));
    canvas_.polygons(outlines, colour::pale_grey, "#aaa");
  }
  void dots(const Places& points, std::string_view fill) const {
    canvas_.dots(placed(points), fill, 4);
  }
  void frame(const io::Zone& zone) const {
    const auto [low, high] = on_panel(zone.area);
    canvas_.line(placed({low, {high[0], low[1]}, high, {low[0], high[1]}, low}), colour::ink, 1.5);
  }

 private:
  static constexpr double top = 45;

  [[nodiscard]] Outline placed(Places points) const {
    for (auto& [x, y] : points) {
      x += left_;
      y = top + panel_side - y;
    }
    return points;
  }

  Canvas& canvas_;
  double left_;
};

}  // namespace

std::string draw_parts(std::uint64_t seed) {
  const Places points = points_around_a_lake(seed);
  Places samples = points;
  const std::vector<io::Zone> zones = io::cut_zones(samples, 1, points.size() / 4);
  const io::Zone& shown = zones[io::part_at(zones, {0, 0, 0})];
  Canvas canvas(1210, 465, "A survey in four parts");

  const Panel apart(canvas, 0, "Each part alone, and its frontier (blue)");
  Places frontiers;
  for (const io::Zone& zone : zones) {
    if (!zone.is_part()) continue;
    const Places own = held_by(zone, points);
    const Places frontier =
        chosen_from(own, [&](const auto&... all) { return io::frontier_of(all..., zone.area, 0); });
    frontiers.insert(frontiers.end(), frontier.begin(), frontier.end());
    apart.mesh(own);
    apart.frame(zone);
  }
  apart.dots(frontiers, colour::blue);

  const Panel joined(canvas, 1, "The frontiers give one part its halo (orange)");
  const Places halo = held_by(
      shown,
      chosen_from(
          frontiers,
          [&](const auto&... all) { return io::corners_meeting(all..., on_panel(shown.area)); }),
      false);
  joined.mesh(frontiers);
  joined.frame(shown);
  joined.dots(halo, colour::orange);

  const Panel finished(canvas, 2, "Inside its frame, it now has the true triangles");
  Places with_halo = held_by(shown, points);
  with_halo.insert(with_halo.end(), halo.begin(), halo.end());
  finished.mesh(with_halo);
  finished.frame(shown);
  finished.dots(halo, colour::orange);
  return canvas.svg();
}

}  // namespace naw::bench
