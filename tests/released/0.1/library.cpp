// A C++ program written against release 0.1. It uses every public name. Never edit it.
// Its argument is a folder to write in.
#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <functional>
#include <future>
#include <iterator>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include <naw/export.h>
#include <naw/batch.hpp>
#include <naw/engine.hpp>
#include <naw/error.hpp>
#include <naw/hull.hpp>
#include <naw/io.hpp>
#include <naw/naw.hpp>
#include <naw/options.hpp>
#include <naw/points.hpp>
#include <naw/query.hpp>
#include <naw/stats.hpp>
#include <naw/triangulation.hpp>
#include <naw/verify.hpp>

#ifndef NAW_API
#error "NAW_API is missing"
#endif

namespace {

namespace fs = std::filesystem;
namespace io = naw::io;
using naw::ErrorCode;
using Rows = std::vector<std::uint32_t>;
using Reals = std::vector<double>;
using Xy = std::vector<std::array<double, 2>>;
using Xyz = std::vector<std::array<double, 3>>;
using Triangles = std::vector<naw::Triangle>;

int failures = 0;

void check(bool holds, const char* what, int line) {
  if (holds) return;
  std::fprintf(stderr, "library.cpp:%d: %s\n", line, what);
  ++failures;
}

std::optional<naw::Error> error_of(const std::function<void()>& work) {
  try {
    work();
  } catch (const naw::Error& error) {
    return error;
  }
  return {};
}

bool has_code(const std::optional<naw::Error>& error, ErrorCode code) {
  return error && error->code() == code;
}

#define CHECK(...) check(static_cast<bool>(__VA_ARGS__), #__VA_ARGS__, __LINE__)
#define ERROR_OF(...) error_of([&] { static_cast<void>(__VA_ARGS__); })
#define FAILS(code, ...) CHECK(has_code(ERROR_OF(__VA_ARGS__), ErrorCode::code))

constexpr double missing = std::numeric_limits<double>::quiet_NaN();

/// A square, its centre and a far point, on the plane z = x + 2y.
const Xyz slope = {{0, 0, 0}, {4, 0, 4}, {4, 4, 12}, {0, 4, 8}, {2, 2, 6}, {12, 2, 16}};
const Triangles slope_triangles = {{0, 1, 4}, {0, 4, 3}, {1, 2, 4}, {1, 5, 2}, {2, 3, 4}};
const Triangles square_triangles = {{0, 1, 4}, {0, 4, 3}, {1, 2, 4}, {2, 3, 4}};

const Xyz pyramid = {{0, 0, 0}, {4, 0, 0}, {4, 4, 0}, {0, 4, 0}, {2, 2, 1.5}, {2, 2, 1}};
const Triangles pyramid_triangles = {{0, 1, 4}, {0, 2, 1}, {0, 3, 2},
                                     {0, 4, 3}, {1, 2, 4}, {2, 3, 4}};

/// Four heights at one place, and a row that is not finite.
const Xyz untidy = {{0, 0, 2}, {4, 0, 0}, {0, 4, 0},      {0, 0, 1},
                    {0, 0, 4}, {0, 0, 3}, {missing, 0, 0}};

bool close_to(double a, double b) { return std::abs(a - b) < 1e-9; }

bool close_to(const Reals& a, const Reals& b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](double x, double y) { return close_to(x, y); });
}

Rows rows_of(std::span<const std::uint32_t> rows) { return {rows.begin(), rows.end()}; }

/// Where a ring starts is not promised.
Rows ring_of(std::span<const std::uint32_t> rows) {
  Rows ring = rows_of(rows);
  std::rotate(ring.begin(), std::min_element(ring.begin(), ring.end()), ring.end());
  return ring;
}

/// Nor is the order of triangles.
Triangles in_order(std::span<const naw::Triangle> triangles) {
  Triangles all(triangles.begin(), triangles.end());
  for (auto& t : all) std::rotate(t.begin(), std::min_element(t.begin(), t.end()), t.end());
  std::sort(all.begin(), all.end());
  return all;
}

