#include "pipeline/summary.hpp"

#include <vector>

#include <fmt/ranges.h>

#include "io/fault.hpp"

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

template <class Result>
std::uint64_t rows_used(const Result& result) {
  return result.representatives().size() - result.skipped_count();
}

}  // namespace

std::string summary_of(const Triangulation& mesh, std::uint64_t rows) {
  std::string text =
      points_summary(rows, rows_used(mesh) - mesh.vertex_count(), rows - rows_used(mesh)) + ", " +
      counted(mesh.triangles().size(), "triangle");
  if (mesh.dimension() == 0) text += " (only one distinct point)";
  if (mesh.dimension() == 1) text += collinear_note;
  return text;
}

std::string summary_of(const Hull& hull, std::uint64_t rows) {
  std::string text = points_summary(rows, 0, rows - rows_used(hull)) + ", " +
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
