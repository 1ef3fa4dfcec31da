// What the products that are written as meshes have in common.
#pragma once

#include "pipeline/products/products.hpp"

namespace naw::io {

/// The bytes a point that writing the faces takes. Fails if the format cannot be made compact.
std::uint64_t bytes_to_write_faces(const Recipe& recipe, const Format& format);

/// Fails if the output's format cannot count so far.
void check_face_counts(const Plan& plan, std::uint64_t vertices, std::uint64_t faces);

/// Returns the name of the first input or of its layer, without folders and extension. Standard
/// input has none. The output's name is not used, so that the bytes do not depend on it.
std::string mesh_name(const Recipe& recipe);

/// Which of the first `count` points the triangles use. Ascending.
std::vector<std::uint32_t> points_in_use(std::span<const Triangle> triangles, std::size_t count,
                                         const Context& context);

/// Adds to the summary if z is wanted, and was taken as 0.
void note_lack_of_z(const Plan& plan, Report& report, bool uses_z);

}  // namespace naw::io