/// Whether neighbour k shares the edge opposite corner k, and so many edges have none.
bool linked(std::span<const naw::Triangle> triangles, std::span<const naw::Triangle> neighbors,
            std::size_t outer_edges) {
  if (triangles.size() != neighbors.size()) return false;
  std::size_t outer = 0;
  for (std::size_t t = 0; t < triangles.size(); ++t) {
    for (std::size_t k = 0; k < 3; ++k) {
      if (neighbors[t][k] == naw::none) {
        ++outer;
        continue;
      }
      const naw::Triangle& other = triangles[neighbors[t][k]];
      for (std::size_t c = 0; c < 3; ++c) {
        if ((std::count(other.begin(), other.end(), triangles[t][c]) == 0) != (c == k))
          return false;
      }
    }
  }
  return outer == outer_edges;
}

bool is_slope(const naw::Triangulation& mesh) {
  return in_order(mesh.triangles()) == slope_triangles;
}
bool is_pyramid(const naw::Hull& hull) { return in_order(hull.triangles()) == pyramid_triangles; }
bool is_square(const naw::Hull& hull) { return ring_of(hull.boundary()) == Rows{0, 1, 2, 3}; }

std::stop_token stopped() {
  std::stop_source source;
  source.request_stop();
  return source.get_token();
}

std::string content_of(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), std::istreambuf_iterator<char>()};
}

bool holds(const fs::path& path, std::string_view part) {
  return content_of(path).find(part) != std::string::npos;
}

void points() {
  static_assert(naw::none == 0xffffffff && naw::max_points >= 715'000'000);
  static_assert(naw::Coordinate<double> && naw::Coordinate<float>);
  const std::string_view version = naw::version();
  CHECK(std::count(version.begin(), version.end(), '.') >= 2);

  const naw::Points<2> empty;
  CHECK(empty.size() == 0 && empty.data() == nullptr);
  const float floats[] = {1, 2, 3, 4, 5, 6};
  const naw::Points2 packed(floats, 3);
  CHECK(packed.data() == floats && packed.size() == 3 && packed.stride() == 8 && packed.is_float());
  CHECK(packed[2] == std::array<double, 2>{5, 6});
  const naw::Points2 strided(slope[0].data(), 6, sizeof slope[0]);
  CHECK(!strided.is_float() && strided.stride() == 24 && strided[5][0] == 12);
  const naw::Points3 whole = slope;
  const naw::Points<3> copy = whole;
  CHECK(copy[5] == slope[5] && naw::Points2(slope)[5][1] == 2);
  const std::vector<std::array<float, 2>> narrow = {{1, 2}};
  CHECK(naw::Points2(narrow).is_float());
}

void errors() {
  const ErrorCode codes[] = {
      ErrorCode::invalid_argument, ErrorCode::non_finite,        ErrorCode::too_many_points,
      ErrorCode::out_of_memory,    ErrorCode::bad_file,          ErrorCode::io,
      ErrorCode::cancelled,        ErrorCode::deadline_exceeded, ErrorCode::memory_limit};
  for (int i = 0; i < 9; ++i) CHECK(static_cast<int>(codes[i]) == i + 1);

  const naw::Error plain(ErrorCode::bad_file, "plain");
  const std::runtime_error& base = plain;
  CHECK(std::string(base.what()) == "plain" && !plain.row() && !plain.system_code());
  const naw::Error full(ErrorCode::io, "full", 7, std::make_error_code(std::errc::io_error));
  CHECK(full.code() == ErrorCode::io && full.row() == 7U);
  CHECK(full.system_code() == std::errc::io_error);

  const auto error = ERROR_OF(naw::delaunay(naw::Points2(untidy)));
  CHECK(has_code(error, ErrorCode::non_finite) && error->row() == 6U);
  FAILS(invalid_argument, naw::delaunay(naw::Points2(slope[0].data(), 6, 1)));
}

