#include "pipeline/surface/doubts.hpp"

#include <algorithm>
#include <cmath>

#include "runtime/compact.hpp"

namespace naw::io {
namespace {

/// The vertices of one file that are far from the ground, and the first of them.
struct FarHeights {
  std::uint64_t count = 0;
  std::uint64_t vertex = UINT64_MAX;
  double ground = 0;

  void add(const FarHeights& more) {
    count += more.count;
    if (more.vertex >= vertex) return;
    vertex = more.vertex;
    ground = more.ground;
  }
};

/// For each of LineFiles::linework().
constexpr Entry<FarHeights> far_heights_entry = {"far"};

/// The heights of the points near a vertex. The slivers along a line reach far from it, so only
/// those of its neighbours count that are at most so many times as far as the nearest.
struct Surroundings {
  static constexpr double reach = 3;

  double nearest = HUGE_VAL;
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
};

/// A dam or a ditch is some tens of units from the ground beside it, but seldom doubles or halves
/// its height, as the wrong unit or a stray 0 does. Rough ground allows more, and so does the
/// distance of a vertex that is `beyond` the points.
bool is_far(double z, double ground, double relief, double beyond) {
  constexpr double least_allowance = 10, most_allowance = 100;
  const double allowance = std::clamp(std::abs(ground) / 2, least_allowance, most_allowance);
  return std::abs(z - ground) > allowance + relief + beyond;
}

/// How far a place is outside a box.
double distance_beyond(const detail::Box<3>& box, const Row& place) {
  const auto along = [&](std::size_t k) {
    return place[k] - std::clamp(place[k], box.low[k], box.high[k]);
  };
  return std::hypot(along(0), along(1));
}

/// For each vertex of the lines. A point at the very place of one is among its surroundings.
std::vector<Surroundings> surroundings_of(const Part& part, const Triangulation& mesh,
                                          const Plan& plan) {
  std::vector<Surroundings> found(plan.lines->settled().vertices.size());
  // The mesh knows a vertex by the first of the points at its place.
  Marks is_on_line(part.points.size());
  std::vector<std::pair<std::uint32_t, std::size_t>> vertices_by_corner;
  for (std::size_t v = 0; v < found.size(); ++v) {
    const std::uint32_t corner = mesh.representatives()[part.given + v];
    is_on_line[corner] = 1;
    vertices_by_corner.emplace_back(corner, v);
  }
  std::ranges::sort(vertices_by_corner);
  const auto triangles = mesh.triangles();
  const auto touches_line = [&](std::size_t t) {
    return std::ranges::any_of(triangles[t], [&](std::uint32_t p) { return is_on_line[p] != 0; });
  };
  plan.run_job(triangles.size(), [&](const detail::Job& job) {
    const auto touching = indices_where(job, triangles.size(), touches_line);
    const auto for_each_neighbor = [&](const auto& visit) {
      for (const std::uint32_t t : touching) {
        for (const std::uint32_t corner : triangles[t]) {
          if (is_on_line[corner] == 0) continue;
          const auto vertex = std::ranges::lower_bound(vertices_by_corner, std::pair(corner, 0UL));
          const Row& place = part.points[corner];
          for (const std::uint32_t p : triangles[t]) {
            const auto [x, y, z] = part.points[p];
            if (p < part.given)
              visit(found[vertex->second], std::hypot(x - place[0], y - place[1]), z);
          }
        }
      }
    };
    for_each_neighbor([](Surroundings& around, double distance, double /*z*/) {
      around.nearest = std::min(around.nearest, distance);
    });
    for_each_neighbor([](Surroundings& around, double distance, double z) {
      if (distance > Surroundings::reach * around.nearest) return;
      around.low = std::min(around.low, z);
      around.high = std::max(around.high, z);
    });
  });
  return found;
}

void warn_of_far_heights(const Plan& plan, Warnings& warnings) {
  const std::vector<const NamedLines*> files = plan.files->linework();
  std::vector<FarHeights> totals(files.size());
  for (const std::size_t part : plan.parts.leaves()) {
    const Shared<const FarHeights> found = plan.store.load(far_heights_entry, part);
    for (std::size_t f = 0; f < std::min(files.size(), found.size()); ++f) totals[f].add(found[f]);
  }
  const SettledLines& lines = plan.lines->settled();
  for (std::size_t f = 0; f < files.size(); ++f) {
    const auto [count, vertex, ground] = totals[f];
    if (count == 0 || files[f]->has_marks) continue;
    const auto [x, y, z] = lines.vertices.at(vertex);
    warnings.push_back(
        {files[f]->name,
         fmt::format(
             "at ({:.10g}, {:.10g}), feature {} has a height of {:.6g}, far from the ground "
             "at {:.6g}{}; check its unit, or ignore the z of all lines with `drape`",
             x, y, lines.givers[vertex].feature, z, ground,
             count == 1 ? "" : ", as at " + counted(count - 1, "more place"))});
  }
}

}  // namespace

bool checks_line_heights(const Plan& plan) {
  return plan.lines &&
         std::ranges::any_of(plan.lines->settled().givers,
                             [](const FeatureOf& giver) { return giver.file != nullptr; });
}

void save_far_heights(const Part& part, std::size_t index, const ConstrainedTriangulation& mesh,
                      Plan& plan) {
  const SettledLines& lines = plan.lines->settled();
  const std::vector<const NamedLines*> files = plan.files->linework();
  const std::vector<Surroundings> surroundings = surroundings_of(part, mesh, plan);
  std::vector<FarHeights> found(files.size());
  for (std::size_t v = 0; v < lines.vertices.size(); ++v) {
    const Row& vertex = lines.vertices[v];
    const auto [nearest, low, high] = surroundings[v];
    if (lines.givers[v].file == nullptr || low > high || !holds(part.area, vertex)) continue;
    if (!holds(plan.inputs.scope().window, vertex)) continue;
    const double ground = std::clamp(vertex[2], low, high);
    if (!is_far(vertex[2], ground, high - low, distance_beyond(plan.parts.total().box, vertex)))
      continue;
    found[std::ranges::find(files, lines.givers[v].file) - files.begin()].add({1, v, ground});
  }
  plan.store.save(far_heights_entry, index, std::move(found));
}

std::optional<Warning> doubt_about_extent(const Plan& plan) {
  // With either of these, the user has chosen the extent.
  if (!plan.lines || plan.clip || plan.recipe.box || plan.parts.total().kept == 0) return {};
  const detail::Box<3> points = plan.parts.total().box, all = plan.box();
  const auto is_doubled = [&](std::size_t k) {
    const double side = points.high[k] - points.low[k];
    return side > 0 && all.high[k] - all.low[k] > 2 * side;
  };
  if (!is_doubled(0) && !is_doubled(1)) return {};
  const SettledLines& lines = plan.lines->settled();
  const auto farthest = std::ranges::max_element(
      lines.vertices, {}, [&](const Row& vertex) { return distance_beyond(points, vertex); });
  const auto [file, feature] = lines.givers[farthest - lines.vertices.begin()];
  if (file == nullptr) return {};
  return Warning{file->name,
                 fmt::format("feature {} reaches to ({:.10g}, {:.10g}), and the lines more than "
                             "double the extent; `cut_lines` cuts them at the points' hull",
                             feature, (*farthest)[0], (*farthest)[1])};
}

Warnings line_warnings(const Plan& plan) {
  Warnings warnings;
  for (const NamedLines* file : plan.files->all()) {
    for (const std::string& cause : file->content.warnings) warnings.push_back({file->name, cause});
  }
  if (!plan.lines) return warnings;
  const SettledLines& lines = plan.lines->settled();
  for (const auto& [file, ground, is_over_ground] : lines.lifted) {
    // They may well be at sea level in another tile.
    if (plan.is_tile && !is_over_ground) continue;
    warnings.push_back(
        {file->name, fmt::format("its every z is 0, over ground from {:.6g} to {:.6g}, so "
                                 "its lines are draped; `drape` asks for that",
                                 ground[0], ground[1])});
  }
  warnings.insert(warnings.end(), lines.warnings.begin(), lines.warnings.end());
  if (checks_line_heights(plan) && plan.inputs.description().has_z)
    warn_of_far_heights(plan, warnings);
  if (const std::optional doubt = doubt_about_extent(plan)) warnings.push_back(*doubt);
  if (plan.is_tile && lines.cut_lake.file != nullptr) {
    warnings.push_back(
        {lines.cut_lake.file->name,
         fmt::format(
             "feature {} has no z and reaches beyond {}, so its level will differ from tile "
             "to tile; give it a z, or make one product of all the tiles",
             lines.cut_lake.feature, unmarked(plan.inputs.name()))});
  }
  return warnings;
}

}  // namespace naw::io
