#include "pipeline/products/summary.hpp"

#include <vector>

#include <fmt/ranges.h>

#include "formats/fault.hpp"

namespace naw::io {
namespace {

constexpr const char* collinear_note = " (the points are collinear)";

std::string points_summary(std::uint64_t rows, std::uint64_t duplicates, std::uint64_t skipped) {
  std::vector<std::string> notes;
  if (duplicates > 0) notes.push_back(counted(duplicates, "duplicate"));
  if (skipped > 0) notes.push_back(fmt::format("{} skipped", skipped));
  return counted(rows, "point") +
         (notes.empty() ? "" : fmt::format(" ({})", fmt::join(notes, ", ")));
}

}  // namespace

std::string surface_summary(const Report& report, std::uint64_t vertices,
                            std::uint64_t all_triangles) {
  std::string text =
      points_summary(report.points, report.points - report.skipped - vertices, report.skipped) +
      ", " + counted(all_triangles, "triangle");
  if (report.dimension == 0) text += " (only one distinct point)";
  if (report.dimension == 1) text += collinear_note;
  if (report.triangles < all_triangles) text += fmt::format(" ({} kept)", report.triangles);
  return text;
}

std::string simplified_summary(const Report& report) {
  return fmt::format(", simplified to {} {} and {} (greatest error {:.6g})", report.kept_vertices,
                     report.kept_vertices == 1 ? "vertex" : "vertices",
                     counted(report.triangles, "triangle"), report.max_error);
}

std::string heights_summary(const Report& report, double lowest, double highest) {
  std::string points = points_summary(report.points, 0, report.skipped);
  if (report.skipped == report.points) return points;
  return fmt::format("{}, heights from {:.6g} to {:.6g}", points, lowest, highest);
}

std::string hull_summary(const Report& report, const Hull& hull) {
  std::string text = points_summary(report.points, 0, report.skipped) + ", " +
                     counted(hull.vertices().size(), "corner");
  if (hull.dimension() == 1) return text + collinear_note;
  if (hull.dimension() == 2) {
    return fmt::format("{} (a flat polygon), area {:.10g}, perimeter {:.10g}", text, hull.area(),
                       hull.perimeter());
  }
  text += ", " + counted(hull.triangles().size(), "triangle");
  if (hull.polygon_count() > 0) text += " in " + counted(hull.polygon_count(), "polygon");
  return fmt::format("{}, area {:.10g}, volume {:.10g}", text, hull.area(), hull.volume());
}

}  // namespace naw::io
