// Finds the nodes that can change the surface over a window.
//
// First come the nodes that meet the window. A triangle of their points is a triangle of all the
// inputs if its circle meets no other node's box. Likewise a place that is beyond an edge of their
// hull is beyond the hull of all, if no other box reaches beyond that edge. So while a box meets
// the circle of a triangle on the window's border, or is beyond a hull edge that some of the window
// is beyond, the nearest such boxes are read too. Then all triangles on the border are true, and
// those within it have only corners that were read at first.
//
// Few points are held meanwhile. A point that is on no empty circle that meets the border is never
// a corner of a triangle there, whatever else is read. So only the others are kept, and the hull.
//
// All this holds with constrained edges too, as in cloud/frontier.hpp.
#pragma once

#include <optional>

#include "pipeline/lines/linework.hpp"
#include "pipeline/window/stock.hpp"

namespace naw::io {

/// What a search has found out about a window.
struct Vicinity {
  /// Around the window, and the points that are corners of the triangles which meet it.
  Rectangle box;
  /// Whether any of the window is in the hull, and whether all of it is strictly inside.
  bool meets_hull;
  bool is_inside_hull;
  /// Within the window, these have the hull of all the inputs.
  std::vector<detail::Point2> points;
};

/// Reads from the stock until the window's surface is known. `lines` may be null. Returns nothing
/// if a box is untrue, if there is no surface at all, or if there is no room for the points that
/// matter.
std::optional<Vicinity> search_around(const Rectangle& window, const Linework* lines, Stock& stock,
                                      const Context& context);

}  // namespace naw::io
