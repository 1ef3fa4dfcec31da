// From point files to a written product in one call. Link naw::io. The naw command and the Python
// package make the same call, and write the same bytes.
#pragma once

#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <naw/export.h>
#include <naw/io.hpp>
#include <naw/options.hpp>
#include <naw/query.hpp>

namespace naw::io {

/// Each has the name of the command that makes it.
enum class Product { delaunay, hull, raster, outline, voronoi, contours, heights };

enum class CellType { float64, float32 };

/// `natural` is by Sibson's natural neighbours.
enum class Interpolation { linear, natural };

/// What to make, as plain data. A field that is not for the product is ignored. Name the fields
/// that you set: later releases add more at the end.
struct Recipe {
  Product product = Product::delaunay;
  /// Files and folders, which are one cloud with their rows end to end. "-" is standard input.
  /// "@FILE", a .vpc file and an ept.json stand for the files that they list. There may be none, if
  /// breaklines with z make the surface.
  std::vector<std::filesystem::path> inputs{};
  /// "-" is standard output. A file appears whole or not at all.
  std::filesystem::path output{};
  /// If empty, the output's extension decides.
  std::string format{};
  ReadOptions read{};
  Algorithm algorithm = Algorithm::tiled;

  /// delaunay, raster, outline, contours. NaN and negative limits are refused.
  TrimOptions trim{};
  /// delaunay, raster, contours, and the ground: whose z is used where points share an x and y.
  HeightRule duplicates = HeightRule::first;
  /// delaunay, hull: write only the vertices in use, instead of one for each row of the input.
  bool compact = false;
  /// hull: write whole faces, or a flat hull's one polygon, instead of triangles.
  bool polygons = false;
  /// hull: write the polygon around x and y alone.
  bool planar = false;
  /// raster: the side of a cell. It must be set.
  double cell = 0;
  /// raster: the window to write. voronoi: what the cells are clipped to. The default is the
  /// points' own box.
  std::optional<Bounds> box{};
  /// raster: a place where two of the grid's lines cross.
  std::array<double, 2> origin{};
  /// raster, as a GeoTIFF.
  CellType type = CellType::float64;
  bool compress = false;

  /// In bytes. Beyond it, the product is made in parts; only Voronoi cells, `segments`, and a mesh
  /// as svg or naw are refused. The default is half of what the machine or container has.
  std::optional<std::size_t> memory_limit{};
  /// Where a folder for the parts is made, and removed again. The default is $TMPDIR or /var/tmp.
  std::filesystem::path scratch{};

  // The next six are for delaunay, raster, outline and contours. The ground of heights has
  // the crossings, breaklines and lakes too.

  /// Text with two zero-based rows of the input a line, which must be joined by edges.
  std::filesystem::path segments{};
  /// Keep only the triangles behind an odd number of those segments.
  bool inside = false;
  /// Where segments, breaklines or shores cross.
  Crossings crossings = Crossings::split;
  /// GIS files, or FILE:LAYER. Lines with z set the height, and the others are draped.
  std::vector<std::filesystem::path> breaklines{};
  /// Likewise, of polygons. They lose their points, and lie flat unless they have a z.
  std::vector<std::filesystem::path> lakes{};
  /// Likewise. Only what is inside any of the polygons is kept.
  std::vector<std::filesystem::path> clip{};

  /// contours: a line at `base` and at each multiple of `interval` above and below it.
  double interval = 0;
  double base = 0;
  /// contours: the heights of the lines, instead of `interval`.
  std::vector<double> levels{};

  /// Enter the sub-folders of the input's folders.
  bool recursive = false;
  /// The coordinate system of input that names none: a code such as "EPSG:26915" or
  /// "EPSG:26915+5703", well-known text, or a PROJ string.
  std::string crs{};

  // The next three are for breaklines and lakes.

  /// Ignore their z, and drape them all on the points.
  bool drape = false;
  /// Add vertices, so that none of their segments is longer. 0 adds none.
  double line_step = 0;
  /// Cut them all at the points' hull. Otherwise those with z extend the surface.
  bool cut_lines = false;

  /// raster, with `box` or `clip`: believe the boxes in the headers of LAS and LAZ, and read only
  /// the files and COPC nodes that can change the window. The report then counts only their points.
  bool trust_bounds = false;

  /// delaunay, raster, contours: simplify the surface, and keep every point within this height of
  /// it. A mesh then lists only the vertices in use. NaN and negative values are refused.
  std::optional<double> tolerance{};

  /// raster: how a cell gets its height from the points around it.
  Interpolation method = Interpolation::linear;
  /// raster: take each point's height above the ground for its z, as the product `heights` does.
  /// Breaklines and lakes are then for the ground, and the filters of classes and returns are not.
  bool above_ground = false;
  /// raster: if this is not 0, a cell is the highest of the surface above the ground and of those
  /// of the points at least once, twice and so on this high. `trim` is then for those layers alone.
  double pit_free = 0;
  /// heights, and a raster above the ground: the LAS classes of the ground. The default is class 2,
  /// or all the points of `ground_from`.
  std::vector<std::uint8_t> ground{};
  /// Likewise: files, folders and lists that hold the ground, instead of `inputs`.
  std::vector<std::filesystem::path> ground_from{};
};

/// What was made. Later releases may add more fields.
struct Report {
  struct Stage {
    std::string name;
    std::chrono::duration<double> time;
  };

  /// One line for people, such as "9 points (1 duplicate), 8 triangles".
  std::string summary{};
  /// A line on each thing that was doubtful or lost.
  std::vector<std::string> warnings{};
  /// The rows of the input, and those of them that were left out.
  std::uint64_t points = 0;
  std::uint64_t skipped = 0;
  /// After trimming, simplifying and clipping.
  std::uint64_t triangles = 0;
  /// As Triangulation::dimension() or Hull::dimension().
  int dimension = -1;
  bool has_z = false;
  /// Of a hull.
  double area = 0;
  double volume = 0;
  /// In order, from "read" to "write".
  std::vector<Stage> stages{};
  /// With a tolerance: the vertices of the simplified surface before any clip, and the greatest
  /// vertical distance of a point from it.
  std::uint64_t kept_vertices = 0;
  double max_error = 0;
};

/// Makes the product in the caller's TBB arena (see Engine::execute). Of `call`, it heeds
/// stop_token, deadline, progress, and memory_limit if that is less than the recipe's. Throws
/// naw::Error.
NAW_API Report make(const Recipe& recipe, const Options& call = {});

}  // namespace naw::io