void options() {
  const naw::Points2 xy(slope);
  const naw::Options defaults;
  CHECK(!defaults.skip_invalid && defaults.algorithm == naw::Algorithm::tiled);
  CHECK(!defaults.merge_coplanar && !defaults.progress);
  naw::Progress last{.fraction = 0};
  const naw::Options all{.skip_invalid = true,
                         .algorithm = naw::Algorithm::paper,
                         .merge_coplanar = true,
                         .stop_token = std::stop_token(),
                         .deadline = std::chrono::steady_clock::now() + std::chrono::hours(24),
                         .progress = [&](const naw::Progress& now) { last = now; },
                         .memory_limit = std::size_t{1} << 30};
  CHECK(is_slope(naw::delaunay(xy, all)) && last.fraction == 1);
  FAILS(cancelled, naw::delaunay(xy, {.stop_token = stopped()}));
  FAILS(deadline_exceeded, naw::delaunay(xy, {.deadline = std::chrono::steady_clock::now() -
                                                          std::chrono::seconds(1)}));
  FAILS(memory_limit, naw::delaunay(xy, {.memory_limit = 1}));

  CHECK(naw::delaunay_memory(1'000'000) > naw::delaunay_memory(6, all));
  CHECK(naw::convex_hull_memory(1'000'000) > naw::convex_hull_memory(6, all));
  CHECK(is_slope(naw::delaunay(xy, {.memory_limit = naw::delaunay_memory(6)})));
  CHECK(is_pyramid(naw::convex_hull(pyramid, {.memory_limit = naw::convex_hull_memory(6)})));

  using Seconds = naw::Stats::Seconds;
  const naw::Stats stats{.cull = Seconds(1),
                         .order = Seconds(2),
                         .sweep = Seconds(4),
                         .result = Seconds(8),
                         .culled_points = 1,
                         .swept_points = 2,
                         .tiles = 3};
  CHECK(stats.total().count() == 15 && stats.culled_points + stats.swept_points == stats.tiles);
}

void triangulations() {
  const naw::Triangulation mesh = naw::delaunay(naw::Points2(slope));
  CHECK(is_slope(mesh) && linked(mesh.triangles(), mesh.neighbors(), 5));
  CHECK(rows_of(mesh.boundary()) == Rows{0, 1, 5, 2, 3});
  CHECK(mesh.dimension() == 2 && mesh.stats().total().count() >= 0);

  const auto tidied = naw::delaunay(naw::Points2(untidy), {.skip_invalid = true});
  CHECK(rows_of(tidied.representatives()) == Rows{0, 1, 2, 0, 0, 0, naw::none});
  CHECK(tidied.vertex_count() == 3 && tidied.skipped_count() == 1);

  // Of four cocircular points, the last in (x, y) order is left off the diagonal.
  const auto tie = naw::delaunay(naw::Points2(slope[0].data(), 4, sizeof slope[0]));
  CHECK(in_order(tie.triangles()) == Triangles{{0, 1, 3}, {1, 2, 3}});
  const auto line = naw::delaunay(Xy{{2, 2}, {0, 0}, {1, 1}});
  CHECK(line.dimension() == 1 && rows_of(line.boundary()) == Rows{1, 2, 0});
  CHECK(naw::delaunay(Xy{{1, 1}}).dimension() == 0);
  CHECK(naw::Triangulation().dimension() == -1 && naw::Triangulation().triangles().empty());
}

void hulls() {
  const naw::Hull hull = naw::convex_hull(naw::Points3(pyramid));
  CHECK(is_pyramid(hull) && linked(hull.triangles(), hull.neighbors(), 0));
  CHECK(hull.dimension() == 3 && close_to(hull.area(), 36) && close_to(hull.volume(), 8));
  CHECK(rows_of(hull.vertices()) == Rows{0, 1, 2, 3, 4} && hull.boundary().empty());
  CHECK(rows_of(hull.representatives()) == Rows{0, 1, 2, 3, 4, naw::none});
  CHECK(hull.polygon_count() == 0 && hull.stats().total().count() >= 0);
  const std::span<const naw::Plane> planes = hull.planes();
  CHECK(planes.size() == 6);
  for (std::size_t t = 0; t < planes.size(); ++t) {
    const auto [a, b, c, d] = planes[t];
    const auto [x, y, z] = pyramid[hull.triangles()[t][0]];
    CHECK(close_to(a * a + b * b + c * c, 1) && close_to(a * x + b * y + c * z, -d));
    CHECK(2 * a + 2 * b + c + d < 0);
  }

  const naw::Hull faces = naw::convex_hull(pyramid, {.merge_coplanar = true});
  CHECK(faces.polygon_count() == 5 && faces.triangle_polygons().size() == 6);
  for (std::size_t t = 0; t < faces.triangle_polygons().size(); ++t) {
    const Rows corners = ring_of(faces.triangles()[t]);
    const bool side = corners[1] == 4 || corners[2] == 4;
    CHECK(ring_of(faces.polygon(faces.triangle_polygons()[t])) ==
          (side ? corners : Rows{0, 3, 2, 1}));
  }
  CHECK(ERROR_OF(faces.polygon(5)));

  const naw::Hull flat = naw::convex_hull(naw::Points2(pyramid));
  CHECK(is_square(flat) && flat.dimension() == 2 && flat.triangles().empty());
  CHECK(close_to(flat.area(), 16) && close_to(flat.perimeter(), 16) && flat.volume() == 0);
  CHECK(naw::convex_hull(naw::Points2(untidy), {.skip_invalid = true}).skipped_count() == 1);
  CHECK(naw::Hull().dimension() == -1);
}

