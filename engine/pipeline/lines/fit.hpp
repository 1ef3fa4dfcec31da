// Lines, as their files have them, are fitted to the points of one cloud. A file whose lines miss
// the points is reprojected; in a batch, one that still misses them is left out. Then `line_step`
// adds its vertices, since only now are the lines in the points' units.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "pipeline/lines/line_files.hpp"

namespace naw::io {

/// Where the points are.
struct Site {
  Rectangle box;
  CoordinateSystem system;
  /// Whether they are one tile of a batch, while the lines are for all the tiles.
  bool is_tile;
};

/// The files of lines in one coordinate system, for each of LineFiles::all().
struct Reprojection {
  Reprojection(const LineFiles& sources, const CoordinateSystem& target);

  /// Null if the file is in that system already, or cannot be put into it.
  std::vector<std::unique_ptr<const NamedLines>> files;
  /// Why not, in the second case.
  std::vector<std::string> obstacles;
};

enum class Placement : char { as_it_is = 'i', reprojected = 'r', away = 'a' };

bool any_misses(const LineFiles& files, const Site& site);

/// For each of LineFiles::all(). `reprojection` may be null unless any file misses the points.
/// Fails if one is away from a site that is not a tile.
std::vector<Placement> place_files(const LineFiles& files, const Reprojection* reprojection,
                                   const Site& site);

/// Lakes and breaklines that are away are left out. A clip that is away stays, and keeps nothing.
LineFiles fitted_files(const LineFiles& files, const Reprojection* reprojection,
                       std::span<const Placement> placements, const Site& site,
                       const Context& context);

/// Finds the files that are away from all the tiles of a batch.
class UnmetLines {
 public:
  /// `away` are the names of the files that miss one more tile.
  void add_tile(const std::vector<std::string>& away);
  [[nodiscard]] Warnings warnings() const;

 private:
  /// Nothing before the first tile.
  std::optional<std::vector<std::string>> files_;
};

}  // namespace naw::io
