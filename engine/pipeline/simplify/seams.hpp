// What parts and zones leave for the seams above them.
#pragma once

#include "pipeline/surface/surface.hpp"

namespace naw::io {

/// A kept point that has a neighbour in another part, or that is next to one which may yet go.
struct SeamVertex {
  NumberedPoint vertex;
  /// The smallest zone that holds it and all its neighbours among the input's points.
  std::uint32_t zone;
  /// 1 while that zone has yet to try to remove it. 0 if nothing may, or once it has been tried.
  std::uint32_t may_go;
};

/// In the order of their rows.
inline constexpr Entry<SeamVertex> seam_entry = {"seam"};
/// The points that a zone has dropped, and that a larger zone must still keep within the tolerance.
/// For a zone that is cut, those are the vertices that it has removed.
inline constexpr Entry<NumberedPoint> witnesses_entry = {"witnesses"};

/// For each point, whether a larger zone than this one may remove it. `vertices` are the surface's
/// own points.
Marks left_for_later(const Surface& surface, std::span<const SeamVertex> vertices,
                     std::size_t zone);

/// Saves those of them that larger zones need.
void save_seam(const Surface& surface, std::span<const SeamVertex> vertices, std::size_t zone,
               Plan& plan);

template <std::size_t Dim>
Points<Dim> view_of(std::span<const NumberedPoint> points) {
  return {points.empty() ? nullptr : points[0].point.data(), points.size(), sizeof(NumberedPoint)};
}

}  // namespace naw::io