void verdicts() {
  const naw::Points2 xy(slope);
  const naw::Points2 plan(pyramid);
  const naw::Points3 xyz(pyramid);
  const naw::Options skip{.skip_invalid = true};
  CHECK(naw::Verdict{}.fault.empty() && !naw::Verdict{.fault = "wrong"});
  CHECK(naw::verify(xy, slope_triangles) && naw::verify(xy, naw::delaunay(xy)));
  CHECK(naw::verify(xy, naw::delaunay(xy), skip));
  const naw::Verdict verdict = naw::verify(xy, square_triangles, skip);
  CHECK(!verdict && !verdict.fault.empty());
  CHECK(naw::verify(xyz, pyramid_triangles) && !naw::verify(xyz, square_triangles, skip));
  CHECK(naw::verify(xyz, naw::convex_hull(xyz)) && !naw::verify(xyz, naw::Hull(), skip));
  CHECK(naw::verify(plan, naw::convex_hull(plan)) && !naw::verify(plan, naw::Hull(), skip));
}

void engines() {
  const naw::EngineOptions settings{.threads = 1, .retain_limit = 1 << 20};
  naw::Engine first(settings);
  naw::Engine engine(std::move(first));
  CHECK(engine.threads() == 1);
  CHECK(is_slope(engine.delaunay(naw::Points2(slope))));
  CHECK(engine.retained_bytes() <= settings.retain_limit);
  engine.release_memory();
  CHECK(engine.retained_bytes() == 0);
  CHECK(is_pyramid(engine.convex_hull(naw::Points3(pyramid))));
  CHECK(is_square(engine.convex_hull(naw::Points2(pyramid))));

  engine = naw::Engine();
  CHECK(engine.threads() >= 1 && naw::Engine({.threads = 1}).threads() == 1);
  const naw::Options skip{.skip_invalid = true};
  CHECK(engine.delaunay(naw::Points2(untidy), skip).skipped_count() == 1);
  CHECK(engine.convex_hull(naw::Points3(untidy), skip).dimension() == 3);
  CHECK(engine.convex_hull(naw::Points2(untidy), skip).dimension() == 2);
  bool ran = false;
  engine.execute([&] { ran = true; });
  CHECK(ran);
}

void batches(const naw::Engine& engine) {
  const naw::Result<naw::Hull> blank;
  const naw::Result<naw::Hull> good = naw::convex_hull(pyramid);
  const naw::Result<naw::Hull> bad = naw::Error(ErrorCode::cancelled, "stopped");
  CHECK(blank.has_value() && good && is_pyramid(good.value()));
  CHECK(!bad && !bad.has_value() && bad.error().code() == ErrorCode::cancelled);
  FAILS(cancelled, bad.value());

  const naw::Options skip{.skip_invalid = true};
  const std::vector<naw::Points2> flat = {naw::Points2(slope), naw::Points2(untidy)};
  const std::vector<naw::Points3> solid = {pyramid, untidy};
  const std::vector<naw::Result<naw::Triangulation>> meshes = engine.delaunay_batch(flat);
  CHECK(meshes.size() == 2 && is_slope(meshes[0].value()));
  CHECK(!meshes[1] && meshes[1].error().code() == ErrorCode::non_finite);
  const std::vector<naw::Result<naw::Hull>> solids = engine.convex_hull_batch(solid);
  CHECK(solids.size() == 2 && is_pyramid(solids[0].value()) && !solids[1]);
  const std::vector<naw::Result<naw::Hull>> polygons = engine.convex_hull_batch(flat);
  CHECK(polygons.size() == 2 && close_to(polygons[0].value().area(), 32) && !polygons[1]);
  CHECK(engine.delaunay_batch(flat, skip).at(1));
  CHECK(engine.convex_hull_batch(solid, skip).at(1) && engine.convex_hull_batch(flat, skip).at(1));
}

