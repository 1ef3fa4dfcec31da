#include "pipeline/products/products.hpp"

#include <algorithm>

#include <fmt/ranges.h>
#include <naw/naw.hpp>

#include "formats/crs/definition.hpp"
#include "pipeline/recipe/options.hpp"
#include "pipeline/surface/doubts.hpp"

namespace naw::io {

/// Each is in the file of its name.
const Maker &mesh_maker(), &hull_maker(), &raster_maker(), &outline_maker(), &voronoi_maker(),
    &contours_maker(), &heights_maker();

namespace {

constexpr ProductKind product_table[] = {
    {Product::delaunay, "delaunay", Content::mesh, mesh_maker},
    {Product::hull, "hull", Content::mesh, hull_maker, true},
    {Product::raster, "raster", Content::raster, raster_maker},
    {Product::outline, "outline", Content::regions, outline_maker},
    {Product::voronoi, "voronoi", Content::regions, voronoi_maker},
    {Product::contours, "contours", Content::regions, contours_maker},
    {Product::heights, "heights", Content::values, heights_maker},
};

}  // namespace

void Maker::sift(Plan& plan, std::size_t zone) const {
  const bool is_left_unfinished = plan.parts.zones()[zone].is_part() && !finishes(plan, zone);
  find_frontier(plan, zone, margin(plan), is_left_unfinished);
}

// Triangles that may be dropped are counted in every part, and lines' heights are checked.
bool Maker::finishes(const Plan& plan, std::size_t part) const {
  return part == 0 || drops_triangles(plan) || checks_line_heights(plan) || wants(plan, part);
}

std::span<const ProductKind> product_kinds() { return product_table; }

const ProductKind& kind_of(Product product) {
  const ProductKind* kind = std::ranges::find(product_table, product, &ProductKind::product);
  if (kind == std::end(product_table))
    refuse_argument("{} is not a product", static_cast<int>(product));
  return *kind;
}

Product product_named(std::string_view name) {
  std::vector<std::string_view> names;
  for (const ProductKind& kind : product_table) {
    if (kind.name == name) return kind.product;
    names.push_back(kind.name);
  }
  refuse_argument("the product {} is not one of {}", excerpt(name), fmt::join(names, ", "));
}

const Format& check_recipe(const Recipe& given) {
  const ProductKind& kind = kind_of(given.product);
  const Recipe recipe = without_ignored(given);
  const Format& format = output_format(kind.content, recipe.output, recipe.format);
  const Needs needs = kind.maker().needs(recipe, format);
  if (!(recipe.trim.max_edge >= 0 && recipe.trim.max_radius >= 0))
    refuse_argument("`max_edge` and `max_radius` must be neither negative nor NaN");
  if (!(recipe.tolerance.value_or(0) >= 0))
    refuse_argument("`tolerance` must be neither negative nor NaN");
  if (!(recipe.line_step >= 0)) refuse_argument("`line_step` must be neither negative nor NaN");
  if (!recipe.crs.empty()) assigned_system(recipe.crs);
  if (recipe.inside && recipe.segments.empty())
    refuse_argument("`inside` needs `segments`; for polygons in a file of their own, give `clip`");
  if (names_shapes(recipe) && !needs.holds_points) {
    refuse_argument(
        "`breaklines`, `lakes` and `clip` add points, and {} holds only indices; write ply, obj or "
        "off",
        format.name);
  }
  if (!recipe.above_ground && (!recipe.ground.empty() || !recipe.ground_from.empty()))
    refuse_argument("`ground` and `ground_from` need `above_ground`");
  const std::array reads_standard_input = {recipe.segments == "-",
                                           std::ranges::count(recipe.inputs, "-") > 0,
                                           std::ranges::count(recipe.ground_from, "-") > 0};
  if (std::ranges::count(reads_standard_input, true) > 1)
    refuse_argument("standard input can be read only once");
  return format;
}

// The points stay throughout. Beside them is first the engine at work, and then its result with all
// that is derived from it and written.
std::uint64_t bytes_with_surface(const Recipe& recipe, std::uint64_t own) {
  constexpr std::uint64_t mesh = 56, heights = 8, trimmed = 64;
  std::uint64_t derived = mesh + heights + (trims(recipe) ? trimmed : 0) + own;
  // The kept points are chosen once the full surface is gone, and may be nearly all of them.
  // This leaves out the core's worst case, in which one vertex has all the others for neighbours.
  constexpr std::uint64_t simplifying = 240;
  if (recipe.tolerance) derived = std::max(derived, simplifying);
  if (names_shapes(recipe) || !recipe.segments.empty()) {
    // A clip or draping keeps one mesh while it makes the next, and added points mean a copy.
    return 2 * sizeof(NumberedPoint) + derived +
           constrained_delaunay_memory(max_points, 0) / max_points;
  }
  const std::uint64_t engine = delaunay_memory(max_points, {.algorithm = recipe.algorithm});
  return sizeof(NumberedPoint) + std::max(engine / max_points, derived);
}

}  // namespace naw::io
