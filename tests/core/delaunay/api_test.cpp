#include <cfenv>
#include <cfloat>
#include <cmath>

#include <gtest/gtest.h>

#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

#include "shapes.hpp"
#include "support/geometry.hpp"

namespace naw::test {
namespace {

TEST(DelaunayApi, DescribesASquareWithItsCentre) {
  const Rows2 rows = {{2, 2}, {0, 0}, {1, 1}, {2, 0}, {-0.0, 0}, {0, 2}};
  const auto mesh = delaunay(rows);
  EXPECT_EQ(mesh.dimension(), 2);
  EXPECT_EQ(mesh.vertex_count(), 5U);
  EXPECT_EQ(to_vector(mesh.boundary()), (Ids{1, 3, 0, 5}));
  EXPECT_EQ(to_vector(mesh.representatives()), (Ids{0, 1, 2, 3, 1, 5}));
  ASSERT_EQ(mesh.triangles().size(), 4U);
  for (std::size_t e = 0; e < 12; ++e) {
    EXPECT_EQ(mesh.neighbors()[e / 3][e % 3] == none, mesh.triangles()[e / 3][e % 3] == 2);
  }
}

TEST(DelaunayApi, LowerDimensionsAreNoError) {
  EXPECT_EQ(Triangulation().dimension(), -1);
  EXPECT_EQ(delaunay({}).dimension(), -1);
  const auto point = delaunay(Rows2(50000, {3, 4}));
  EXPECT_EQ(point.dimension(), 0);
  EXPECT_EQ(to_vector(point.boundary()), Ids{0});
  const auto line = delaunay(Rows2{{2, -20}, {0, 0}, {3, -30}, {1, -10}, {0, 0}});
  EXPECT_EQ(line.dimension(), 1);
  EXPECT_TRUE(line.triangles().empty());
  EXPECT_EQ(to_vector(line.boundary()), (Ids{1, 3, 0, 2}));
}

TEST(DelaunayApi, ReadsUnalignedStridedFloats) {
  Random random(1);
  const auto rows = lattice_sample<2>(random, 9000, {1000, 1000});
  constexpr std::size_t stride = 13;
  std::vector<char> records(1 + stride * rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const std::array xy = {static_cast<float>(rows[i][0]), static_cast<float>(rows[i][1])};
    std::memcpy(&records[1 + stride * i], xy.data(), sizeof xy);
  }
  const Points2 view(reinterpret_cast<const float*>(&records[1]), rows.size(), stride);
  EXPECT_TRUE(same_mesh_bytes(delaunay(view), delaunay(rows)));
}

TEST(DelaunayApi, NamesOrSkipsNonFiniteRows) {
  for (const std::size_t count : {50, 40000}) {
    auto rows = shapes::find("uniform").generate(count, 1);
    rows[count - 9][0] = NAN;
    rows[count / 2][1] = -HUGE_VAL;
    rows[3][2] = NAN;  // z is not looked at
    const Points2 xy(rows);
    const Error error = error_from([&] { return delaunay(xy); });
    EXPECT_EQ(error.code(), ErrorCode::non_finite);
    EXPECT_EQ(error.row(), count / 2);
    const auto mesh = delaunay(xy, {.skip_invalid = true});
    EXPECT_EQ(mesh.skipped_count(), 2U);
    EXPECT_EQ(mesh.representatives()[count - 9], none);
    EXPECT_EQ(verify(xy, mesh, {.skip_invalid = true}).fault, "");
  }
  EXPECT_EQ(delaunay(Rows2(9000, {NAN, 0}), {.skip_invalid = true}).dimension(), -1);
}

TEST(DelaunayApi, RefusesViewsThatMakeNoSense) {
  const std::array<double, 6> xy{};
  const auto code = [](Points2 view) { return error_from([&] { return delaunay(view); }).code(); };
  EXPECT_EQ(code({static_cast<const double*>(nullptr), 3}), ErrorCode::invalid_argument);
  EXPECT_EQ(code({xy.data(), 3, 2}), ErrorCode::invalid_argument);
  EXPECT_EQ(code({xy.data(), max_points + 1}), ErrorCode::too_many_points);
  EXPECT_EQ(error_from([] { return Engine({.threads = ~0U}); }).code(),
            ErrorCode::invalid_argument);
}

TEST(DelaunayApi, IgnoresAndKeepsTheCallersFloatMode) {
  Random random(2);
  auto rows = lattice_sample<2>(random, 2500, {90, 90});
  for (auto& [x, y] : rows) x *= DBL_TRUE_MIN, y *= DBL_TRUE_MIN;
  const auto expected = delaunay(rows);

  std::fenv_t saved;
  std::fegetenv(&saved);
  std::fesetround(FE_UPWARD);
#if defined(__SSE2__)
  const unsigned hostile = (_mm_getcsr() | 0x8040) & ~0x80U;  // flush subnormals, trap on NaN
  _mm_setcsr(hostile);
#endif
  const auto mesh = Engine({.threads = 2}).delaunay(rows);
#if defined(__SSE2__)
  EXPECT_EQ(_mm_getcsr(), hostile);
#endif
  std::fesetenv(&saved);
  EXPECT_TRUE(same_mesh_bytes(mesh, expected));
}

}  // namespace
}  // namespace naw::test