void futures(const naw::Engine& engine) {
  const auto owner = std::make_shared<Xyz>(pyramid);
  const naw::SharedPoints<3> owned(naw::Points3(*owner), owner);
  const naw::SharedPoints2 viewed = naw::Points2(slope);
  const naw::SharedPoints3 taken = Xyz(untidy);
  CHECK(owned.owner() == owner && owned.points().data() == owner->data());
  CHECK(!viewed.owner() && taken.owner() && taken.points().size() == 7);

  std::future<naw::Triangulation> mesh = engine.submit_delaunay(viewed);
  std::future<naw::Hull> hull = engine.submit_convex_hull(owned);
  CHECK(is_slope(mesh.get()) && is_pyramid(hull.get()));
  CHECK(is_square(engine.submit_convex_hull(naw::SharedPoints2(pyramid)).get()));
  FAILS(non_finite, engine.submit_convex_hull(taken).get());
  const naw::Options skip{.skip_invalid = true};
  CHECK(engine.submit_delaunay(naw::SharedPoints2(untidy), skip).get().dimension() == 2);
  CHECK(engine.submit_convex_hull(taken, skip).get().dimension() == 3);
  CHECK(engine.submit_convex_hull(naw::SharedPoints2(untidy), skip).get().dimension() == 2);
}

template <std::size_t Dim>
naw::StreamSource<Dim> pyramid_then_untidy() {
  return [given = 0]() mutable -> std::optional<naw::SharedPoints<Dim>> {
    if (++given > 2) return {};
    return naw::SharedPoints<Dim>(given == 1 ? pyramid : untidy);
  };
}

void streams(const naw::Engine& engine) {
  std::string seen;
  const auto note = [&](std::size_t number, const auto& set, const auto& result) {
    CHECK(set.points().size() == 6 + number);
    seen += std::to_string(number) + (result ? "+" : "-");
  };
  const naw::StreamSink<2, naw::Triangulation> mesh_sink = note;
  const naw::StreamSink<3, naw::Hull> hull_sink = note;
  engine.delaunay_stream(pyramid_then_untidy<2>(), mesh_sink);
  engine.convex_hull_stream(pyramid_then_untidy<3>(), hull_sink);
  engine.delaunay_stream(pyramid_then_untidy<2>(), mesh_sink, {.skip_invalid = true}, 1);
  engine.convex_hull_stream(pyramid_then_untidy<3>(), hull_sink, {.skip_invalid = true}, 1);
  CHECK(seen == "0+1-0+1-0+1+0+1+");
}

void submeshes() {
  const naw::Points2 xy(slope);
  const naw::Triangulation mesh = naw::delaunay(xy);
  const naw::Submesh all = mesh;
  CHECK(in_order(all.triangles()) == slope_triangles && naw::Submesh().triangles().empty());
  const naw::TrimOptions limits{.max_edge = 5, .max_radius = 100};
  const naw::Submesh part = naw::trim(mesh, xy, limits);
  CHECK(in_order(part.triangles()) == square_triangles && is_slope(part.whole()));
  CHECK(linked(part.triangles(), part.neighbors(), 4));
  for (std::uint32_t t = 0; t < part.triangles().size(); ++t) {
    CHECK(part.triangles()[t] == mesh.triangles()[part.source(t)]);
  }
  CHECK(naw::trim(mesh, xy, {.max_radius = 3}).triangles().size() == 4);
  CHECK(naw::trim(mesh, xy, {}).triangles().size() == 5);

  const std::vector<naw::Outline> outlines = naw::outlines(part, xy);
  CHECK(outlines.size() == 1 && ring_of(outlines[0].shell) == Rows{0, 1, 2, 3});
  CHECK(outlines.at(0).holes.empty());
  CHECK(ring_of(naw::outlines(mesh, xy).at(0).shell) == Rows{0, 1, 5, 2, 3});

  const naw::RowLists<std::uint32_t> around = naw::vertex_neighbors(mesh);
  CHECK(around.starts.size() == 7 && around.items.size() == 20);
  CHECK(rows_of(around[1]) == Rows{0, 2, 4, 5} && naw::vertex_neighbors(part)[5].empty());
  const std::vector<std::array<std::uint32_t, 2>> edges = {{0, 1}, {0, 3}, {0, 4}, {1, 2},
                                                           {1, 4}, {2, 3}, {2, 4}, {3, 4}};
  CHECK(naw::edges(part) == edges && naw::edges(mesh).size() == 10);
}

