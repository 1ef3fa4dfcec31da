// The promise of a tolerance, checked by brute force against the surface of all the points.
#include <set>

#include "pipeline/request_checks.hpp"
#include "predicates/predicates.hpp"

namespace naw::test::any_size {
namespace {

using detail::Point2;
using io::Row;
using io::xy_of;

/// A mesh as it was written.
struct WrittenMesh {
  /// From its tail to its head, with a triangle on its left.
  using Edge = std::array<Row, 2>;

  std::vector<std::array<Row, 3>> triangles;
  std::set<Row> vertices;
  /// The corner opposite each edge.
  std::map<Edge, Row> apexes;
  std::size_t listed_vertices = 0;

  explicit WrittenMesh(const Outcome& outcome) {
    if (outcome.error) throw Broken("it fails: {}", outcome.account());
    std::vector<Row> listed;
    std::istringstream text(outcome.bytes);
    for (std::string word, x, y, z; text >> word >> x >> y >> z;) {
      if (word == "v") {
        listed.push_back({std::stod(x), std::stod(y), std::stod(z)});
      } else {
        add({listed.at(std::stoul(x) - 1), listed.at(std::stoul(y) - 1),
             listed.at(std::stoul(z) - 1)});
      }
    }
    listed_vertices = listed.size();
  }

  void add(const std::array<Row, 3>& corners) {
    triangles.push_back(corners);
    for (std::size_t k = 0; k < 3; ++k) {
      vertices.insert(corners[k]);
      if (!apexes.insert({{corners[(k + 1) % 3], corners[(k + 2) % 3]}, corners[k]}).second)
        throw Broken("two triangles overlap at {}", corners);
    }
  }

  /// The area, and the length of the rim. A crack adds to the second.
  [[nodiscard]] std::array<double, 2> measures() const {
    std::array<double, 2> sums{};
    for (const auto& [a, b, c] : triangles)
      sums[0] += ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
    for (const auto& [edge, apex] : apexes) {
      const auto& [tail, head] = edge;
      if (!apexes.contains({head, tail}))
        sums[1] += std::hypot(head[0] - tail[0], head[1] - tail[1]);
    }
    return sums;
  }

  /// The edges that only a line can have forced.
  [[nodiscard]] std::vector<Edge> non_delaunay_edges() const {
    std::vector<Edge> edges;
    for (const auto& [edge, apex] : apexes) {
      const auto other = apexes.find({edge[1], edge[0]});
      if (other != apexes.end() &&
          detail::incircle(xy_of(edge[0]), xy_of(edge[1]), xy_of(apex), xy_of(other->second)) > 0)
        edges.push_back(edge);
    }
    return edges;
  }

