// What the map formats draw: polygons that may have holes, or lines, with values attached. They
// reach a format a run at a time, so they need not be in memory at once.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string_view>

#include <naw/io.hpp>

#include "formats/output.hpp"
#include "formats/writers/numbering.hpp"
#include "predicates/point.hpp"

namespace naw::io {

struct Format;

struct RegionProperty {
  /// Written as it is, so only letters, digits and underscores.
  std::string_view name;
  /// Finite.
  double value;
};

/// A ring of a polygon, or a line.
struct Path {
  enum class Role { shell, hole, line };

  /// A shell or a line starts a feature. A hole belongs to the last shell, which may have come in
  /// an earlier run.
  Role role;
  /// A ring does not repeat its first corner. A line is written as it is.
  std::span<const std::array<double, 2>> points;
  /// The values of the feature that the path starts. Those of a hole are ignored.
  std::span<const RegionProperty> properties{};
  /// The height of the whole path, for a format that draws in three dimensions.
  double z = 0;
};

using TakePaths = detail::FunctionRef<void(std::span<const Path>)>;

/// The paths of a file: only polygons, or only lines.
struct PathFeed {
  /// All that a picture must have room for. It may be Box::empty().
  detail::Box<2> box;
  /// The number of paths. Only the progress depends on it, so it may be an estimate.
  std::uint64_t count = 0;
  /// Gives all the paths in order, a run at a time. It is called once.
  std::function<void(TakePaths)> runs{};
  /// May be null.
  const CoordinateSystem* coordinate_system = nullptr;
};

/// The bytes do not depend on where the runs end. Refuses a ring of fewer than three corners, a
/// line of fewer than two points, a point that is not finite, a hole before any shell, and a mix
/// of polygons and lines.
void put_paths(Output& out, const Format& format, const PathFeed& feed);

/// These two check what they are given, and hand it to put_paths.
void put_outlines(Output& out, const Format& format, std::span<const std::array<double, 3>> points,
                  std::span<const Outline> outlines, const CoordinateSystem* system);
void put_voronoi(Output& out, const Format& format, const Voronoi& diagram,
                 const CoordinateSystem* system, Numbering numbering = {});

void write_dxf_paths(Output& out, const PathFeed& feed);
void write_geojson_paths(Output& out, const PathFeed& feed);
void write_svg_paths(Output& out, const PathFeed& feed);

/// The points of a path from `begin` up to `end`. There is at least one.
struct Stretch {
  const Path& path;
  std::size_t begin;
  std::size_t end;
  bool is_of_first_path;

  [[nodiscard]] bool starts_path() const { return begin == 0; }
  [[nodiscard]] bool ends_path() const { return end == path.points.size(); }
};

/// For a format: cuts the paths into stretches, so that every task has as many points however long
/// the paths are, and writes what put(chunk, stretch) adds for each, in order. Returns the role of
/// the last path, if there is one.
///
/// A hole may yet follow any ring, so a format closes a polygon only when the next one starts, or
/// after this returns.
std::optional<Path::Role> put_stretches(Output& out, const PathFeed& feed,
                                        detail::FunctionRef<void(Chunk&, const Stretch&)> put);

}  // namespace naw::io
