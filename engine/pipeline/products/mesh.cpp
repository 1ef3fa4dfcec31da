// A part leaves its own triangles, whose corners are indices into its points. The file's vertices
// are the input's rows and then the added points; or, if it is compact, those in use, part by part.
#include <algorithm>
#include <numeric>

#include "formats/readers/binary.hpp"
#include "pipeline/products/faces.hpp"
#include "runtime/stable_order.hpp"

namespace naw::io {
namespace {

/// A point that a part's triangles use, and that another part holds.
struct Borrowed {
  std::uint64_t holder;
  std::uint64_t row;
  std::uint64_t point;
};

constexpr Entry<Triangle> faces_entry = {"faces"};
/// For each point, its row; or, if the file is compact, its place among the used ones.
constexpr Entry<std::uint64_t> numbers_entry = {"numbers"};
constexpr Entry<Row> points_entry = {"points"};
/// Only for a format that needs the whole mesh.
constexpr Entry<Triangle> neighbors_entry = {"neighbors"};
constexpr Entry<Segment> lines_entry = {"lines"};
/// Only if it is compact: the points in use that the part holds, and their rows, ascending.
constexpr Entry<Row> used_entry = {"used"};
constexpr Entry<std::uint64_t> used_rows_entry = {"rows"};
constexpr Entry<Borrowed> borrowed_entry = {"borrowed"};
/// Only if it is not: the part's changes by row, its first own point, and the added points.
constexpr Entry<NumberedPoint> changes_entry = {"changes"};
constexpr Entry<NumberedPoint> first_entry = {"first"};
constexpr Entry<Row> added_entry = {"added"};

bool needs_points(const Plan& plan) {
  const MeshWriter& writer = plan.format.mesh;
  return writer.needs_whole || writer.coordinates == Coordinates::in_faces;
}

/// The edges along lines that the surface's triangles have.
std::vector<Segment> visible_lines(const Surface& surface) {
  std::vector<Segment> lines = surface.lines;
  sort_unique(lines);
  std::vector<Segment> edges;
  for (const Triangle& triangle : surface.mesh.triangles()) {
    for (std::size_t k = 0; k < 3; ++k) {
      const Segment edge = undirected(edge_opposite(triangle, k));
      if (std::ranges::binary_search(lines, edge)) edges.push_back(edge);
    }
  }
  sort_unique(edges);
  return edges;
}

void save_used(Plan& plan, std::size_t index, const Surface& surface) {
  const Part& part = surface.part;
  std::vector<std::uint32_t> used =
      points_in_use(surface.mesh.triangles(), part.points.size(), plan);
  std::erase_if(
      used, [&](std::uint32_t p) { return p >= part.own && !holds(part.area, part.points[p]); });
  const auto points = Shared<Row>::of_size(used.size());
  const auto rows = Shared<std::uint64_t>::of_size(part.is_whole() ? 0 : used.size());
  const auto places = Shared<std::uint64_t>::of_size(part.points.size());
  plan.for_indices(places.size(), [&](std::size_t p) { places[p] = 0; });
  plan.for_indices(used.size(), [&](std::size_t i) {
    points[i] = part.points[used[i]];
    places[used[i]] = i;
    if (!rows.empty()) rows[i] = part.row(used[i]);
  });
  plan.store.save(used_entry, index, points);
  plan.store.save(used_rows_entry, index, rows);
  plan.store.save(numbers_entry, index, places);
}

void save_borrowed(Plan& plan, std::size_t index, const Part& part,
                   std::span<const Triangle> faces) {
  Marks is_used(part.points.size());
  mark_corners(is_used, faces, plan.stages.quiet(),
               [&](const Triangle& face) { return std::ranges::max(face) >= part.own; });
  std::vector<Borrowed> borrowed;
  for (std::size_t p = part.own; p < part.points.size(); ++p) {
    if (is_used[p] != 0 && !holds(part.area, part.points[p]))
      borrowed.push_back({part_at(plan.parts.zones(), part.points[p]), part.row(p), p});
  }
  plan.store.save(borrowed_entry, index, detail::stably_sorted(borrowed, &Borrowed::holder));
}

void save_changes(Plan& plan, std::size_t index, const Part& part) {
  plan.store.save(numbers_entry, index, part.rows);
  plan.store.save(changes_entry, index, detail::stably_sorted(part.changes, &NumberedPoint::row));
  plan.store.save_one(first_entry, index,
                      part.own > 0 ? NumberedPoint{part.points[0], part.row(0)} : Tally().first);
  plan.store.save(added_entry, index, {part.points.subspan(part.given), part.points.owner()});
}

/// Every part has all the added points, except that one with no triangle to clip adds none there.
Shared<const Row> added_points(const Plan& plan) {
  const auto count = [&](std::size_t part) { return plan.store.open(added_entry, part).size(); };
  return plan.store.load(added_entry, std::ranges::max(plan.parts.leaves(), {}, count));
}

/// Gives the input's rows, with the parts' changes.
void put_changed_rows(const Plan& plan, TakeVertices take) {
  std::vector<Cursor<NumberedPoint>> changes;
  for (const std::size_t part : plan.parts.leaves())
    changes.emplace_back(plan.store, changes_entry, part);
  std::erase_if(changes, [](const auto& cursor) { return cursor.is_done(); });
  if (changes.empty()) return plan.parts.every_row().runs(take);

  constexpr std::size_t rows_at_once = 1 << 17;
  std::vector<Row> rows;
  std::uint64_t end = 0;
  plan.parts.every_row().runs([&](std::span<const Row> run) {
    for (; !run.empty(); run = run.subspan(rows.size())) {
      rows.assign(run.data(), run.data() + std::min(run.size(), rows_at_once));
      const std::uint64_t first = std::exchange(end, end + rows.size());
      for (Cursor<NumberedPoint>& cursor : changes) {
        while (!cursor.is_done() && cursor.peek().row < end) {
          const auto [point, row] = cursor.take();
          rows.at(row - first) = point;
        }
      }
      take(rows);
    }
  });
}

VertexList all_vertices(const Plan& plan) {
  const Shared<const Row> added = added_points(plan);
  NumberedPoint first = {vertices_of(added).stand_in, UINT64_MAX};
  for (const std::size_t part : plan.parts.leaves())
    first =
        std::ranges::min(first, plan.store.load_one(first_entry, part), {}, &NumberedPoint::row);
  const auto runs = [&plan, added](TakeVertices take) {
    put_changed_rows(plan, take);
    take(added);
  };
  return {plan.parts.total().rows + added.size(), runs, first.point};
}

/// Numbers the vertices in use, part after part.
class CompactNumbers {
 public:
  explicit CompactNumbers(const Plan& plan) : plan_(plan), starts_(plan.parts.zones().size() + 1) {
    for (const std::size_t part : plan.parts.leaves())
      starts_[part + 1] = plan.store.open(used_entry, part).size();
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  }

