#include "meshes.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <naw/naw.hpp>

#include "canvas.hpp"
#include "report/timings.hpp"

namespace naw::bench {
namespace {

constexpr double half_side = 250;

/// Places rows on the canvas. The square of the points is 2 * radius pixels wide.
struct View {
  Points2 points;
  Pixel centre;
  double radius;
  /// Shows the lifted points from the side and a little above, instead of the plane from above.
  bool lifted = false;

  [[nodiscard]] Pixel at(std::uint32_t row) const {
    constexpr double turn = 0.45;  // radians; no corner of the square hides another
    constexpr double tilt = 0.3;
    const double x = points[row][0] / half_side;
    const double y = points[row][1] / half_side;
    if (!lifted) return {centre[0] + radius * x, centre[1] - radius * y};
    const double across = x * std::cos(turn) - y * std::sin(turn);
    const double away = x * std::sin(turn) + y * std::cos(turn);
    return {centre[0] + radius * across, centre[1] - radius * (x * x + y * y - 1 + tilt * away)};
  }

  [[nodiscard]] Outline outline(const Triangle& t) const { return {at(t[0]), at(t[1]), at(t[2])}; }
};

/// Whether a facet is counter-clockwise to the reader. The canvas's y runs down.
bool faces_reader(const Outline& t) {
  return (t[1][0] - t[0][0]) * (t[2][1] - t[0][1]) < (t[1][1] - t[0][1]) * (t[2][0] - t[0][0]);
}

void draw_step(Canvas& canvas, const View& view, const Snapshot& step) {
  const View above{view.points, {}, half_side};
  std::vector<Outline> upward, downward, fan, hidden_fan;
  for (const Triangle& facet : step.facets) {
    const Outline outline = view.outline(facet);
    if (std::ranges::count(facet, step.row) > 0) {
      (faces_reader(outline) ? fan : hidden_fan).push_back(outline);
    } else if (faces_reader(outline)) {
      (faces_reader(above.outline(facet)) ? upward : downward).push_back(outline);
    }
  }
  canvas.polygons(upward, colour::pale_grey, "#888");
  canvas.polygons(downward, colour::pale_blue, colour::blue);
  canvas.polygons(fan, colour::pale_orange, colour::orange);
  canvas.dashed(hidden_fan, colour::orange);
  canvas.dots({view.at(step.row)}, colour::orange, 9);
}

/// The bounding box of a tile's points.
Outline box_around(const View& view, std::span<const std::uint32_t> rows) {
  Pixel low = view.at(rows[0]);
  Pixel high = low;
  for (const std::uint32_t row : rows) {
    const auto [x, y] = view.at(row);
    low = {std::min(low[0], x), std::min(low[1], y)};
    high = {std::max(high[0], x), std::max(high[1], y)};
  }
  return {low, {high[0], low[1]}, high, {low[0], high[1]}};
}

void caption_tiles(Canvas& canvas, const View& view, std::size_t tiles) {
  canvas.text({view.centre[0], view.centre[1] + view.radius + 24},
              fmt::format("{} points in {} tiles", format_count(view.points.size()), tiles));
}

void draw_boxes(Canvas& canvas, const View& view) {
  std::vector<Outline> boxes;
  for (const auto& rows : tile_rows(view.points)) boxes.push_back(box_around(view, rows));
  canvas.polygons(boxes, colour::pale_blue, colour::blue);
  caption_tiles(canvas, view, boxes.size());
}

void draw_seams(Canvas& canvas, const View& view) {
  const auto tiles = tile_rows(view.points);
  std::vector<std::size_t> tile_of(view.points.size());
  for (std::size_t tile = 0; tile < tiles.size(); ++tile) {
    for (const std::uint32_t row : tiles[tile]) tile_of[row] = tile;
  }
  const Triangulation mesh = delaunay(view.points);
  std::vector<Outline> swept, zipped;
  for (const Triangle& t : mesh.triangles()) {
    const bool within = tile_of[t[0]] == tile_of[t[1]] && tile_of[t[1]] == tile_of[t[2]];
    (within ? swept : zipped).push_back(view.outline(t));
  }
  canvas.polygons(swept, colour::pale_blue, colour::blue);
  canvas.polygons(zipped, colour::pale_orange, colour::orange);
  caption_tiles(canvas, view, tiles.size());
}

}  // namespace

std::string draw_insertions(Points2 points, std::span<const Snapshot> steps) {
  Canvas canvas(920, 690, fmt::format("The last insertions into {} lifted points", points.size()));
  const auto centre = [](int panel) {
    const int row = panel / 3;
    return Pixel{160.0 + 300 * (panel % 3), 185.0 + 300 * row};
  };
  int panel = 0;
  const auto caption = [&](const std::string& words) {
    const Pixel middle = centre(panel++);
    canvas.text({middle[0], middle[1] + 140}, words);
  };
  for (const Snapshot& step : steps) {
    draw_step(canvas, {points, centre(panel), 108, true}, step);
    caption(fmt::format("Point {} saw {} facets", step.insertion, step.visible));
  }

  const View above{points, centre(panel), 118};
  std::vector<Outline> downward;
  for (const Triangle& facet : steps.back().facets) {
    if (!faces_reader(above.outline(facet))) downward.push_back(above.outline(facet));
  }
  canvas.polygons(downward, colour::pale_blue, colour::blue);
  caption(fmt::format("The {} downward facets, projected", downward.size()));
  canvas.key({110, 665}, colour::pale_orange, "The new fan (dotted where hidden)");
  canvas.key({420, 665}, colour::pale_blue, "Downward facets");
  canvas.key({640, 665}, colour::pale_grey, "Upward facets");
  return canvas.svg();
}

std::string draw_tiles(Points2 many, Points2 few) {
  Canvas canvas(920, 535, "Tiles and seams");
  draw_boxes(canvas, {many, {235, 255}, 210});
  draw_seams(canvas, {few, {685, 255}, 210});
  canvas.key({270, 515}, colour::pale_blue, "Swept within a tile");
  canvas.key({490, 515}, colour::pale_orange, "Zipped across a seam");
  return canvas.svg();
}

}  // namespace naw::bench
