// The corners of a hull are among those of its zones' hulls, so only those are passed on.
#include <naw/naw.hpp>

#include "pipeline/products/faces.hpp"
#include "pipeline/products/summary.hpp"

namespace naw::io {
namespace {

constexpr Sieve corners_sieve = {{"frontier"}, "possible corners of the hull"};

Hull wrap(const Part& part, Plan& plan, bool as_polygons) {
  Options call = plan.engine_call(1);
  call.merge_coplanar = as_polygons;
  return plan.recipe.planar ? convex_hull(part.view<2>(), call) : convex_hull(part.view<3>(), call);
}

Marks corners_of_hull(const Part& part, Plan& plan) {
  const Hull hull = wrap(part, plan, false);
  Marks is_corner(part.points.size());
  for (const std::uint32_t p : hull.vertices()) is_corner[p] = 1;
  return is_corner;
}

void put_hull(Output& out, const Plan& plan, const Part& part, const Hull& hull) {
  const bool as_polygons = plan.recipe.polygons || plan.recipe.planar;
  const bool is_picture = plan.format.mesh.is_picture;
  const Description input = plan.inputs.description();
  Mesh faces{.points = part.points,
             .triangles = hull.triangles(),
             .has_z = input.has_z,
             .neighbors = hull.neighbors()};
  std::vector<Polygon> polygons;
  if (as_polygons && !is_picture) {
    for (std::size_t p = 0; p < hull.polygon_count(); ++p) polygons.push_back(hull.polygon(p));
    faces.triangles = {};
  }
  if ((as_polygons || is_picture) && !hull.boundary().empty()) polygons.push_back(hull.boundary());
  faces.polygons = polygons;
  const CoordinateSystem* system = &input.coordinate_system;
  const std::uint64_t absent_points = plan.parts.total().kept - part.points.size();
  const MeshPiece piece{faces, {part.rows}, {}, absent_points};
  const std::string name = mesh_name(plan.recipe);
  if (plan.recipe.compact) return put_compact_mesh(out, plan.format, piece, system, name);
  put_mesh(out, plan.format, piece, plan.parts.every_row(), system, name);
}

struct HullMaker final : Maker {
  [[nodiscard]] Needs needs(const Recipe& recipe, const Format& format) const override {
    const std::uint64_t engine = convex_hull_memory(max_points, {.algorithm = recipe.algorithm});
    const std::uint64_t result = 64 + bytes_to_write_faces(recipe, format);
    return {.bytes_per_point = sizeof(NumberedPoint) + std::max(engine / max_points, result),
            .stage = {"wrap", 2},
            .has_surface = false};
  }

  void check_size(const Plan& plan, std::uint64_t rows, std::uint64_t /*kept*/) const override {
    check_face_counts(plan, plan.recipe.compact ? 0 : rows, 0);
  }

  void sift(Plan& plan, std::size_t zone) const override {
    const Part part = plan.parts.load(zone, corners_sieve);
    save_marked(part, corners_of_hull(part, plan), corners_sieve.entry, zone, plan);
  }

  [[nodiscard]] Draft gather(Plan& plan, Report& report) const override {
    plan.stages.enter("wrap");
    Part part = plan.parts.load(0, corners_sieve);
    if (!plan.parts.zones()[0].is_part()) {
      // From its corners alone, the faces have one order wherever the cuts were.
      Marks is_inner = corners_of_hull(part, plan);
      for (std::uint8_t& mark : is_inner) mark ^= 1;
      part.skip(is_inner);
    }
    const Hull hull = wrap(part, plan, plan.recipe.polygons);
    report.dimension = hull.dimension();
    report.triangles = hull.triangles().size();
    report.area = hull.area();
    report.volume = hull.volume();
    report.summary = hull_summary(report, hull);
    note_lack_of_z(plan, report, !plan.recipe.planar);
    return [&plan, part, hull](Output& out) { put_hull(out, plan, part, hull); };
  }
};

}  // namespace

const Maker& hull_maker() {
  static const HullMaker maker;
  return maker;
}

}  // namespace naw::io
