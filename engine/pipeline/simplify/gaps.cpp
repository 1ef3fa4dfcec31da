#include "pipeline/simplify/gaps.hpp"

#include <algorithm>
#include <utility>

#include "pipeline/recipe/options.hpp"

namespace naw::io {
namespace {

/// The rows of its corners, ascending.
using Gap = std::array<std::uint64_t, 3>;
/// Ascending.
constexpr Entry<Gap> gaps_entry = {"gaps"};

bool may_have_gaps(const Recipe& recipe) { return trims(recipe) || recipe.inside; }

Gap gap_of(const Triangle& triangle, const Part& part) {
  Gap gap = {part.row(triangle[0]), part.row(triangle[1]), part.row(triangle[2])};
  std::ranges::sort(gap);
  return gap;
}

/// The triangles that may be gaps, each after the part that owns it.
std::vector<std::pair<std::size_t, std::uint32_t>> possible_gaps(const Surface& surface,
                                                                 const Rectangle& reach,
                                                                 const Plan& plan) {
  const Triangulation& mesh = surface.mesh.whole();
  const Points2 xy = surface.part.view<2>();
  Marks is_no_gap(mesh.triangles().size());
  if (!plan.recipe.inside)
    is_no_gap = kept_by(trim(mesh, xy, plan.recipe.trim, plan.stages.quiet()));
  std::vector<std::pair<std::size_t, std::uint32_t>> found;
  for (std::uint32_t t = 0; t < is_no_gap.size(); ++t) {
    if (is_no_gap[t] != 0) continue;
    const Triangle& triangle = mesh.triangles()[t];
    const std::array corners = detail::corners_of(triangle, xy);
    if (plan.cuts_at_clip() || triangle_meets(corners, reach) ||
        (plan.needs.has_wide_halo && circle_may_meet(corners, reach, 0)))
      found.emplace_back(part_at(plan.parts.zones(), surface.least_corner(triangle)), t);
  }
  std::ranges::sort(found);
  return found;
}

}  // namespace

void hold_gaps(const Surface& surface, std::size_t part, std::span<Role> roles, Plan& plan) {
  if (!may_have_gaps(plan.recipe)) return;
  const std::span<const Triangle> triangles = surface.mesh.whole().triangles();
  const Marks is_kept = kept_by(surface.mesh);
  std::vector<Gap> gaps;
  for (std::size_t t = 0; t < triangles.size(); ++t) {
    if (is_kept[t] != 0) continue;
    for (const std::uint32_t corner : triangles[t]) roles[corner] = Role::held;
    if (surface.owns(triangles[t])) gaps.push_back(gap_of(triangles[t], surface.part));
  }
  std::ranges::sort(gaps);
  plan.store.save(gaps_entry, part, std::move(gaps));
}

void drop_gaps(Surface& surface, const Rectangle& reach, const Plan& plan) {
  if (!may_have_gaps(plan.recipe)) return;
  const Triangulation mesh = surface.mesh.whole();
  Marks keep(mesh.triangles().size(), 1);
  Shared<const Gap> gaps;
  std::size_t loaded = SIZE_MAX;
  for (const auto& [owner, t] : possible_gaps(surface, reach, plan)) {
    if (std::exchange(loaded, owner) != owner) gaps = plan.store.load(gaps_entry, owner);
    if (std::ranges::binary_search(gaps, gap_of(mesh.triangles()[t], surface.part))) keep[t] = 0;
  }
  surface.mesh = submesh_where(mesh, keep, plan.stages.quiet());
}

}  // namespace naw::io
