// Simplifying a surface to the recipe's tolerance. A cloud in memory needs only the first step.
//
//   simplify  A part with its halo gets the surface of all its points, and drops those that it can.
//             It holds its seam vertices, which are those with a neighbour in another part. An edge
//             stays Delaunay while both its ends are kept, so no part changes another's triangles.
//   seam      From the parts up, each zone tries to remove the seam vertices whose neighbours are
//             all within it. Only their own triangles change, so the bound is checked only for the
//             dropped points under those, which are the witnesses.
//
// The kept points are then a cloud like any other, and get their own frontiers and halos.
#pragma once

#include "pipeline/surface/surface.hpp"

namespace naw::io {

/// What a part adds to the report.
struct SimplifiedCounts {
  std::uint64_t vertices;
  std::uint64_t triangles;
  double max_error;
};
inline constexpr Entry<SimplifiedCounts> simplified_entry = {"simplified"};

/// Returns the simplified surface of the whole plane.
Surface simplify_at_once(Surface surface, Plan& plan);

/// Saves what a part keeps of its surface, and what its seams will need.
void simplify_part(Surface surface, std::size_t index, Plan& plan);
/// For a zone that is cut.
void simplify_seam(Plan& plan, std::size_t zone);

inline constexpr Sieve kept_sieve = {
    {"kept-frontier"}, "kept points beside the cuts or around large triangles", {"kept-halo"}};

/// Once all the seams are done: as Parts::load(), for the kept points.
Part load_kept(const Plan& plan, std::size_t zone, bool with_halo);
/// Once those have their halos. The surface is true wherever it meets `reach`.
Surface simplified_surface(Plan& plan, std::size_t part, const Rectangle& reach);

}  // namespace naw::io
