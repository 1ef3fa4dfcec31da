// A made-up airborne survey of any size: overlapping flight strips over hills, around a lake, cut
// into tiles of LAS.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace naw::shapes {

class Survey {
 public:
  /// Exactly `count` points, the same for the same seed.
  Survey(std::uint64_t count, std::uint64_t seed);

  [[nodiscard]] std::size_t tile_count() const { return across_ * across_; }
  /// They sort in the tiles' order.
  [[nodiscard]] std::string name_of(std::size_t tile) const;
  /// LAS 1.2 in EPSG:32610, with ground in class 2 and trees in class 5.
  [[nodiscard]] std::string las_of(std::size_t tile) const;

 private:
  struct Patch {
    double west, south, width, height;
  };

  [[nodiscard]] Patch patch_of(std::size_t tile) const;
  [[nodiscard]] double from_lake(double x, double y) const;
  [[nodiscard]] double ground(double x, double y) const;

  std::uint64_t seed_;
  /// In metres, of the whole square.
  double side_;
  std::size_t across_;
  std::vector<double> dry_shares_;
  /// The points before each tile, and then all.
  std::vector<std::uint64_t> starts_;
};

}  // namespace naw::shapes