void heights() {
  const auto mesh = naw::delaunay(naw::Points2(untidy), {.skip_invalid = true});
  const Reals first = naw::vertex_heights(mesh, untidy);
  CHECK(first.size() == 7 && first[0] == 2 && first[5] == 2 && std::isnan(first[6]));
  CHECK(naw::vertex_heights(mesh, untidy, naw::HeightRule::first)[0] == 2);
  CHECK(naw::vertex_heights(mesh, untidy, naw::HeightRule::last)[0] == 3);
  CHECK(naw::vertex_heights(mesh, untidy, naw::HeightRule::lowest)[0] == 1);
  CHECK(naw::vertex_heights(mesh, untidy, naw::HeightRule::highest)[0] == 4);
}

void places() {
  const naw::Points2 xy(slope);
  const naw::Triangulation mesh = naw::delaunay(xy);
  const Reals z = naw::vertex_heights(mesh, slope);
  const naw::Locator locator(mesh, xy);
  const Xy queries = {{2, 1}, {20, 2}};
  const Rows found = locator.locate(queries);
  CHECK(ring_of(mesh.triangles()[found.at(0)]) == Rows{0, 1, 4} && found.at(1) == naw::none);
  CHECK(locator.nearest(queries) == Rows{4, 5});
  const Reals values = locator.interpolate(queries, z);
  CHECK(close_to(values.at(0), 4) && std::isnan(values.at(1)));

  static_assert(naw::no_data == -9999 && naw::max_grid_cells >= std::size_t{1} << 30);
  const naw::Grid grid = naw::grid_over(mesh, xy, 2);
  CHECK(grid.west == 0 && grid.north == 4 && grid.cell == 2 && grid.columns == 6 && grid.rows == 2);
  CHECK(grid.centre_x(2) == 5 && grid.centre_y(1) == 1);
  CHECK(close_to(naw::rasterize(mesh, xy, z, grid),
                 {7, 9, 11, 13, -9999, -9999, 3, 5, 7, 9, -9999, -9999}));
  const naw::Grid strip{.west = 2, .north = 2, .cell = 2, .columns = 2, .rows = 1};
  CHECK(close_to(naw::rasterize(naw::trim(mesh, xy, {.max_edge = 5}), xy, z, strip, -1), {5, -1}));

  const naw::Bounds bounds = naw::bounds_of(mesh, xy);
  CHECK(bounds.min_x == 0 && bounds.min_y == 0 && bounds.max_x == 12 && bounds.max_y == 4);
  const naw::Voronoi diagram =
      naw::voronoi(mesh, xy, {.min_x = 0, .min_y = 0, .max_x = 4, .max_y = 4});
  CHECK(close_to(diagram.areas, {2, 2, 2, 2, 8, 0}) && diagram.cells[5].empty());
  CHECK(diagram.cells[4].size() >= 4);
  for (const auto& [x, y] : diagram.cells[4]) CHECK(close_to(std::abs(x - 2) + std::abs(y - 2), 2));
}