  [[nodiscard]] VertexList vertices() const {
    return {starts_.back(), [this](TakeVertices take) {
              for (const std::size_t part : plan_.parts.leaves())
                take(plan_.store.load(used_entry, part));
            }};
  }

  /// From the places that a part has saved. A borrowed point has its number from its holder.
  [[nodiscard]] Shared<const std::uint64_t> of(std::size_t part,
                                               const Shared<const std::uint64_t>& places) const {
    if (part == 0) return places;
    const auto numbers = Shared<std::uint64_t>::of_size(places.size());
    for (std::size_t p = 0; p < places.size(); ++p) numbers[p] = starts_[part] + places[p];
    Shared<const std::uint64_t> rows;
    std::size_t loaded = part;
    for (const auto& [holder, row, point] : plan_.store.load(borrowed_entry, part)) {
      if (std::exchange(loaded, holder) != holder) rows = plan_.store.load(used_rows_entry, holder);
      numbers[point] = starts_[holder] + (std::ranges::lower_bound(rows, row) - rows.begin());
    }
    return numbers;
  }

 private:
  const Plan& plan_;
  std::vector<std::uint64_t> starts_;
};

void put_parts(Output& out, const Plan& plan, const Report& report) {
  std::optional<CompactNumbers> compact;
  if (plan.recipe.compact) compact.emplace(plan);
  const auto pieces = [&](TakePiece take) {
    for (const std::size_t part : plan.parts.leaves()) {
      const auto load_if = [&]<class T>(bool is_saved, Entry<T> entry) {
        return is_saved ? plan.store.load(entry, part) : Shared<const T>();
      };
      const auto faces = plan.store.load(faces_entry, part);
      const auto points = load_if(needs_points(plan), points_entry);
      const auto neighbors = load_if(plan.format.mesh.needs_whole, neighbors_entry);
      const auto lines = load_if(plan.format.mesh.is_picture, lines_entry);
      auto numbers = plan.store.load(numbers_entry, part);
      if (compact) numbers = compact->of(part, numbers);
      take({{.points = points, .triangles = faces, .has_z = report.has_z, .neighbors = neighbors},
            {numbers},
            lines});
    }
  };
  const CoordinateSystem system = plan.inputs.description().coordinate_system;
  const std::string name = mesh_name(plan.recipe);
  put_mesh(out, plan.format,
           MeshFeed{.vertices = compact ? compact->vertices() : all_vertices(plan),
                    .face_count = report.triangles,
                    .pieces = pieces,
                    .coordinate_system = &system,
                    .name = name});
}

struct MeshMaker final : Maker {
  [[nodiscard]] Needs needs(const Recipe& recipe, const Format& format) const override {
    return {.bytes_per_point = bytes_with_surface(recipe, bytes_to_write_faces(recipe, format)),
            .whole = format.mesh.needs_whole ? format.name : "",
            .holds_points = format.mesh.coordinates != Coordinates::nowhere};
  }

  void check_size(const Plan& plan, std::uint64_t rows, std::uint64_t kept) const override {
    const std::uint64_t in_use = drops_triangles(plan) || !plan.recipe.lakes.empty() ? 0 : kept;
    check_face_counts(plan, plan.recipe.compact ? in_use : rows, capped_product(in_use, 2));
  }

  void finish(Plan& plan, std::size_t part, const Surface& surface) const override {
    Store& store = plan.store;
    Shared<const Triangle> faces = surface.own_triangles(plan);
    store.save(faces_entry, part, faces);
    if (plan.recipe.compact) save_borrowed(plan, part, surface.part, faces);
    faces = {};
    if (needs_points(plan)) store.save(points_entry, part, surface.part.points);
    if (plan.format.mesh.needs_whole)
      store.save(neighbors_entry, part,
                 {surface.mesh.neighbors(), std::make_shared<Submesh>(surface.mesh)});
    if (plan.format.mesh.is_picture) store.save(lines_entry, part, visible_lines(surface));
    if (!plan.recipe.compact) return save_changes(plan, part, surface.part);
    save_used(plan, part, surface);
  }

  [[nodiscard]] Draft gather(Plan& plan, Report& report) const override {
    note_lack_of_z(plan, report, false);
    return [&plan, &report](Output& out) { put_parts(out, plan, report); };
  }
};

}  // namespace

const Maker& mesh_maker() {
  static const MeshMaker maker;
  return maker;
}

}  // namespace naw::io