  /// Null if there is none.
  [[nodiscard]] const std::array<Row, 3>* triangle_over(const Row& point) const {
    const Point2 p = xy_of(point);
    for (const auto& corners : triangles) {
      const auto is_left = [&](std::size_t from, std::size_t to) {
        return detail::orient(xy_of(corners[from]), xy_of(corners[to]), p) >= 0;
      };
      if (is_left(0, 1) && is_left(1, 2) && is_left(2, 0)) return &corners;
    }
    return nullptr;
  }
};

/// The offsets of nearby points are exact or nearly so, and so this is right in all but slivers.
double distance_from(const std::array<Row, 3>& corners, const Row& point) {
  using Wide = long double;
  Wide total = 0;
  Wide height = 0;
  for (std::size_t k = 0; k < 3; ++k) {
    const Row& u = corners[(k + 1) % 3];
    const Row& v = corners[(k + 2) % 3];
    const Wide weight = (Wide{u[0]} - point[0]) * (Wide{v[1]} - point[1]) -
                        (Wide{u[1]} - point[1]) * (Wide{v[0]} - point[0]);
    total += weight;
    height += weight * (Wide{corners[k][2]} - point[2]);
  }
  return static_cast<double>(std::abs(height / total));
}

/// Whether the point, raised or lowered by the tolerance and a little more, brackets the triangle.
bool is_near(const std::array<Row, 3>& corners, const Row& point, double tolerance) {
  const auto side = [&](double rise) {
    return detail::orient(corners[0], corners[1], corners[2],
                          {point[0], point[1], point[2] + rise});
  };
  const double reach = tolerance == 0 ? 0 : tolerance + 1e-13;
  return side(-reach) >= 0 && side(reach) <= 0;
}

void require_same_cover(const WrittenMesh& full, const WrittenMesh& simple) {
  const auto [area, rim] = full.measures();
  const auto [simple_area, simple_rim] = simple.measures();
  if (std::abs(area - simple_area) > 1e-6 || std::abs(rim - simple_rim) > 1e-6) {
    throw Broken("the area and rim are {}, and not {}", simple.measures(), full.measures());
  }
}

void require_promise(const WrittenMesh& full, const Outcome& outcome, double tolerance) {
  const WrittenMesh simple(outcome);
  require_same_cover(full, simple);
  if (!std::ranges::includes(full.vertices, simple.vertices)) throw Broken("a vertex has moved");
  const io::Report& report = outcome.report;
  if (report.kept_vertices != simple.vertices.size() ||
      simple.listed_vertices != simple.vertices.size() ||
      report.triangles != simple.triangles.size())
    throw Broken("the counts are not those of the file: {}", outcome.account());

  for (const WrittenMesh::Edge& edge : full.non_delaunay_edges()) {
    if (!simple.apexes.contains(edge)) throw Broken("the line along {} is lost", edge);
  }
  for (const WrittenMesh::Edge& edge : simple.non_delaunay_edges()) {
    if (!full.apexes.contains(edge)) throw Broken("the edge {} is not Delaunay", edge);
  }
  double greatest = 0;
  for (const Row& point : full.vertices) {
    const auto* corners = simple.triangle_over(point);
    if (corners == nullptr || !is_near(*corners, point, tolerance))
      throw Broken("the point {} is beyond the mesh or the tolerance", point);
    greatest = std::max(greatest, distance_from(*corners, point));
  }
  if (report.max_error > tolerance || std::abs(report.max_error - greatest) > 1e-6)
    throw Broken("the greatest error is {}, and not {}", greatest, report.max_error);
}

/// Where the clip has cut a triangle, a step along a line may have changed its plane.
void require_clipped_promise(const WrittenMesh& full, const WrittenMesh& clipped,
                             const Outcome& outcome, double tolerance) {
  const WrittenMesh simple(outcome);
  require_same_cover(clipped, simple);
  const auto is_uncut = [&](const Row& corner) { return full.vertices.contains(corner); };
  for (const Row& point : full.vertices) {
    const auto* corners = simple.triangle_over(point);
    if (corners && std::ranges::all_of(*corners, is_uncut) && !is_near(*corners, point, tolerance))
      throw Broken("the point {} is beyond the tolerance", point);
  }
}

/// At once, and then in parts.
std::vector<Outcome> made_both_ways(const RandomRequest& request, const io::Recipe& recipe,
                                    Dice& dice) {
  std::vector<Outcome> outcomes = {made_at_once(recipe)};
  if (!request.has("segments"))
    outcomes.push_back(Steps(recipe).finish_in_order(1 + dice.below(3)));
  return outcomes;
}

bool check_mesh(RandomRequest& request, Dice& dice) {
  request.choose_tolerance();
  request.set("format", "obj");
  limit_memory(request, dice.one_of<std::size_t>({30, 60, 200}));
  io::Recipe recipe = request.recipe();
  const double tolerance = *std::exchange(recipe.tolerance, std::nullopt);
  io::Recipe unclipped = recipe;
  unclipped.clip.clear();
  const Outcome clipped = made_at_once(recipe);
  const Outcome full = made_at_once(unclipped);
  if (clipped.error || full.error) return false;

  recipe.tolerance = unclipped.tolerance = tolerance;
  for (const Outcome& outcome : made_both_ways(request, unclipped, dice))
    require_promise(WrittenMesh(full), outcome, tolerance);
  if (recipe.clip.empty()) return true;
  for (const Outcome& outcome : made_both_ways(request, recipe, dice))
    require_clipped_promise(WrittenMesh(full), WrittenMesh(clipped), outcome, tolerance);
  return true;
}

/// The same cells have data.
bool check_raster(RandomRequest& request, Dice& dice) {
  request.set("format", "asc");
  limit_memory(request, 60);
  const auto plain = [&] {
    io::Recipe recipe = request.recipe();
    recipe.type = {};
    recipe.compress = false;
    return recipe;
  };
  const Outcome full = made_at_once(plain());
  if (full.error) return false;
  request.choose_tolerance();
  const auto expected = cells_of(full, plain());
  for (const Outcome& outcome : made_both_ways(request, plain(), dice)) {
    const auto cells = cells_of(outcome, plain());
    for (const auto& [place, cell] : expected) {
      if (!cells.contains(place) || (cell == "-9999") != (cells.at(place) == "-9999"))
        throw Broken("the cell {} has gained or lost its data: {}", place, outcome.account());
    }
  }
  return true;
}

TEST(Tolerance, HoldsAtEveryPointAtOnceAndInParts) {
  check_requests("delaunay", 16, 28, check_mesh);
}

TEST(Tolerance, LeavesTheSameCellsWithData) { check_requests("raster", 8, 28, check_raster); }

/// A grid of points 1 apart, with heights from height_at(x, y).
class ToleranceOnAGrid : public testing::Test {
 protected:
  io::Recipe grid(int side, const std::function<double(int, int)>& height_at) const {
    std::string text;
    for (int y = 0; y < side; ++y) {
      for (int x = 0; x < side; ++x) text += fmt::format("{} {} {}\n", x, y, height_at(x, y));
    }
    return {.inputs = {folder.write("grid.xyz", text)},
            .output = folder / "out",
            .format = "obj",
            .read = {.columns = {"1", "2", "3"}},
            .scratch = folder / "scratch",
            .tolerance = 0.1};
  }