/// LAS 1.2 with GeoTIFF keys, and the points (1, 2, 3) of class 2 and (4, 5, 6) of class 5.
std::string las_file(const std::vector<std::uint16_t>& keys) {
  const std::size_t start = 227 + 54 + 2 * keys.size();
  std::string bytes(start + 40, '\0');
  const auto put = [&](std::size_t at, auto value) {
    std::memcpy(&bytes[at], &value, sizeof value);
  };
  bytes.replace(0, 4, "LASF");
  put(24, std::array<std::uint8_t, 2>{1, 2});
  put(94, std::uint16_t{227});
  put(96, std::array<std::uint32_t, 2>{static_cast<std::uint32_t>(start), 1});
  put(105, std::uint16_t{20});
  put(107, std::array<std::uint32_t, 2>{2, 2});
  put(131, std::array<double, 12>{1, 1, 1, 0, 0, 0, 4, 1, 5, 2, 6, 3});
  bytes.replace(229, 15, "LASF_Projection");
  put(245, std::array<std::uint16_t, 2>{34735, static_cast<std::uint16_t>(2 * keys.size())});
  for (std::size_t k = 0; k < keys.size(); ++k) put(281 + 2 * k, keys[k]);
  put(start, std::array<std::int32_t, 3>{1, 2, 3});
  put(start + 14, std::array<std::uint8_t, 2>{9, 2});
  put(start + 20, std::array<std::int32_t, 3>{4, 5, 6});
  put(start + 34, std::array<std::uint8_t, 2>{9, 5});
  return bytes;
}

void reading(const fs::path& folder) {
  const std::vector<std::string_view> formats = io::point_formats();
  for (const std::string_view name :
       {"text", "las", "ply", "pcd", "npy", "obj", "off", "stl", "pts", "ptx", "qhull"}) {
    CHECK(std::count(formats.begin(), formats.end(), name) == 1);
  }
  const io::Cloud flat = io::parse("1.5 2\n3 4\n", "flat");
  CHECK(flat.points == Xyz{{1.5, 2, 0}, {3, 4, 0}} && !flat.has_z && flat.skipped == 0);
  const io::ReadOptions all{.skip_invalid = true,
                            .columns = {"b", "a", "c"},
                            .decimal = io::DecimalMark::comma,
                            .skip_lines = 1,
                            .format = "text",
                            .classes = {}};
  const io::Cloud table = io::parse("7;7;7\na;b;c\n1,5;2;3\nnan;5;6\n", "table", all);
  CHECK(table.points.size() == 2 && table.points[0] == std::array<double, 3>{2, 1.5, 3});
  CHECK(table.has_z && table.skipped == 1 && std::isnan(table.points.at(1)[0]));
  CHECK(io::parse("1,234 5\n", "grouped", {.decimal = io::DecimalMark::point}).points ==
        Xyz{{1234, 5, 0}});
  CHECK(io::ReadOptions().decimal == io::DecimalMark::detect);

  const std::vector<std::uint16_t> keys = {1, 1, 0, 2, 1024, 0, 1, 1, 3072, 0, 1, 32633};
  const io::Cloud ground = io::parse(las_file(keys), "tile", {.classes = {2}});
  CHECK(ground.points.size() == 2 && ground.points[0] == std::array<double, 3>{1, 2, 3});
  CHECK(ground.skipped == 1 && std::isnan(ground.points.at(1)[2]));
  const io::CoordinateSystem& recorded = ground.coordinate_system;
  CHECK(recorded.geo_keys == keys && recorded.geo_doubles.empty());
  CHECK(recorded.geo_ascii.empty() && recorded.wkt.empty());

  const io::Cloud cloud{.points = slope, .has_z = true, .skipped = 0, .coordinate_system = {}};
  io::write_points(folder / "points.xyz", cloud);
  CHECK(io::read(folder / "points.xyz").points == slope);
  CHECK(!io::read(folder / "points.xyz", {.columns = {"1", "2"}}).has_z);
  const auto absent = ERROR_OF(io::read(folder / "absent.xyz"));
  CHECK(has_code(absent, ErrorCode::io) &&
        absent->system_code() == std::errc::no_such_file_or_directory);
  FAILS(bad_file, io::parse("LASF", "cut", {.format = "las"}));
}

