// Fortune's sweep line, as Boost.Polygon's Voronoi builder. The triangles are the diagram's dual.
#include <algorithm>
#include <cmath>
#include <limits>

#include <boost/polygon/voronoi_builder.hpp>
#include <boost/polygon/voronoi_diagram.hpp>
#include <boost/version.hpp>

#include "peers.hpp"

namespace naw::bench {
namespace {

using Diagram = boost::polygon::voronoi_diagram<double>;

/// The builder takes 32-bit integers. The points are centred, and scaled by the largest power of
/// two that fits, which keeps a binary grid exact.
void insert_scaled(const PointSet& points, boost::polygon::default_voronoi_builder& builder) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  constexpr double largest_integer = std::numeric_limits<std::int32_t>::max() - 1;
  const std::size_t size = points.size();
  double west = infinity, east = -infinity, south = infinity, north = -infinity;
  for (std::size_t row = 0; row < size; ++row) {
    west = std::min(west, points.x(row));
    east = std::max(east, points.x(row));
    south = std::min(south, points.y(row));
    north = std::max(north, points.y(row));
  }
  const double reach = std::max(east / 2 - west / 2, north / 2 - south / 2);
  const double room = std::min(largest_integer / reach, std::numeric_limits<double>::max());
  const double scale = std::ldexp(1.0, std::ilogb(room));
  const auto snap = [scale](double value, double low, double high) {
    return static_cast<std::int32_t>(std::lrint((value - (low / 2 + high / 2)) * scale));
  };
  for (std::size_t row = 0; row < size; ++row) {
    builder.insert_point(snap(points.x(row), west, east), snap(points.y(row), south, north));
  }
}

std::uint32_t site(const Diagram::edge_type* edge) {
  return static_cast<std::uint32_t>(edge->cell()->source_index());
}

Output sweep_line(const PointSet& points) {
  boost::polygon::default_voronoi_builder builder;
  insert_scaled(points, builder);
  Diagram diagram;
  builder.construct(&diagram);

  std::vector<Triangle> triangles;
  triangles.reserve(2 * points.size());
  // The sites around a Voronoi vertex are cocircular, so any fan of them is Delaunay.
  for (const auto& vertex : diagram.vertices()) {
    const auto* first = vertex.incident_edge();
    for (const auto* edge = first->rot_next(); edge->rot_next() != first; edge = edge->rot_next()) {
      triangles.push_back({site(first), site(edge), site(edge->rot_next())});
    }
  }
  return triangles;
}

}  // namespace

Contender sweepline_delaunay() {
  return {"sweepline", "Sweep-Line",
          "Boost.Polygon " + std::to_string(BOOST_VERSION / 100'000) + "." +
              std::to_string(BOOST_VERSION / 100 % 1000) +
              ", on points centred, scaled by a power of two and rounded to 32-bit integers",
          stateless(sweep_line)};
}

}  // namespace naw::bench
