#include "pipeline/products/faces.hpp"

#include "formats/lines/layer_path.hpp"

namespace naw::io {

std::uint64_t bytes_to_write_faces(const Recipe& recipe, const Format& format) {
  if (recipe.compact && format.mesh.coordinates == Coordinates::nowhere) {
    refuse_argument(
        "`compact` renumbers the vertices, which {} does not hold; write ply, obj or off",
        format.name);
  }
  return recipe.compact ? 40 : 0;
}

void check_face_counts(const Plan& plan, std::uint64_t vertices, std::uint64_t faces) {
  naming_file(output_name(plan.recipe.output),
              [&] { check_mesh_size(plan.format, vertices, faces); });
}

std::string mesh_name(const Recipe& recipe) {
  const auto& files = recipe.inputs.empty() ? recipe.breaklines : recipe.inputs;
  if (files.empty() || files[0] == "-") return {};
  auto [file, layer] = LayerPath(files[0]);
  if (!layer.empty()) return layer;
  std::error_code ignored;
  const bool is_list = file.native().starts_with('@') && !std::filesystem::exists(file, ignored);
  if (is_list) file = file.native().substr(1);
  // A folder may be given as "." or with a last slash.
  const std::filesystem::path path = std::filesystem::absolute(file, ignored).lexically_normal();
  return (path.has_filename() ? path : path.parent_path()).stem();
}

std::vector<std::uint32_t> points_in_use(std::span<const Triangle> triangles, std::size_t count,
                                         const Context& context) {
  Marks is_used(count);
  mark_corners(is_used, triangles, context.stages.quiet(), [](const Triangle&) { return true; });
  std::vector<std::uint32_t> used;
  used.reserve(std::ranges::count(is_used, 1));
  for (std::uint32_t p = 0; p < count; ++p) {
    if (is_used[p] != 0) used.push_back(p);
  }
  return used;
}

void note_lack_of_z(const Plan& plan, Report& report, bool uses_z) {
  if ((uses_z || plan.format.mesh.is_solid) && !report.has_z) report.summary += ", no z column";
}

}  // namespace naw::io