void writing_meshes(const fs::path& folder) {
  const std::vector<std::string_view> formats = io::mesh_formats();
  const naw::Triangulation made = naw::delaunay(naw::Points2(slope));
  const io::Mesh mesh{.points = slope,
                      .triangles = made.triangles(),
                      .has_z = true,
                      .polygons = {},
                      .neighbors = made.neighbors()};
  for (const std::string name :
       {"text", "ply", "obj", "off", "stl", "stl-ascii", "npy", "geojson", "naw", "svg"}) {
    CHECK(std::count(formats.begin(), formats.end(), name) == 1);
    CHECK(io::mesh_format("any", {.format = name}) == name);
    io::write(folder / name, mesh, {.format = name});
    CHECK(fs::file_size(folder / name) > 0);
  }
  CHECK(in_order(io::read_triangles(folder / "text")) == slope_triangles);
  CHECK(io::read(folder / "ply").points == slope && io::mesh_format("tin.ply") == "ply");
  FAILS(invalid_argument, io::mesh_format("tin.unknown"));

  const Rows corners = {0, 1, 2, 3};
  const io::Polygon polygons[] = {corners};
  io::write(folder / "face.txt", {.points = slope, .polygons = polygons});
  CHECK(content_of(folder / "face.txt") == "0 1 2 3\n");

  const Xyz fine = {{0.1, 5'000'000.1, 0}, {1, 5'000'000.1, 0}, {0, 5'000'001.1, 0}};
  const Triangles one = {{0, 1, 2}};
  std::string warning;
  const io::WriteOptions all{.format = "stl",
                             .stop_token = std::stop_token(),
                             .warn = [&](const std::string& line) { warning = line; }};
  io::write(folder / "rounded", {.points = fine, .triangles = one}, all);
  CHECK(!warning.empty());
  FAILS(cancelled, io::write(folder / "stopped.ply", mesh, {.stop_token = stopped()}));
  CHECK(!fs::exists(folder / "stopped.ply"));
}

void writing_maps(const fs::path& folder) {
  const Reals cells = {1.5, naw::no_data};
  const io::CoordinateSystem unknown{.geo_keys = {}, .geo_doubles = {}, .geo_ascii = "", .wkt = ""};
  const io::Raster raster{.grid = {0, 2, 2, 2, 1}, .cells = cells, .coordinate_system = unknown};
  CHECK(io::raster_format("a.asc") == "asc" && io::raster_format("a", {.format = "asc"}) == "asc");
  io::write_raster(folder / "grid.asc", raster);
  io::write_raster(folder / "grid", {raster.grid, cells, unknown}, {.format = "asc"});
  CHECK(holds(folder / "grid.asc", "1.5 -9999") && holds(folder / "grid", "1.5 -9999"));

  CHECK(io::region_format("a.geojson") == "geojson");
  CHECK(io::region_format("a", {.format = "svg"}) == "svg");
  const Xyz frame = {{0, 0, 0}, {9, 0, 0}, {0, 9, 0}, {1, 1, 0}, {1, 2.75, 0}, {2, 1, 0}};
  const std::vector<naw::Outline> outlines = {{.shell = {0, 1, 2}, .holes = {{3, 4, 5}}}};
  io::write_outlines(folder / "outline.geojson", frame, outlines);
  io::write_outlines(folder / "outline", frame, outlines, {.format = "svg"});
  CHECK(holds(folder / "outline.geojson", "2.75") && holds(folder / "outline", "<svg"));

  const naw::Voronoi diagram{.cells = {.starts = {0, 3}, .items = {{0, 0}, {1, 0}, {0, 1}}},
                             .areas = {0.5}};
  io::write_voronoi(folder / "cells.geojson", diagram);
  io::write_voronoi(folder / "cells", diagram, {.format = "svg"});
  CHECK(holds(folder / "cells.geojson", "\"area\"") && holds(folder / "cells", "data-area"));
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const fs::path folder = argv[1];
  fs::create_directories(folder);
  points();
  errors();
  options();
  triangulations();
  hulls();
  verdicts();
  engines();
  const naw::Engine engine({.threads = 2});
  batches(engine);
  futures(engine);
  streams(engine);
  submeshes();
  heights();
  places();
  reading(folder);
  writing_meshes(folder);
  writing_maps(folder);
  return failures == 0 ? 0 : 1;
}
