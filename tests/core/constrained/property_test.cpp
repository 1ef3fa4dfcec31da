#include <cstdlib>
#include <numbers>

#include <gtest/gtest.h>
#include <tbb/global_control.h>

#include "constrained/constrain.hpp"
#include "shapes.hpp"
#include "support/segments.hpp"
#include "support/tuned.hpp"

namespace naw::test {
namespace {

ConstrainedTriangulation in_tiny_tasks(Random& random, const Drawing& drawing) {
  const detail::ForceTuning tuning{tiny_tiles(random),
                                   static_cast<std::uint32_t>(1 + random() % 20)};
  return detail::constrain(SerialJob().job, drawing.points, drawing.segments, {}, tuning);
}

Faces<2> all_faces(const Drawing& drawing, const ConstrainedTriangulation& mesh) {
  return faces_of<2>(mesh.all_points(drawing.points), mesh.triangles());
}

std::string fault_of(const Drawing& drawing, const ConstrainedTriangulation& mesh) {
  return verify(drawing.points, drawing.segments, mesh).fault;
}

TEST(ConstrainedProperty, MatchesBruteForceOnTinyLattices) {
  Random random(1);
  for (int round = 0; round < 3000; ++round) {
    Drawing drawing{lattice_sample<2>(random, random() % 16, {1 + random() % 9, 1 + random() % 9}),
                    {}};
    drawing.segments = segments_apart(random, drawing.points, random() % 8);
    const auto mesh = in_tiny_tasks(random, drawing);
    ASSERT_EQ(all_faces(drawing, mesh), brute_force_constrained(drawing)) << "round " << round;
    ASSERT_EQ(fault_of(drawing, mesh), "") << "round " << round;
  }
}

// Long, flat lattices have deep cavities, with ties and with edges that dangle into them.
TEST(ConstrainedProperty, OrderAndTasksDoNotChangeTheTriangles) {
  Random random(2);
  for (int round = 0; round < 1500; ++round) {
    const std::uint64_t length = 2 + random() % (round % 2 == 0 ? 30 : 900);
    Drawing drawing{lattice_sample<2>(random, 20 + random() % 150, {length, 2 + random() % 40}),
                    {}};
    drawing.segments = segments_apart(random, drawing.points, random() % 60);
    const auto mesh = constrained_delaunay(drawing.points, drawing.segments);
    ASSERT_EQ(fault_of(drawing, mesh), "") << "round " << round;
    const Drawing other = drawing.shuffled(random);
    ASSERT_EQ(all_faces(other, in_tiny_tasks(random, other)), all_faces(drawing, mesh)) << round;
  }
}

// NAW_TANGLES=100000 gives the full run.
TEST(ConstrainedProperty, CrossingsAlwaysSettleCloseToTheirSegments) {
  const char* const wanted = std::getenv("NAW_TANGLES");  // NOLINT(concurrency-mt-unsafe)
  const std::size_t rounds = wanted ? std::stoul(wanted) : 3000;
  Random random(3);
  std::size_t added = 0;
  for (std::size_t round = 0; round < rounds; ++round) {
    SCOPED_TRACE(round);
    const Drawing drawing = tangle(random, round);
    const auto mesh =
        constrained_delaunay(drawing.points, drawing.segments, {.crossings = Crossings::split});
    ASSERT_EQ(fault_of(drawing, mesh), "");
    added += mesh.added_points().size();
    if (round % 7 != 0) continue;
    const Drawing other = drawing.shuffled(random);
    ASSERT_EQ(all_faces(other, constrained_delaunay(other.points, other.segments,
                                                    {.crossings = Crossings::split})),
              all_faces(drawing, mesh));
  }
  EXPECT_GT(added, 5 * rounds);
}

TEST(ConstrainedProperty, HasTheSameBytesOnAnyThreadCount) {
  const tbb::global_control allow(tbb::global_control::max_allowed_parallelism, 5);
  Random random(4);
  for (const char* const shape : {"uniform", "grid", "clusters"}) {
    Drawing drawing;
    for (const auto& [x, y, z] : shapes::find(shape).generate(40000, 1))
      drawing.points.push_back({x, y});
    // A few steps along the edges of the plain mesh give short segments, of which some cross.
    const auto neighbors = vertex_neighbors(delaunay(drawing.points));
    for (std::uint32_t row = 0; row < drawing.points.size(); row += 25) {
      std::uint32_t end = row;
      for (int step = 0; step < 6; ++step) end = neighbors[end][random() % neighbors[end].size()];
      drawing.segments.push_back({row, end});
    }
    const auto run = [&](unsigned threads) {
      return Engine({.threads = threads})
          .constrained_delaunay(drawing.points, drawing.segments, {.crossings = Crossings::split});
    };
    const auto serial = run(1);
    EXPECT_EQ(fault_of(drawing, serial), "") << shape;
    EXPECT_GT(serial.crossing_count(), 0U);
    for (const unsigned threads : {2U, 5U})
      EXPECT_TRUE(same_mesh_bytes(serial, run(threads))) << shape;
  }
}

TEST(ConstrainedProperty, CopesWithAHubAndWithOneHugeCavity) {
  constexpr std::uint32_t count = 20000;
  Drawing wheel{{{0, 0}}, {}};
  Drawing canal;
  canal.add({-2, 0}, {2, 0});
  for (std::uint32_t i = 1; i <= count; ++i) {
    const double angle = 2 * std::numbers::pi * i / count;
    wheel.points.push_back({(2 + i % 2) * std::cos(angle), (2 + i % 2) * std::sin(angle)});
    wheel.segments.push_back({0, i});
    const double x = 2.0 * i / count - 1;
    canal.points.push_back({x, (i % 2 == 0 ? 1e-3 : -1e-3) * (2 + x * x)});
  }
  for (const Drawing& drawing : {wheel, canal}) {
    EXPECT_EQ(fault_of(drawing, constrained_delaunay(drawing.points, drawing.segments)), "");
  }
}

TEST(ConstrainedProperty, LocatingAndPaintingAgreeAmongSlivers) {
  Random random(5);
  for (int round = 0; round < 60; ++round) {
    Drawing drawing{lattice_sample<2>(random, 120, {40, 40}), {}};
    drawing.segments = segments_apart(random, drawing.points, 400);
    const Rows2& p = drawing.points;
    const auto mesh = constrained_delaunay(p, drawing.segments);
    const Grid grid{.west = -0.5, .north = 39.5, .cell = 1, .columns = 40, .rows = 40};
    Rows2 places;
    for (std::size_t i = 0; i < 1600; ++i)
      places.push_back({grid.centre_x(i % 40), grid.centre_y(i / 40)});
    std::vector<double> z(p.size());
    for (double& height : z) height = static_cast<double>(random() % 100);

    const Locator locator(mesh, p);
    const auto found = locator.locate(places);
    const auto heights = locator.interpolate(places, z);
    const auto cells = rasterize(mesh, p, z, grid);
    for (std::size_t i = 0; i < places.size(); ++i) {
      const auto holder = std::ranges::find_if(mesh.triangles(), [&](const Triangle& t) {
        return std::min({twice_area(p[t[0]], p[t[1]], places[i]),
                         twice_area(p[t[1]], p[t[2]], places[i]),
                         twice_area(p[t[2]], p[t[0]], places[i])}) >= 0;
      });
      const bool is_held = holder != mesh.triangles().end();
      ASSERT_EQ(found[i], is_held ? holder - mesh.triangles().begin() : none);
      ASSERT_EQ(cells[i], is_held ? heights[i] : no_data);
    }
  }
}

}  // namespace
}  // namespace naw::test
