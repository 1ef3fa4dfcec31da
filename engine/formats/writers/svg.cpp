// A plan view, north up. Viewers compute in single precision, so the points are mapped to pixels
// here and no map coordinate reaches the file.
#include <algorithm>
#include <cmath>
#include <limits>

#include "formats/writers/mesh.hpp"
#include "formats/writers/region.hpp"
#include "predicates/predicates.hpp"

namespace naw::io {
namespace {

constexpr double long_side = 1000;
constexpr double margin = 16;
/// Enough steps for the ramp to look smooth. Triangles of one band share a path.
constexpr std::size_t height_bands = 64;
/// XML parsers limit the length of an attribute.
constexpr std::size_t shapes_per_path = 1000;
/// For the same reason, a line goes on in a new path after this many points: about 1.4 MB.
constexpr std::size_t points_per_line = 100'000;
/// Beyond this many, dots would hide the triangles.
constexpr std::size_t most_dots = 1000;

using Colour = std::array<double, 3>;
constexpr Colour flat_colour = {222, 235, 245};
/// Low to high: deep green, grass, straw, earth, snow.
constexpr Colour height_ramp[] = {{38, 110, 105}, {104, 166, 108}, {224, 214, 140},
                                  {196, 138, 88}, {150, 102, 88},  {248, 244, 240}};

struct Range {
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();

  [[nodiscard]] double length(double scale) const {
    return high > low ? high * scale - low * scale : 0;
  }
  /// Lengths near the largest double overflow unless halved, and subnormal ones vanish if they are.
  [[nodiscard]] double safe_scale() const { return std::isfinite(length(1)) ? 1 : 0.5; }
};

bool is_drawable(const std::array<double, 3>& point) {
  return std::isfinite(point[0]) && std::isfinite(point[1]);
}

Range range_of(const Mesh& mesh, std::size_t axis) {
  Range range;
  for (const auto& point : mesh.points) {
    if (!is_drawable(point) || !std::isfinite(point[axis])) continue;
    range = {std::min(range.low, point[axis]), std::max(range.high, point[axis])};
  }
  return range;
}

/// Maps x and y to pixels, at one scale for both.
class Canvas {
 public:
  explicit Canvas(const Mesh& mesh) : Canvas(range_of(mesh, 0), range_of(mesh, 1)) {}
  explicit Canvas(const detail::Box<2>& box)
      : Canvas({box.low[0], box.high[0]}, {box.low[1], box.high[1]}) {}

  [[nodiscard]] double width() const { return std::ceil(pixel(x_.low, x_.high) + margin); }
  [[nodiscard]] double height() const { return std::ceil(pixel(y_.low, y_.high) + margin); }

  template <std::size_t Dim>
  void draw(Chunk& out, char command, const std::array<double, Dim>& point) const {
    // Shortest printing of a rounded value is faster than fixed precision, and drops zeros.
    const auto hundredths = [](double value) { return std::round(value * 100) / 100; };
    out.print("{}{} {}", command, hundredths(pixel(x_.low, point[0])),
              hundredths(pixel(point[1], y_.high)));
  }

 private:
  Canvas(Range x, Range y)
      : x_(x),
        y_(y),
        scale_(std::min(x_.safe_scale(), y_.safe_scale())),
        extent_(std::max(x_.length(scale_), y_.length(scale_))) {}

  [[nodiscard]] double pixel(double from, double to) const {
    return margin + (extent_ > 0 ? Range{from, to}.length(scale_) / extent_ * long_side : 0);
  }