  TempFolder folder;
};

// The witnesses of one seam are then more than a batch may have.
TEST_F(ToleranceOnAGrid, LeavesNoLineOfVerticesAlongTheCutsOfFlatGround) {
  io::Recipe recipe = grid(170, [](int x, int y) { return 0.001 * ((x * 7 + y * 13) % 41); });
  EXPECT_EQ(made_at_once(recipe).report.kept_vertices, 4U);
  recipe.memory_limit = 2 << 20;
  const Outcome parts = made(recipe, 2);
  EXPECT_TRUE(parts.was_in_parts());
  EXPECT_LT(parts.report.kept_vertices, 30U);
  EXPECT_EQ(WrittenMesh(parts).measures(), (std::array{169.0 * 169, 4.0 * 169}));
}

// The triangles are so large that a seam takes several batches and rounds. The heights span
// several tolerances, so two batches that changed the same triangle would break the bound.
TEST_F(ToleranceOnAGrid, HoldsWhereASeamTakesSeveralBatches) {
  io::Recipe recipe =
      grid(170, [](int x, int y) { return 0.15 * std::sin(x / 15.0) * std::cos(y / 40.0); });
  const double tolerance = *std::exchange(recipe.tolerance, std::nullopt);
  const WrittenMesh full(made_at_once(recipe));
  recipe.tolerance = tolerance;
  recipe.memory_limit = 2 << 20;
  const Outcome parts = made(recipe, 2);
  EXPECT_TRUE(parts.was_in_parts());
  require_promise(full, parts, tolerance);
  EXPECT_LT(parts.report.kept_vertices, 2 * made_at_once(recipe).report.kept_vertices);
}

TEST_F(ToleranceOnAGrid, DropsTheGapsOfTheInputAndNoLargeFlatTriangle) {
  io::Recipe recipe = grid(40, [](int x, int y) { return x / 10 == 1 && y / 10 == 1 ? -99 : 5; });
  recipe.read.nodata = -99;
  recipe.trim.max_edge = 2;
  const Outcome outcome = made_at_once(recipe);
  // The hole is 11 by 11, less half a cell in each corner, and has 40 points around it.
  EXPECT_EQ(outcome.report.summary,
            "1600 points (100 skipped), 2842 triangles (2804 kept), simplified to 44 vertices and "
            "44 triangles (greatest error 0)");
  EXPECT_EQ(WrittenMesh(outcome).measures()[0], 39 * 39 - 119);
}

TEST_F(ToleranceOnAGrid, KeepsWaterFlatAndLinesWhole) {
  io::Recipe recipe = grid(40, [](int x, int /*y*/) { return 10 + 0.01 * x; });
  const Positions shore = {{5.5, 5.5, 9}, {15.5, 5.5, 9}, {15.5, 10.5, 9}, {15.5, 15.5, 9}};
  const Positions road = {{20.5, 3, 10.2}, {20.5, 20, 10.2}, {20.5, 37, 10.2}};
  recipe.lakes = {folder.write("lake.geojson", collection({polygon_feature({shore})}))};
  recipe.breaklines = {folder.write("road.geojson", collection({line_feature(road)}))};
  recipe.tolerance = 5;
  recipe.memory_limit = 100 << 10;
  for (const Outcome& outcome : {made_at_once(recipe), made(recipe)}) {
    const WrittenMesh mesh(outcome);
    EXPECT_LT(mesh.vertices.size(), 16U);
    for (const Positions& line : {shore, road}) {
      for (std::size_t i = 1; i < line.size(); ++i) {
        const auto row = [&](std::size_t k) { return Row{line[k][0], line[k][1], line[k][2]}; };
        EXPECT_TRUE(mesh.apexes.contains({row(i - 1), row(i)}));
      }
    }
    EXPECT_EQ(distance_from(*mesh.triangle_over({13, 8, 9}), {13, 8, 9}), 0);
  }
}

TEST_F(ToleranceOnAGrid, GivesCellsWithinItAndContoursThatCloseAcrossTheCuts) {
  const auto cone = [](int x, int y) { return 30 - std::hypot(x - 25.3, y - 24.6); };
  io::Recipe recipe = grid(50, cone);
  recipe.memory_limit = 200 << 10;
  recipe.product = io::Product::raster;
  recipe.format = "asc";
  recipe.cell = 1;
  recipe.origin = {0.5, 0.5};
  for (const Outcome& outcome : {made_at_once(recipe), made(recipe)}) {
    double greatest = 0;
    for (const auto& [place, cell] : cells_of(outcome, recipe)) {
      const double z = cone(static_cast<int>(place[0]) + 1, static_cast<int>(place[1]) + 1);
      greatest = std::max(greatest, std::abs(std::stod(cell) - z));
    }
    EXPECT_GT(greatest, 0.09);
    EXPECT_NEAR(greatest, outcome.report.max_error, 1e-12);
  }
  recipe.product = io::Product::contours;
  recipe.format = "geojson";
  recipe.levels = {10, 15, 20, 25};
  EXPECT_TRUE(made(recipe).report.summary.ends_with("4 lines at 4 levels"));
}

TEST_F(ToleranceOnAGrid, WritesTheInputsRowsAsIndicesAndRefusesWhatItCannotUse) {
  io::Recipe recipe = grid(3, [](int x, int y) { return x + y; });
  recipe.format = "text";
  made(recipe);
  std::set<std::uint32_t> rows;
  for (const Triangle& triangle : io::read_triangles(recipe.output))
    rows.insert(triangle.begin(), triangle.end());
  EXPECT_EQ(rows, (std::set<std::uint32_t>{0, 2, 6, 8}));

  recipe.read.columns = {"1", "2"};
  EXPECT_TRUE(made(recipe).account().ends_with("grid.xyz: there is no z to simplify"));
  for (const double tolerance : {-1.0, double{NAN}}) {
    recipe.tolerance = tolerance;
    EXPECT_EQ(made(recipe).account(), "error 1: tolerance must be neither negative nor NaN");
  }
}

}  // namespace
}  // namespace naw::test::any_size
