// A C++ program written against release 0.2. It uses every public name that was new there. Never
// edit it. Its arguments are a folder to write in, and the folder of tiles beside this file.
#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <functional>
#include <iterator>
#include <optional>
#include <random>
#include <span>
#include <stop_token>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <naw/constrained.hpp>
#include <naw/io.hpp>
#include <naw/naw.hpp>
#include <naw/pipeline.hpp>

namespace {

namespace fs = std::filesystem;
namespace io = naw::io;
using naw::ErrorCode;
using Rows = std::vector<std::uint32_t>;
using Reals = std::vector<double>;
using Xy = std::vector<std::array<double, 2>>;
using Xyz = std::vector<std::array<double, 3>>;
using Segments = std::vector<naw::Segment>;
using Triangles = std::vector<naw::Triangle>;

int failures = 0;

void check(bool holds, const char* what, int line) {
  if (holds) return;
  std::fprintf(stderr, "library.cpp:%d: %s\n", line, what);
  ++failures;
}

bool fails(ErrorCode code, const std::function<void()>& work) {
  try {
    work();
  } catch (const naw::Error& error) {
    return error.code() == code;
  }
  return false;
}

#define CHECK(...) check(static_cast<bool>(__VA_ARGS__), #__VA_ARGS__, __LINE__)
#define FAILS(code, ...) CHECK(fails(ErrorCode::code, [&] { static_cast<void>(__VA_ARGS__); }))

/// Two summits and two saddles. The Delaunay diagonal joins the saddles, rows 2 and 3.
const Xy kite = {{0, 2}, {8, 2}, {4, 0}, {4, 4}};
const Xyz kite_xyz = {{0, 2, 20}, {8, 2, 20}, {4, 0, 12}, {4, 4, 12}};
const Segments ridge = {{0, 1}};
const Segments diagonals = {{0, 1}, {2, 3}};
const Triangles ridge_triangles = {{0, 1, 3}, {0, 2, 1}};

/// A polygon of area 10, in a hull of area 16.
const Xy notch = {{0, 0}, {4, 0}, {4, 4}, {2, 1}, {0, 4}};
const Segments notch_ring = {{0, 1}, {1, 2}, {2, 3}, {3, 4}, {4, 0}};
const Triangles notch_triangles = {{0, 1, 3}, {0, 3, 4}, {1, 2, 3}};

/// Neither the order of triangles nor their first corners are promised.
Triangles in_order(std::span<const naw::Triangle> triangles) {
  Triangles sorted(triangles.begin(), triangles.end());
  for (naw::Triangle& corners : sorted) {
    std::ranges::rotate(corners, std::ranges::min_element(corners));
  }
  std::ranges::sort(sorted);
  return sorted;
}

bool close_to(double a, double b) { return std::abs(a - b) < 1e-9; }

std::string content(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

bool holds(const fs::path& path, std::string_view part) {
  return content(path).find(part) != std::string::npos;
}

fs::path saved(const fs::path& path, std::string_view bytes) {
  std::ofstream(path, std::ios::binary) << bytes;
  return path;
}

/// The numbers after the six lines of an ASCII grid's header.
Reals cells_of(const fs::path& path) {
  std::ifstream file(path);
  std::string line;
  for (int k = 0; k < 6; ++k) std::getline(file, line);
  return {std::istream_iterator<double>(file), {}};
}

naw::Options stopped() {
  const std::stop_source source;
  source.request_stop();
  return {.stop_token = source.get_token()};
}

void one_segment() {
  const naw::ConstrainedTriangulation mesh = naw::constrained_delaunay(kite, ridge);
  const naw::Triangulation& base = mesh;
  CHECK(in_order(base.triangles()) == ridge_triangles);
  CHECK(base.is_constrained() && !naw::delaunay(kite).is_constrained());
  CHECK(!naw::constrained_delaunay(kite, {}).is_constrained());
  CHECK(mesh.segment_count() == 1 && std::ranges::equal(mesh.path(0), Rows{0, 1}));
  CHECK(mesh.added_points().empty() && mesh.crossing_count() == 0);

  const std::span<const std::uint8_t> bits = mesh.constrained_edges();
  CHECK(bits.size() == 2);
  for (std::size_t t = 0; t < bits.size(); ++t) {
    for (std::size_t k = 0; k < 3; ++k) {
      const bool faces_a_segment = ((bits[t] >> k) & 1) != 0;
      CHECK(faces_a_segment == (mesh.triangles()[t][k] >= 2));
    }
  }

  const Reals heights = naw::vertex_heights(mesh, kite_xyz);
  CHECK(close_to(naw::Locator(mesh, kite).interpolate(Xy{{4, 2}}, heights).at(0), 20));
  CHECK(naw::verify(kite, ridge, mesh));
  CHECK(!naw::verify(kite, Segments{{2, 3}}, mesh, {}));

  const std::size_t estimate = naw::constrained_delaunay_memory(4, 1);
  CHECK(estimate > 0 && naw::constrained_delaunay_memory(1'000'000, 1000, {}) > estimate);
  FAILS(memory_limit, naw::constrained_delaunay(kite, ridge, {.memory_limit = estimate - 1}));
  FAILS(invalid_argument, naw::constrained_delaunay(kite, Segments{{0, 4}}));
}

void crossings(const naw::Engine& engine) {
  CHECK(static_cast<int>(ErrorCode::crossing_segments) == 10);
  CHECK(naw::Options{}.crossings == naw::Crossings::refuse);
  FAILS(crossing_segments, engine.constrained_delaunay(kite, diagonals));

  const naw::ConstrainedTriangulation mesh = engine.constrained_delaunay(
      kite, diagonals, {.memory_limit = std::size_t{1} << 30, .crossings = naw::Crossings::split});
  CHECK(in_order(mesh.triangles()) == Triangles{{0, 2, 4}, {0, 4, 3}, {1, 3, 4}, {1, 4, 2}});
  CHECK(mesh.crossing_count() == 1 && mesh.added_points().size() == 1);
  for (const naw::AddedPoint& added : mesh.added_points()) {
    CHECK(added.point == std::array<double, 2>{4, 2});
    CHECK(added.segments == std::array<std::uint32_t, 2>{0, 1});
  }
  CHECK(std::ranges::equal(mesh.path(1), Rows{2, 4, 3}));
  CHECK(mesh.all_points(kite) == Xy{{0, 2}, {8, 2}, {4, 0}, {4, 4}, {4, 2}});
  CHECK(naw::verify(kite, diagonals, mesh));
}

void inside() {
  const naw::ConstrainedTriangulation mesh = naw::constrained_delaunay(notch, notch_ring);
  const naw::Submesh part = naw::inside(mesh);
  CHECK(mesh.triangles().size() == 4 && in_order(part.triangles()) == notch_triangles);
  FAILS(cancelled, naw::inside(mesh, stopped()));
}

void queries_take_options() {
  const naw::Triangulation mesh = naw::delaunay(kite);
  const naw::Locator locator(mesh, kite, {});
  const Reals heights = {20, 20, 12, 12};
  const naw::Grid grid = naw::grid_over(mesh, kite, 2);
  using Call = const naw::Options&;
  const std::vector<std::function<bool(Call)>> queries = {
      [&](Call call) {
        return naw::vertex_heights(mesh, kite_xyz, naw::HeightRule::first, call) == heights;
      },
      [&](Call call) { return naw::trim(mesh, kite, {.max_edge = 1}, call).triangles().empty(); },
      [&](Call call) { return naw::outlines(mesh, kite, call).size() == 1; },
      [&](Call call) { return naw::vertex_neighbors(mesh, call).items.size() == 10; },
      [&](Call call) { return naw::edges(mesh, call).size() == 5; },
      [&](Call call) { return naw::Locator(mesh, kite, call).nearest(kite).size() == 4; },
      [&](Call call) { return locator.locate(Xy{{0, 0}}, call) == Rows{naw::none}; },
      [&](Call call) { return locator.nearest(kite, call) == Rows{0, 1, 2, 3}; },
      [&](Call call) { return close_to(locator.interpolate(kite, heights, call).at(2), 12); },
      [&](Call call) { return naw::rasterize(mesh, kite, heights, grid, -1, call).at(0) == -1; },
      [&](Call call) { return naw::voronoi(mesh, kite, {0, 0, 8, 4}, call).areas.size() == 4; }};
  for (const auto& query : queries) {
    double fraction = 0;
    CHECK(query({.progress = [&](const naw::Progress& now) { fraction = now.fraction; }}));
    CHECK(fraction == 1);
    FAILS(cancelled, query(stopped()));
    FAILS(deadline_exceeded, query({.deadline = std::chrono::steady_clock::time_point{}}));
  }
}

/// `tile` has seven rows. Rows 4 and 5 are of classes 9 and 5, and are the first and the last
/// return of one pulse. Row 3 alone has a z of 8, and row 6 is withheld.
void reading(const fs::path& tile) {
  const auto skipped = [&](const io::ReadOptions& options) {
    const io::Cloud cloud = io::read(tile, options, {});
    Rows rows;
    for (std::uint32_t row = 0; row < cloud.points.size(); ++row) {
      if (std::isnan(cloud.points[row][0])) rows.push_back(row);
    }
    CHECK(cloud.points.size() == 7 && cloud.skipped == rows.size() && cloud.warnings.empty());
    return rows;
  };
  CHECK(io::ReadOptions{}.returns == io::Returns::all && skipped({}) == Rows{6});
  CHECK(skipped({.format = "laz", .keep_withheld = true}).empty());
  CHECK(skipped({.drop_classes = {5, 9}}) == Rows{4, 5, 6});
  CHECK(skipped({.returns = io::Returns::first}) == Rows{5, 6});
  CHECK(skipped({.classes = {2, 5, 9},
                 .drop_classes = {7},
                 .returns = io::Returns::last,
                 .keep_withheld = true,
                 .nodata = 8}) == Rows{3, 4});
  CHECK(std::ranges::count(io::point_formats(), "laz") == 1);
  FAILS(cancelled, io::read(tile, {}, stopped()));
  FAILS(cancelled, io::parse(content(tile), "tile", {}, stopped()));

  const std::vector<std::string> warnings = io::parse("0 0 1\n1 0 2\n0 1 -9999\n", "text").warnings;
  CHECK(!warnings.empty());
}

void writing_the_system(const fs::path& folder, const fs::path& tile) {
  const io::CoordinateSystem system = io::read(tile).coordinate_system;
  io::write(folder / "mesh.geojson", {.points = kite_xyz, .triangles = ridge_triangles},
            {.format = "geojson", .coordinate_system = system});
  CHECK(holds(folder / "mesh.geojson", "EPSG::32633"));

  const Reals cells = {1};
  const naw::Grid grid{.west = 0, .north = 1, .cell = 1, .columns = 1, .rows = 1};
  fs::remove(folder / "grid.prj");
  io::write_raster(folder / "grid.asc", {grid, cells, system});
  CHECK(holds(folder / "grid.prj", "33N"));
}

void defaults() {
  const io::Recipe recipe;
  CHECK(recipe.product == io::Product::delaunay && recipe.algorithm == naw::Algorithm::tiled);
  CHECK(recipe.duplicates == naw::HeightRule::first && recipe.type == io::CellType::float64);
  CHECK(recipe.crossings == naw::Crossings::split && !recipe.memory_limit && !recipe.box);
  CHECK(!recipe.compact && !recipe.polygons && !recipe.planar && !recipe.compress);
  CHECK(!recipe.inside && recipe.origin == std::array<double, 2>{});
}

void reports(const fs::path& folder, const fs::path& tile) {
  std::vector<std::string> stages;
  double fraction = 0;
  const auto note = [&](const naw::Progress& now) {
    const std::string_view stage = now.stage;
    stages.emplace_back(stage);
    fraction = now.fraction;
  };
  const io::Recipe recipe{.inputs = {tile}, .output = folder / "tin.txt", .trim = {.max_edge = 5}};
  const io::Report report = io::make(recipe, {.progress = note});
  CHECK(in_order(io::read_triangles(recipe.output)) ==
        Triangles{{0, 1, 4}, {0, 4, 3}, {1, 2, 4}, {2, 3, 4}});
  CHECK(report.points == 7 && report.skipped == 1 && report.triangles == 4);
  CHECK(report.dimension == 2 && report.has_z && report.warnings.empty());
  CHECK(report.summary.find("7 points") != std::string::npos && fraction == 1);
  CHECK(report.stages.at(0).name == "read" && report.stages.back().name == "write");
  for (const io::Report::Stage& stage : report.stages) {
    const std::chrono::duration<double> time = stage.time;
    CHECK(time.count() >= 0 && std::ranges::count(stages, stage.name) > 0);
  }
  FAILS(cancelled, io::make(recipe, stopped()));
}

void products(const fs::path& folder) {
  const fs::path cube =
      saved(folder / "cube.xyz", "0 0 0\n2 0 0\n2 2 0\n0 2 0\n0 0 2\n2 0 2\n2 2 2\n0 2 2\n1 1 1\n");
  const fs::path out = folder / "product";
  const io::Report hull = io::make({.product = io::Product::hull,
                                    .inputs = {cube},
                                    .output = out,
                                    .format = "off",
                                    .compact = true,
                                    .polygons = true});
  CHECK(close_to(hull.area, 24) && close_to(hull.volume, 8) && holds(out, "OFF\n8 6 0\n"));
  io::make({.product = io::Product::hull, .inputs = {cube}, .output = out, .planar = true});
  CHECK(std::ranges::is_permutation(content(out), std::string("0 1 2 3\n")));
  io::make({.product = io::Product::outline, .inputs = {cube}, .output = out});
  CHECK(holds(out, "\"Polygon\""));
  io::make({.product = io::Product::voronoi, .inputs = {cube}, .output = out});
  CHECK(holds(out, "\"area\""));

  // Designated initializers must be in order, so this also holds the fields to theirs.
  io::Recipe raster{.product = io::Product::raster,
                    .inputs = {cube},
                    .output = out,
                    .format = "asc",
                    .read = {.skip_invalid = true},
                    .algorithm = naw::Algorithm::paper,
                    .trim = {.max_edge = 9},
                    .duplicates = naw::HeightRule::highest,
                    .compact = false,
                    .polygons = false,
                    .planar = false,
                    .cell = 1,
                    .box = naw::Bounds{-0.5, -0.5, 1.5, 1.5},
                    .origin = {0.5, 0.5},
                    .type = io::CellType::float64,
                    .compress = false,
                    .memory_limit = std::size_t{1} << 30,
                    .scratch = folder,
                    .segments = {},
                    .inside = false,
                    .crossings = naw::Crossings::refuse,
                    .breaklines = {},
                    .lakes = {},
                    .clip = {}};
  io::make(raster);
  CHECK(std::ranges::equal(cells_of(out), Reals{2, 1, 2, 2}, close_to));

  // A field that is not for the product is ignored.
  raster.product = io::Product::delaunay;
  raster.format = "text";
  raster.type = io::CellType::float32;
  CHECK(io::make(raster).triangles == 4);
}

void lines(const fs::path& folder) {
  const fs::path points = saved(folder / "kite.xyz", "0 2 20\n8 2 20\n4 0 12\n4 4 12\n");
  const fs::path out = folder / "lines.txt";
  io::make({.inputs = {saved(folder / "notch.xy", "0 0\n4 0\n4 4\n2 1\n0 4\n")},
            .output = out,
            .segments = saved(folder / "ring.txt", "0 1\n1 2\n2 3\n3 4\n4 0\n"),
            .inside = true});
  CHECK(in_order(io::read_triangles(out)) == notch_triangles);

  io::Recipe crossed{.inputs = {points},
                     .output = folder / "crossed.obj",
                     .segments = saved(folder / "diagonals.txt", "0 1\n2 3\n")};
  CHECK(io::make(crossed).triangles == 4);
  crossed.crossings = naw::Crossings::refuse;
  FAILS(crossing_segments, io::make(crossed));

  // Its two cells have their centres at (3, 2) and (4, 2).
  const io::Recipe window{.product = io::Product::raster,
                          .inputs = {points},
                          .output = folder / "window.asc",
                          .cell = 1,
                          .box = naw::Bounds{2.5, 1.5, 4.5, 2.5},
                          .origin = {0.5, 0.5}};
  const auto gives = [](const io::Recipe& recipe, const Reals& cells) {
    io::make(recipe);
    return std::ranges::equal(cells_of(recipe.output), cells, close_to);
  };
  const fs::path line =
      saved(folder / "line.geojson", R"({"type":"LineString","coordinates":[[0,2],[8,2]]})");
  const fs::path polygon =
      saved(folder / "polygon.geojson",
            R"({"type":"Polygon","coordinates":[[[2,2,15],[3.5,1,15],[3.5,3,15],[2,2,15]]]})");
  io::Recipe ridged = window, flooded = window, clipped = window;
  ridged.breaklines = {line};
  flooded.lakes = {polygon};
  clipped.clip = {polygon};
  CHECK(gives(window, {14, 12}));
  CHECK(gives(ridged, {20, 20}));
  CHECK(gives(clipped, {14, naw::no_data}));
  io::make(flooded);
  CHECK(cells_of(flooded.output).at(0) == 15);
}

void in_parts(const naw::Engine& engine, const fs::path& folder) {
  std::mt19937 random(1);
  std::ofstream file(folder / "survey.xyz");
  file << "x y z\n";
  for (int k = 0; k < 3 * 150'000; ++k) file << random() % 100'000 << (k % 3 == 2 ? '\n' : ' ');
  file.close();

  io::Recipe recipe{.product = io::Product::raster,
                    .inputs = {folder / "survey.xyz"},
                    .output = folder / "survey.asc",
                    .cell = 5000,
                    .scratch = folder / "scratch"};
  fs::create_directories(recipe.scratch);
  io::make(recipe);
  const Reals at_once = cells_of(recipe.output);
  fs::remove(recipe.output);

  bool spilled = false;
  const auto look = [&](const naw::Progress&) { spilled |= !fs::is_empty(recipe.scratch); };
  recipe.memory_limit = std::size_t{4} << 20;
  engine.execute([&] { io::make(recipe, {.progress = look}); });
  CHECK(at_once.size() == 400 && cells_of(recipe.output) == at_once);
  CHECK(spilled && fs::is_empty(recipe.scratch));
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  const fs::path folder = argv[1];
  const fs::path tiles = argv[2];
  fs::create_directories(folder);
  const naw::Engine engine({.threads = 2});
  one_segment();
  crossings(engine);
  inside();
  queries_take_options();
  for (const char* name : {"pointwise.laz", "layered.laz"}) {
    reading(tiles / name);
    writing_the_system(folder, tiles / name);
  }
  defaults();
  reports(folder, tiles / "pointwise.laz");
  products(folder);
  lines(folder);
  in_parts(engine, folder);
  return failures == 0 ? 0 : 1;
}