  Range x_, y_;
  double scale_, extent_;
};

Colour band_colour(std::size_t band) {
  const double place =
      (static_cast<double>(band) + 0.5) / height_bands * (std::size(height_ramp) - 1);
  const auto stop = static_cast<std::size_t>(place);
  Colour colour;
  for (std::size_t c = 0; c < colour.size(); ++c) {
    colour[c] =
        std::lerp(height_ramp[stop][c], height_ramp[stop + 1][c], place - std::floor(place));
  }
  return colour;
}

std::string hex_colour(const Colour& colour, double brightness) {
  const auto channel = [&](std::size_t c) { return std::lround(colour[c] * brightness); };
  return fmt::format("#{:02x}{:02x}{:02x}", channel(0), channel(1), channel(2));
}

std::size_t band_of(const Mesh& mesh, const Triangle& triangle, const Range& heights) {
  const double scale = heights.safe_scale();
  double mean = 0;
  for (const std::uint32_t row : triangle) {
    mean += Range{heights.low, mesh.points[row][2]}.length(scale) / heights.length(scale) / 3;
  }
  return static_cast<std::size_t>(std::min(mean * height_bands, height_bands - 1.0));
}

/// Called before each shape of a path, to start a new path when this one is full.
void break_path(Chunk& out, std::size_t shape) {
  if (shape > 0 && shape % shapes_per_path == 0) out.append("\"/>\n<path d=\"");
}

void draw_ring(Chunk& out, const Canvas& canvas, std::span<const std::array<double, 3>> points,
               Polygon ring) {
  if (ring.empty()) return;
  for (std::size_t k = 0; k < ring.size(); ++k)
    canvas.draw(out, k == 0 ? 'M' : 'L', points[ring[k]]);
  out.append("z");
}

void draw_band(Output& out, const Canvas& canvas, const Mesh& mesh,
               std::span<const Triangle> triangles, const Colour& colour, double edge_brightness) {
  if (triangles.empty()) return;
  out.print("<g fill=\"{}\" stroke=\"{}\">\n<path d=\"", hex_colour(colour, 1),
            hex_colour(colour, edge_brightness));
  out.each(triangles.size(), [&](Chunk& chunk, std::size_t t) {
    break_path(chunk, t);
    draw_ring(chunk, canvas, mesh.points, triangles[t]);
  });
  out.append("\"/>\n</g>\n");
}

void draw_triangles(Output& out, const Canvas& canvas, const Mesh& mesh) {
  // Edges get thinner and fainter as the triangles shrink, or they would hide the colours.
  const double side =
      std::sqrt(canvas.width() * canvas.height() / static_cast<double>(mesh.triangles.size() + 1));
  const double edge_brightness = std::clamp(1 - side / 16, 0.5, 1.0);
  out.print("<g stroke-width=\"{:.2f}\" stroke-linejoin=\"round\">\n",
            std::clamp(side / 24, 0.5, 1.2));
  const Range heights = mesh.has_z ? range_of(mesh, 2) : Range{};
  if (heights.high > heights.low) {
    std::array<std::vector<Triangle>, height_bands> bands;
    for (const Triangle& t : mesh.triangles) bands[band_of(mesh, t, heights)].push_back(t);
    for (std::size_t band = 0; band < height_bands; ++band) {
      draw_band(out, canvas, mesh, bands[band], band_colour(band), edge_brightness);
    }
  } else {
    draw_band(out, canvas, mesh, mesh.triangles, flat_colour, 0.45);
  }
  out.append("</g>\n");
}

/// A polygon is one element, in which the even-odd rule leaves the holes open.
void open_polygon_group(Chunk& out) {
  out.print("<g fill=\"{}\" stroke=\"{}\" fill-rule=\"evenodd\">\n", hex_colour(flat_colour, 1),
            hex_colour(flat_colour, 0.45));
}

/// Lines are thin and brown, as the contours of a topographic map are.
void open_line_group(Chunk& out) {
  out.append(
      "<g fill=\"none\" stroke=\"#8c5a2b\" stroke-width=\"0.7\" stroke-linejoin=\"round\" "
      "stroke-linecap=\"round\">\n");
}

void open_element(Chunk& out, std::span<const RegionProperty> properties) {
  out.append("<path");
  for (const auto& [name, value] : properties) out.print(R"( data-{}="{}")", name, value);
  out.append(" d=\"");
}

constexpr std::string_view element_end = "\"/>\n";

void draw_polygons(Output& out, const Canvas& canvas, const Mesh& mesh) {
  if (mesh.polygons.empty()) return;
  open_polygon_group(out);
  out.each(mesh.polygons.size(), [&](Chunk& chunk, std::size_t p) {
    open_element(chunk, {});
    draw_ring(chunk, canvas, mesh.points, mesh.polygons[p]);
    chunk.append(element_end);
  });
  out.append("</g>\n");
}

/// Writes all that comes between the previous path and the first point of this one.
void begin_drawing(Chunk& out, const Path& path, bool is_first) {
  if (path.role == Path::Role::hole) return;
  if (!is_first) {
    out.append(element_end);
  } else if (path.role == Path::Role::line) {
    open_line_group(out);
  } else {
    open_polygon_group(out);
  }
  open_element(out, path.properties);
}

void draw_stretch(Chunk& out, const Canvas& canvas, const Stretch& stretch) {
  const Path& path = stretch.path;
  const bool is_line = path.role == Path::Role::line;
  if (stretch.starts_path()) begin_drawing(out, path, stretch.is_of_first_path);
  for (std::size_t k = stretch.begin; k < stretch.end; ++k) {
    if (is_line && k > 0 && k % points_per_line == 0) {
      out.append(element_end);
      open_element(out, path.properties);
      canvas.draw(out, 'M', path.points[k - 1]);
    }
    canvas.draw(out, k == 0 ? 'M' : 'L', path.points[k]);
  }
  if (stretch.ends_path() && !is_line) out.append("z");
}

void draw_constrained_edges(Output& out, const Canvas& canvas, const MeshPiece& mesh) {
  if (mesh.lines.empty()) return;
  out.append(
      "<g class=\"constrained\" stroke=\"#b3202c\" stroke-width=\"2\" stroke-linecap=\"round\">\n"
      "<path d=\"");
  out.each(mesh.lines.size(), [&](Chunk& chunk, std::size_t e) {
    break_path(chunk, e);
    canvas.draw(chunk, 'M', mesh.points[mesh.lines[e][0]]);
    canvas.draw(chunk, 'L', mesh.points[mesh.lines[e][1]]);
  });
  out.append("\"/>\n</g>\n");
}

void draw_dots(Output& out, const Canvas& canvas, const Mesh& mesh) {
  out.append("<g stroke=\"#22303c\" stroke-width=\"4\" stroke-linecap=\"round\">\n<path d=\"");
  out.each(mesh.points.size(), [&](Chunk& chunk, std::size_t row) {
    break_path(chunk, row);
    if (!is_drawable(mesh.points[row])) return;
    canvas.draw(chunk, 'M', mesh.points[row]);
    chunk.append("h.01");
  });
  out.append("\"/>\n</g>\n");
}

/// A closed surface shows only the triangles that face up.
std::vector<Triangle> upper_side(const Mesh& mesh) {
  const auto place = [&](std::uint32_t row) { return detail::seen_along(2, mesh.points[row]); };
  std::vector<Triangle> upper;
  for (const Triangle& t : mesh.triangles) {
    if (detail::orient(place(t[0]), place(t[1]), place(t[2])) > 0) upper.push_back(t);
  }
  return upper;
}

bool is_closed(const Mesh& mesh) {
  const auto is_inner = [](const Triangle& t) { return std::ranges::count(t, none) == 0; };
  return !mesh.neighbors.empty() && std::ranges::all_of(mesh.neighbors, is_inner);
}

void open_picture(Output& out, const Canvas& canvas) {
  out.print(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" "
      "viewBox=\"0 0 {0} {1}\">\n<rect width=\"{0}\" height=\"{1}\" fill=\"#fff\"/>\n",
      canvas.width(), canvas.height());
}

void draw_mesh(Output& out, const MeshPiece& mesh) {
  const Canvas canvas(mesh);
  open_picture(out, canvas);
  if (is_closed(mesh)) {
    const std::vector<Triangle> upper = upper_side(mesh);
    draw_triangles(out, canvas, {.points = mesh.points, .triangles = upper, .has_z = mesh.has_z});
  } else {
    draw_triangles(out, canvas, mesh);
  }
  draw_polygons(out, canvas, mesh);
  draw_constrained_edges(out, canvas, mesh);
  const bool no_faces = mesh.triangles.empty() && mesh.polygons.empty();
  if (no_faces || mesh.points.size() + mesh.absent_points <= most_dots)
    draw_dots(out, canvas, mesh);
  out.append("</svg>\n");
}

}  // namespace

void write_svg(Output& out, const MeshFeed& mesh) {
  mesh.pieces([&](const MeshPiece& whole) { draw_mesh(out, whole); });
}

void write_svg_paths(Output& out, const PathFeed& feed) {
  const Canvas canvas(feed.box);
  open_picture(out, canvas);
  const auto draw = [&](Chunk& chunk, const Stretch& part) { draw_stretch(chunk, canvas, part); };
  const bool has_elements = put_stretches(out, feed, draw).has_value();
  if (has_elements) {
    out.append(element_end);
    out.append("</g>\n");
  }
  out.append("</svg>\n");
}

}  // namespace naw::io
