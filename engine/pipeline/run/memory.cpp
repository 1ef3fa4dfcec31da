#include "pipeline/run/memory.hpp"

#include <cmath>

#include <naw/constrained.hpp>

#include "formats/fault.hpp"
#include "formats/row.hpp"
#include "pipeline/recipe/options.hpp"
#include "runtime/limits.hpp"

namespace naw::io {
namespace {

/// Rounded up, as the option memory_limit takes it.
std::string size_text(std::uint64_t bytes) {
  constexpr std::string_view units = "KMGT";
  auto size = static_cast<double>(bytes);
  std::string unit;
  for (std::size_t u = 0; size >= 1024 && u < units.size(); size /= 1024) unit = units[u++];
  return fmt::format("{}{}", std::ceil(size * 10) / 10, unit);
}

/// The points stay throughout. Beside them is first the engine at work, and then its result with
/// all that is derived from it and written.
std::uint64_t bytes_per_point(const Recipe& recipe) {
  constexpr std::uint64_t mesh = 56, heights = 8, trimmed = 64, compacted = 40, outlined = 16,
                          voronoi_cells = 400;
  std::uint64_t derived =
      mesh + heights + (trims(recipe) ? trimmed : 0) + (recipe.compact ? compacted : 0);
  if (recipe.product == Product::outline) derived += outlined;
  if (recipe.product == Product::voronoi) derived += voronoi_cells;
  if (!is_plain(recipe)) {
    // A clip or draping keeps one mesh while it makes the next, and added points mean a copy.
    return 2 * sizeof(NumberedPoint) + derived +
           constrained_delaunay_memory(max_points, 0) / max_points;
  }
  const auto engine = recipe.product == Product::hull ? convex_hull_memory : delaunay_memory;
  return sizeof(NumberedPoint) +
         std::max<std::uint64_t>(engine(max_points, {.algorithm = recipe.algorithm}) / max_points,
                                 derived);
}

}  // namespace

MemoryBudget::MemoryBudget(const Recipe& recipe, const Options& call)
    : limit_(std::min<std::uint64_t>(recipe.memory_limit.value_or(SIZE_MAX), call.memory_limit)),
      is_stated_(limit_ != SIZE_MAX),
      bytes_per_point_(bytes_per_point(recipe)) {
  if (!is_stated_) limit_ = detail::usable_memory() / 2;
}

void MemoryBudget::refuse(std::string_view what, std::uint64_t need, std::uint64_t all) const {
  const std::string enough =
      all > need ? fmt::format(", and {} would take all the points at once", size_text(all)) : "";
  throw Fault{
      ErrorCode::memory_limit,
      fmt::format("{} needs at least {} of memory, and the limit is {}; `memory_limit` raises it{}",
                  what, size_text(need), size_text(limit_), enough)};
}

}  // namespace naw::io
