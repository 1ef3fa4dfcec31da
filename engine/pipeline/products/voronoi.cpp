// The cells are made at once, since those at the rim reach any distance.
#include <cmath>
#include <limits>

#include "pipeline/products/products.hpp"

namespace naw::io {
namespace {

/// The points' own box. A side of no length gets that of the other, or 1 if both have none.
Bounds default_box(const Triangulation& mesh, Points2 points) {
  Bounds box = mesh.dimension() < 0 ? Bounds{} : naw::bounds_of(mesh, points);
  const double half = std::max(box.max_x / 2 - box.min_x / 2, box.max_y / 2 - box.min_y / 2);
  const auto widen = [pad = half > 0 ? half : 0.5](double& low, double& high) {
    if (low < high) return;
    constexpr double most = std::numeric_limits<double>::max();
    // Far from the origin, the padding alone would round away.
    low = std::clamp(low - pad, -most, std::nextafter(low, -most));
    high = std::clamp(high + pad, std::nextafter(high, most), most);
  };
  widen(box.min_x, box.max_x);
  widen(box.min_y, box.max_y);
  if (std::isinf(box.max_x - box.min_x) || std::isinf(box.max_y - box.min_y))
    refuse_argument("the points span more than a double holds; give a smaller `box`");
  return box;
}

struct VoronoiMaker final : Maker {
  [[nodiscard]] Needs needs(const Recipe& recipe, const Format& /*format*/) const override {
    constexpr std::uint64_t cell_bytes = 400;
    return {.bytes_per_point = bytes_with_surface(recipe, cell_bytes),
            .stage = {"clip", 8},
            .whole = "voronoi",
            .has_surface = false};
  }

  [[nodiscard]] Draft gather(Plan& plan, Report& report) const override {
    plan.stages.enter("triangulate");
    const Surface surface = full_surface(plan, 0);
    count_surface(plan, report);
    plan.stages.enter("clip");
    const Triangulation& mesh = surface.mesh.whole();
    const Points2 xy = surface.part.view<2>();
    const std::optional<Bounds>& box = plan.recipe.box;
    Voronoi diagram = voronoi(mesh, xy, box ? *box : default_box(mesh, xy), plan.stages.call());
    std::size_t cells = 0;
    for (std::size_t p = 0; p < xy.size(); ++p) cells += diagram.cells[p].size() >= 3 ? 1 : 0;
    report.summary += ", " + counted(cells, "cell");
    return [&plan, diagram = std::move(diagram), rows = surface.part.rows](Output& out) {
      const CoordinateSystem system = plan.inputs.description().coordinate_system;
      put_voronoi(out, plan.format, diagram, &system, {rows});
    };
  }
};

}  // namespace

const Maker& voronoi_maker() {
  static const VoronoiMaker maker;
  return maker;
}

}  // namespace naw::io
